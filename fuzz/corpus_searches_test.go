package fuzz_test

import (
	"maps"
	"os"
	"slices"
	"sync/atomic"
	"testing"

	"example.com/mvlqr/opt"
)

// Default solves of the published plants: as they are, under a tight radius or a large α, with
// a filter, in continuous time, and in companion forms.
func TestPublishedSearches(t *testing.T) {
	folder := publishedFolder(t, "../cases/searches")
	if _, err := os.Stat(folder); err != nil || os.Getenv("MVLQR_SLOW") == "" {
		t.Skip("it needs MVLQR_SLOW, and the folder of searches")
	}
	known := loadAnswers[map[string]struct{ Best, Release float64 }](t, folder)
	var near, unfinished, worse, forms atomic.Int64
	inParallel(t, slices.Sorted(maps.Keys(known)), func(t *testing.T, name string) {
		c := hardCase{Plant: name}.load(t, folder)
		r, err := opt.MeanVariance(c.problem, c.objective.Alpha, opt.Options{Radius: c.objective.Radius, Decay: c.objective.Decay})
		stopOn(t, err)
		forms.Add(int64(r.Evaluations))
		for count, counts := range map[*atomic.Int64]bool{
			&near: r.Objective <= 1.02*known[name].Best, &unfinished: !r.EndedWell(), &worse: r.Objective > 1.05*known[name].Release,
		} {
			if counts {
				count.Add(1)
			}
		}
	})
	t.Logf("of %d: %d within 2%% of the best known J, %d unfinished, %d over 5%% above version 2's; %d Schur forms",
		len(known), near.Load(), unfinished.Load(), worse.Load(), forms.Load())
	if near.Load() < 214 || unfinished.Load() > 4 || worse.Load() > 4 || forms.Load() > 175000 {
		t.Error("want at least 214, and at most 4, 4 and 175,000")
	}
}
