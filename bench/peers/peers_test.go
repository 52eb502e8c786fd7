package main

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"example.com/mvlqr/dlqr/audit/oracle"
)

// The workers of a report are copies of the test.
func TestMain(m *testing.M) {
	if os.Getenv(workerVariable) != "" {
		main()
		return
	}
	os.Exit(m.Run())
}

func TestBothSidesAgree(t *testing.T) {
	for _, r := range allRows() {
		sizes := []int{1, 2, 3, 5, 12, 33, 64}
		if r.name == "doubling" {
			sizes = r.sizes
		}
		for _, n := range sizes {
			c, err := r.contest(n)
			if err != nil {
				t.Fatal(err)
			}
			a, err := c.check()
			if strings.HasPrefix(r.name, "riccati") {
				a.Peer = 0 // SB02MD is not backward stable
			}
			if err != nil || !(a.Difference <= maxDifference && max(a.Ours, a.Peer) < oracle.ScoreLimit) {
				t.Errorf("%s at n = %d: %+v, %v", r.name, n, a, err)
			}
		}
	}
}

func TestASlightlyDifferentProblemIsNoticed(t *testing.T) {
	for _, r := range allRows() {
		c, err := r.contest(4)
		if err != nil {
			t.Fatal(err)
		}
		for i := range c.peer.inputs {
			c.peer.inputs[i] *= 1 + 1e-7*float64(i%3)
		}
		if a, err := c.check(); err != nil || a.Difference <= maxDifference {
			t.Errorf("%s: %+v, %v", r.name, a, err)
		}
	}
}

// It checks what is printed, and not the times.
func TestReportHasALineForEachSize(t *testing.T) {
	var out strings.Builder
	if err := report(&out, options{rows: append(findRows("schur"), findRows("product")...), sizes: []int{3, 7}, duration: time.Millisecond}); err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]int{"OpenBLAS": 1, "×": 4, " 3 |": 1, " 7 |": 1} {
		if got := strings.Count(out.String(), text); got != want {
			t.Errorf("%q appears %d times, want %d, in\n%s", text, got, want, &out)
		}
	}
}

func Example_tableLine() {
	fmt.Print(tableLine("12", cell{ours: 999.7e-9, peer: 3e-6}.String(), formatPower(100)))
	// Output: |       12 |  1.00 µs 3.00× |           2.00 |
}

func TestCommandsHaveALineEach(t *testing.T) {
	var out strings.Builder
	if err := report(&out, options{commands: true, sizes: []int{3}, duration: time.Millisecond, patience: time.Minute}); err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]int{" solve |": 1, " risk |": 1, " MB |": 2, "over": 0} {
		if got := strings.Count(out.String(), text); got != want {
			t.Errorf("%q appears %d times, want %d, in\n%s", text, got, want, &out)
		}
	}
}
