package fuzz_test

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"example.com/mvlqr/dlqr"
)

// publishedFolder returns a folder of the public data that the repository does not hold.
func publishedFolder(t *testing.T, name string) string {
	t.Helper()
	corpus := os.Getenv("MVLQR_CORPUS")
	if corpus == "" {
		t.Skip("MVLQR_CORPUS does not name a folder of published plants")
	}
	return filepath.Join(corpus, name)
}

func publishedNames(t *testing.T) []string {
	return slices.Sorted(maps.Keys(loadAnswers[map[string]solvedAnswers](t, publishedFolder(t, "plants"))))
}

func TestPublishedPlants(t *testing.T) {
	folder := publishedFolder(t, "plants")
	answers := loadAnswers[map[string]solvedAnswers](t, folder)
	var forms []int
	for _, name := range slices.Sorted(maps.Keys(answers)) {
		t.Run(name, func(t *testing.T) {
			c, want := loadCase(t, folder, name), answers[name]
			lqr, best := c.evaluate(t, dlqr.Objective{}), c.solve(t)
			matchValue(t, "LQR's mean", lqr.Mean, want.LQR.Mean, 1e-6)
			matchValue(t, "LQR's variance", lqr.Variance, want.LQR.Variance, 1e-6)
			if !(best.Penalized <= want.Best.Penalized*(1+1e-6)) {
				t.Errorf("penalized objective %.12g, above the best known %.12g", best.Penalized, want.Best.Penalized)
			}
			t.Logf("%d Schur forms", best.Evaluations)
			forms = append(forms, best.Evaluations)
		})
	}
	slices.Sort(forms)
	if len(forms) == len(answers) && forms[len(forms)/2] > 12 {
		t.Errorf("a median of %d Schur forms, want at most 12", forms[len(forms)/2])
	}
}
