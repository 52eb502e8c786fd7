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
	for to, want := range map[int]int{100: 100_000, 10_000: 10_000, 1e6: 1000} {
		if got, err := defaultRuns(st, dlqr.Window{Limits: []float64{1, 1}, To: to}); err != nil || got != want {
			t.Errorf("to step %d: %d runs and error %v, want %d", to, got, err, want)
		}
	}
}
