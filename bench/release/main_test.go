package main

import (
	"os"
	"strings"
	"testing"
)

// It checks what is printed, and not the times.
func TestSlowBothVersionsRunInOneProcess(t *testing.T) {
	const commit = "36328ff"
	if os.Getenv("MVLQR_SLOW") == "" {
		t.Skip("it builds two versions: set MVLQR_SLOW=1")
	}
	if _, err := git(".", "cat-file", "-e", commit); err != nil {
		t.Skip("the history is not at hand")
	}
	t.Setenv("MVLQR_CORPUS", "")
	var out strings.Builder
	if err := run(&out, commit, 3, false); err != nil {
		t.Fatal(err)
	}
	if text := out.String(); strings.Count(text, "×") != 2 || !strings.Contains(text, "| random |") {
		t.Errorf("the table is\n%s", text)
	}
}
