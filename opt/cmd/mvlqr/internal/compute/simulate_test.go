package compute

import (
	"testing"

	"example.com/mvlqr/dlqr"
)

func TestLongWindowLowersTheDefaultRuns(t *testing.T) {
	st, err := givenOrBaseline(exampleJob("steering"))
	if err != nil {
		t.Fatal(err)
	}
	simulator, err := newSimulator(st.Problem, st.gain)
	if err != nil {
		t.Fatal(err)
	}
	for to, want := range map[int]int{100: 100_000, 10_000: 10_000, 1e6: 1000} {
		if got := defaultRuns(simulator, 2, dlqr.Window{Limits: []float64{1, 1}, To: to}); got != want {
			t.Errorf("to step %d: %d runs, want %d", to, got, want)
		}
	}
}
