package console

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"
)

func TestProgressShowsOnlyOnATerminalAndIsCleared(t *testing.T) {
	for onTerminal, want := range map[bool]string{false: "done\n", true: "\r1 of 2\r      \rdone\n"} {
		var stderr bytes.Buffer
		c := progress{stderr: &stderr, onTerminal: onTerminal}
		c.Progress("%d of 2", 1)
		if c.Log("done"); stderr.String() != want {
			t.Errorf("standard error has %q, want %q", &stderr, want)
		}
	}
}

func TestStatusCountsTheSecondsUntilItIsCleared(t *testing.T) {
	var stderr bytes.Buffer
	c := progress{stderr: &stderr, onTerminal: true, began: time.Now().Add(-7 * time.Second)}
	c.Status("computing")
	c.ClearProgress()
	c.tick()
	if want := "\rcomputing (7 s)\r               \r"; stderr.String() != want {
		t.Errorf("standard error has %q, want %q", &stderr, want)
	}
}

func ExampleConsole_Read() {
	c := New(strings.NewReader("{}"), io.Discard, io.Discard)
	refuse := func(io.Reader) error { return errors.New("the key A is missing") }
	fmt.Println(c.Read("-", refuse))
	fmt.Println(c.Read("-", refuse))
	// Output:
	// standard input: the key A is missing
	// only one file can come from standard input
}
