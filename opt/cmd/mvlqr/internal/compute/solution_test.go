package compute

import (
	"strings"
	"testing"

	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/problemfile"
)

func TestAStallOnALimitAsksForRoom(t *testing.T) {
	j := &job.Job{Document: &job.Document{File: new(problemfile.File)}}
	for factor, want := range map[float64]bool{0: false, 0.9: false, 0.9999: true, 1: true} {
		if why := shortfall(j, opt.Result{Status: opt.Stalled, LimitFactor: factor}); why == "" || strings.Contains(why, "widen") != want {
			t.Errorf("at a factor of %g: %q", factor, why)
		}
	}
}
