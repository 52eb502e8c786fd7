package problemfile

import (
	"math"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

func worseError(got, want dlqr.Evaluation) float64 {
	share := func(x, y float64) float64 {
		if x == y {
			return 0
		}
		return math.Abs(x/y - 1)
	}
	return max(share(got.Mean, want.Mean), share(got.Variance, want.Variance))
}

// The shortcut knows nothing of size, so small loops that are hard can try it.
func TestSteadyFiguresHaveTheirDigits(t *testing.T) {
	const draws = 40
	r, o := fuzz.Rand(26), dlqr.Objective{Alpha: 0.1}
	var passed, caught int
	worst := 0.0
	judge := func(p *dlqr.Problem, k *mat.Dense) {
		want, digits, err := dlqr.Refine(p, k, o)
		switch got, steady := shake(p, k, o); {
		case steady && (err != nil || min(digits.Mean, digits.Variance) < steadyDigits):
			t.Errorf("steady, but refinement gives %v, %v", digits, err)
		case steady:
			passed, worst = passed+1, max(worst, worseError(got, want))
		case worseError(got, want) > math.Pow10(-steadyDigits):
			caught++
		}
	}
	for range draws {
		for _, family := range fuzz.HardCoordinates() {
			judge(family.Generate(r))
		}
		for _, family := range fuzz.ClosedLoops() {
			judge(fuzz.Problem(r, family.Generate(r, 2+r.IntN(8)), 2))
		}
	}
	t.Logf("%d loops pass, and err by up to %.1g; %d with too few digits do not", passed, worst, caught)
	if !(worst < math.Pow10(-steadyDigits)) || passed < draws || caught == 0 {
		t.Fail()
	}
}

func TestALargePlantIsRefinedOnlyIfItIsSensitive(t *testing.T) {
	if testing.Short() {
		t.Skip("large")
	}
	r := fuzz.Rand(1)
	for _, c := range []struct {
		radius  float64
		refined bool
	}{{0.9, false}, {1 - 1e-7, true}} {
		loop := fuzz.Orthogonal(r, largeStates)
		loop.Scale(c.radius)
		p, k := fuzz.Problem(r, loop, 2)
		p.Gamma = 1
		want, all, err := dlqr.Refine(p, k, dlqr.Objective{})
		if err != nil {
			t.Fatal(err)
		}
		got, digits, err := new(File).Refine(p, k, dlqr.Objective{})
		if err != nil || (digits == all) != c.refined || !(worseError(got, want) < math.Pow10(-digits.Variance)) {
			t.Errorf("radius %v: %v digits of %v, off by %g, %v", c.radius, digits, all, worseError(got, want), err)
		}
	}
}
