package fuzz_test

import (
	"bytes"
	"encoding/json"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"testing"

	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/problemfile"
)

// A hardCase is a published plant, or none, with some keys set and mu left out.
type hardCase struct {
	Plant  string
	Set    map[string]any
	Lowest float64 // the lowest J known
}

func (h hardCase) load(t *testing.T, plants string) (c corpusCase) {
	t.Helper()
	keys := map[string]any{}
	if h.Plant != "" {
		text, err := os.ReadFile(filepath.Join(plants, h.Plant+".json"))
		stopOn(t, err)
		stopOn(t, json.Unmarshal(text, &keys))
	}
	delete(keys, "mu")
	maps.Copy(keys, h.Set)
	text, err := json.Marshal(keys)
	stopOn(t, err)
	file, err := problemfile.Read(bytes.NewReader(text))
	stopOn(t, err)
	c.problem, err = file.Problem()
	stopOn(t, err)
	c.objective, err = file.Objective()
	stopOn(t, err)
	return c
}

func isStationary(r opt.Result) bool { return r.Status == opt.Converged || r.AtRounding }

// skipIfSlow leaves out a plant of over four states, unless MVLQR_SLOW is set.
// With them these tests take two minutes of processor time.
func skipIfSlow(t *testing.T, states int) {
	t.Helper()
	if states > 4 && os.Getenv("MVLQR_SLOW") == "" {
		t.Skip("it is slow, and MVLQR_SLOW is not set")
	}
}

// inParallel returns once test has run for every name.
func inParallel(t *testing.T, names []string, test func(t *testing.T, name string)) {
	t.Run("each", func(t *testing.T) {
		for _, name := range names {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				test(t, name)
			})
		}
	})
}

func TestPublishedPlantsUnderATightRadiusOrALargeAlpha(t *testing.T) {
	cases := loadAnswers[map[string]hardCase](t, publishedFolder(t, "hard"))
	var missed atomic.Int32
	inParallel(t, slices.Sorted(maps.Keys(cases)), func(t *testing.T, name string) {
		c := cases[name].load(t, publishedFolder(t, "plants"))
		skipIfSlow(t, c.problem.A.Rows)
		result, err := opt.MeanVariance(c.problem, c.objective.Alpha, opt.Options{Radius: c.objective.Radius})
		stopOn(t, err)
		ratio := result.Objective / cases[name].Lowest
		if !isStationary(result) || ratio > 1.02 {
			t.Logf("%v at %.3f times the lowest known J", result.Status, ratio)
			missed.Add(1)
		}
		if !(ratio <= 1.25) {
			t.Errorf("%.3f times the lowest known J", ratio)
		}
	})
	if t.Logf("%d of %d cases missed", missed.Load(), len(cases)); missed.Load() > 5 {
		t.Error("at most 5 may")
	}
}

func TestPublishedPlantsReachTheSameJInOtherUnits(t *testing.T) {
	folder := publishedFolder(t, "plants")
	inParallel(t, publishedNames(t), func(t *testing.T, name string) {
		c := hardCase{Plant: name}.load(t, folder)
		skipIfSlow(t, c.problem.A.Rows)
		want, err := opt.MeanVariance(c.problem, c.objective.Alpha, opt.Options{})
		stopOn(t, err)
		for seed := range uint64(2) {
			units, inverse := randomUnits(fuzz.Rand(seed), c.problem.A.Rows, 4)
			moved := trial{p: c.problem, k: want.K}.withState(t, units, inverse)
			got, err := opt.MeanVariance(moved.p, c.objective.Alpha, opt.Options{})
			stopOn(t, err)
			matchValue(t, "J", got.Objective, want.Objective, 0.01)
		}
	})
}

func TestPublishedFrontiersAreWholeAndUnbeaten(t *testing.T) {
	folder := publishedFolder(t, "plants")
	inParallel(t, publishedNames(t), func(t *testing.T, name string) {
		c := hardCase{Plant: name}.load(t, folder)
		skipIfSlow(t, c.problem.A.Rows)
		alphas, err := opt.SuggestAlphas(c.problem)
		stopOn(t, err)
		points := opt.Frontier(c.problem, alphas, opt.Options{})
		for _, point := range points {
			if point.Err != nil || !isStationary(point.Result) {
				t.Fatalf("α = %v: %v, %v", point.Alpha, point.Status, point.Err)
			}
		}
		for _, point := range points {
			for _, other := range points {
				if j := other.Mean + point.Alpha*other.Variance; j < point.Objective*(1-1e-4) {
					t.Errorf("α = %v has J = %v, but the gain for %v gives %v", point.Alpha, point.Objective, other.Alpha, j)
				}
			}
		}
	})
}

func TestPublishedBudgetsTakeAFewSolves(t *testing.T) {
	folder, names := publishedFolder(t, "plants"), publishedNames(t)
	skipIfSlow(t, math.MaxInt) // the median is over all
	ratios := make([]float64, len(names))
	inParallel(t, names, func(t *testing.T, name string) {
		c := hardCase{Plant: name}.load(t, folder)
		one, err := opt.MeanVariance(c.problem, c.objective.Alpha, opt.Options{})
		stopOn(t, err)
		result, err := opt.Budget(c.problem, 0.05, opt.Options{})
		stopOn(t, err)
		ended := result.Alpha*result.Variance > 1e3*result.Mean
		if !isStationary(result) || result.Mean > result.MeanCap || result.Mean < result.MeanCap*(1-1e-5) && !ended {
			t.Errorf("%+v", result)
		}
		ratios[slices.Index(names, name)] = float64(result.Evaluations) / float64(one.Evaluations)
	})
	slices.Sort(ratios)
	median := ratios[len(ratios)/2]
	if t.Logf("a median of %.1f times the Schur forms of one solve", median); median > 6 {
		t.Error("want at most 6")
	}
}

func TestPublishedDrumBoilerLosesNoMu(t *testing.T) {
	c := hardCase{Plant: "ctdsx_1_08_drum_boiler"}.load(t, publishedFolder(t, "plants"))
	skipIfSlow(t, c.problem.A.Rows)
	effects, err := opt.Sensitivity(c.problem, c.objective.Alpha, []float64{1e2, 1e4, 1e6, 1e8}, opt.Options{})
	stopOn(t, err)
	for _, effect := range effects {
		stopOn(t, effect.Err)
	}
	if !(effects[0].D < 1e-5) {
		t.Errorf("the least μ leads to another minimum than the reference's: %+v", effects[0])
	}
}
