package fuzz_test

import (
	"testing"

	"example.com/mvlqr/dlqr"
)

// solvedAnswers are the figures of a problem's LQR gain and of its best.
type solvedAnswers struct {
	LQR  struct{ Mean, Variance float64 }
	Best struct {
		K         [][]float64
		Penalized float64   `json:"penalized_objective"`
		ByStart   []float64 `json:"objective_by_start"`
	}
}

const beyondFolder = "testdata/corpus/beyond"

func TestOtherNoisesAndStarts(t *testing.T) {
	answers := loadAnswers[map[string]solvedAnswers](t, beyondFolder)
	for _, name := range []string{"uniform", "laplace", "student_t", "gusts", "biased", "random_start", "worst_start"} {
		t.Run(name, func(t *testing.T) {
			c, want := loadCase(t, beyondFolder, name), answers[name]
			lqr, best := c.evaluate(t, c.objective), c.solve(t)
			matchValue(t, "LQR's mean", lqr.Mean, want.LQR.Mean, 1e-8)
			matchValue(t, "LQR's variance", lqr.Variance, want.LQR.Variance, 1e-8)
			matchValue(t, "penalized objective", best.Penalized, want.Best.Penalized, 1e-6)
			matchEntries(t, "K", best.K, want.Best.K, 1e-5)
		})
	}
}

func TestWorstStartEndsOnTheKink(t *testing.T) {
	c := loadCase(t, beyondFolder, "worst_start")
	want := loadAnswers[map[string]solvedAnswers](t, beyondFolder)["worst_start"].Best.ByStart
	e, err := dlqr.NewEvaluator(c.problem)
	stopOn(t, err)
	_, err = e.Evaluate(c.solve(t).K, c.objective)
	stopOn(t, err)
	for i := range 3 {
		matchValue(t, "a vertex's objective", e.AtVertex(i).Objective, want[i], 1e-6)
	}
	matchValue(t, "the second vertex beside the first", e.AtVertex(1).Objective, e.AtVertex(0).Objective, 1e-9)
}
