package dlqr

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"example.com/mvlqr/mat"
)

func scalarRegulator(a, b, q, r, gamma float64) *Problem {
	return &Problem{A: mat.Diagonal(a), B: mat.Diagonal(b), Q: mat.Diagonal(q), R: mat.Diagonal(r), Gamma: gamma}
}

func continuousRegulator(a, b, q, r, beta float64) *Problem {
	p := scalarRegulator(a, b, q, r, 0)
	p.Time = Continuous{beta}
	return p
}

func indefinite(p *Problem) *Problem {
	p.Indefinite = true
	return p
}

// dirtyArena returns an arena of just the given size, full of NaN.
func dirtyArena(size int) *mat.Arena {
	return mat.NewArena(slices.Repeat([]float64{math.NaN()}, size))
}

func wantErrorKind(t *testing.T, what string, err, kind error) {
	t.Helper()
	if !errors.Is(err, kind) {
		t.Errorf("%s: error %v, want %v", what, err, kind)
	}
}

func TestLQRInClosedForm(t *testing.T) {
	golden := (1 + math.Sqrt(5)) / 2
	for name, c := range map[string]struct {
		p       *Problem
		k, cost float64
	}{
		"an integrator":                  {scalarRegulator(1, 1, 1, 1, 1), 1 - golden, golden},
		"a discount":                     {scalarRegulator(2, 2, 1, 1, 0.25), 1 - golden, golden},
		"huge weights":                   {scalarRegulator(1, 1, 1e300, 1e300, 1), 1 - golden, golden * 1e300},
		"tiny weights":                   {scalarRegulator(1, 1, 1e-300, 1e-300, 1), 1 - golden, golden * 1e-300},
		"an unstable mode with no cost":  {scalarRegulator(2, 1, 0, 1, 1), -1.5, 3},
		"a stable mode with no cost":     {scalarRegulator(0.5, 1, 0, 1, 1), 0, 0},
		"a discounted mode out of reach": {scalarRegulator(1, 0, 1, 1, 0.5), 0, 2},
		"control that is all but free":   {scalarRegulator(3, 1, 1, 1e-30, 1), -3, 1},
		"control that is free":           {scalarRegulator(3, 2, 1, 0, 1), -1.5, 1},
		"a negative R":                   {indefinite(scalarRegulator(0.5, 1, 5, -2, 1)), -1, 4},
		"a continuous integrator":        {continuousRegulator(0, 2, 9, 1, 0), -3, 1.5},
		"a continuous discount":          {continuousRegulator(4, 1, 16, 1, 2), -8, 8},
		"a continuous mode with no cost": {continuousRegulator(2, 1, 0, 1, 0), -4, 4},
		"a continuous reward":            {indefinite(continuousRegulator(-5, 1, -9, 1, 0)), 1, -1},
		"continuous, and out of reach":   {continuousRegulator(0, 0, 1, 1, 0.25), 0, 4},
	} {
		k, cost, err := LQR(c.p)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		wantClose(t, name+": K", k.At(0, 0), c.k, 1e-14)
		wantClose(t, name+": P", cost.At(0, 0), c.cost, 1e-14)
	}
}

// Two inputs with one effect share the work in the inverse ratio of their weights.
func TestLQRSharesWorkBetweenCheapInputs(t *testing.T) {
	p := scalarRegulator(2, 1, 1, 1, 1)
	p.B, p.R = mat.Wrap(1, 2, []float64{1, 1}), mat.Diagonal(1e-13, 3e-13)
	k, _, err := LQR(p)
	wantNoError(t, err)
	wantCloseMatrix(t, "K", k, mat.Wrap(2, 1, []float64{-1.5, -0.5}), 1e-12)
	p.R.Scale(1e-5)
	_, _, err = LQR(p)
	wantErrorKind(t, "with R lost in rounding", err, mat.ErrNoConvergence)
}

func TestLQRGainMinimisesTheMean(t *testing.T) {
	p, start := denseProblem(rand.New(rand.NewPCG(1, 1)), 7, 3)
	k, _, err := LQR(p)
	wantNoError(t, err)
	e, gradient := mustEvaluator(t, p), mat.New(3, 7)
	slope := func(k *mat.Dense) float64 {
		mustEvaluate(t, e, k, Objective{})
		wantNoError(t, e.Gradient(gradient))
		return gradient.NormFrobenius()
	}
	if ratio := slope(k) / slope(start); !(ratio < 1e-12) {
		t.Errorf("the gradient of the mean has only fallen to %g", ratio)
	}
}

func TestLQRSaysWhyThereIsNoGain(t *testing.T) {
	spiral := &Problem{A: mat.FromRows([][]float64{{1, 2}, {-2, 1}}), B: mat.New(2, 1), Q: mat.Identity(2), R: mat.Identity(1), Gamma: 0.5}
	twins := scalarRegulator(2, 1, 1, 0, 1)
	twins.B, twins.R = mat.Wrap(1, 2, []float64{0.1, 0.3}), mat.New(2, 2)
	// A free force can hold a sampled mass's position at 0 while its speed alternates.
	mass := &Problem{A: mat.Wrap(2, 2, []float64{1, 0.5, 0, 1}), B: mat.Wrap(2, 1, []float64{0.125, 0.5}), Q: mat.Diagonal(1, 0), R: mat.New(1, 1), Gamma: 1}
	for _, c := range []struct {
		p    *Problem
		kind error
		text string
	}{
		{spiral, ErrNotStabilizable, "eigenvalue 1 ± 2i"},
		{scalarRegulator(-1.25, 0, 1, 1, 0.9), ErrNotStabilizable, "eigenvalue -1.25"},
		{scalarRegulator(1, 0, 0, 1, 1), ErrNotStabilizable, "eigenvalue 1"},
		{scalarRegulator(1-1e-14, 0, 1, 1, 1), ErrNotStabilizable, "eigenvalue 1"},
		{scalarRegulator(2, 1, 0, 1, 0.25), ErrUncostedMode, "eigenvalue 2 "},
		{scalarRegulator(1e200, 1, 1, 1, 1), mat.ErrNoConvergence, "overflows"},
		{scalarRegulator(math.NaN(), 1, 1, 1, 1), mat.ErrNotFinite, "A "},
		{scalarRegulator(1, 1, 1, -1, 1), mat.ErrNotDefinite, "R "},
		{scalarRegulator(1, 1, 1, 1, 1.5), mat.ErrRange, "gamma"},
		{continuousRegulator(0, 1, 0, 1, 0), ErrUncostedMode, "eigenvalue 0 "},
		{continuousRegulator(0.25, 1, 0, 1, 0.5), ErrUncostedMode, "eigenvalue 0.25 "},
		{continuousRegulator(3e-20, 0, 1, 1, 0), ErrNotStabilizable, "eigenvalue 3e-20"},
		{continuousRegulator(1, 1, 1, 0, 0), mat.ErrNotDefinite, "R must be positive definite"},
		{indefinite(continuousRegulator(-1, 1, -2, 1, 0)), mat.ErrNotDefinite, "no minimum"},
		{indefinite(scalarRegulator(0.5, 1, -1, 1, 1)), mat.ErrNotDefinite, "no minimum"},
		{indefinite(scalarRegulator(0.5, 1, 1, -5, 1)), mat.ErrNotDefinite, "no minimum"},
		{scalarRegulator(0.5, 1, 0, 0, 1), mat.ErrNotDefinite, "costs nothing"},
		{scalarRegulator(0.5, 0, 1, 0, 1), mat.ErrNotDefinite, "costs nothing"},
		{twins, mat.ErrNotDefinite, "costs nothing"},
		{mass, ErrUncostedMode, "eigenvalue -1 "},
		{nil, mat.ErrShape, "nil"},
	} {
		if _, _, err := LQR(c.p); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.text) {
			t.Errorf("error %q, want %q with %q", err, c.kind, c.text)
		}
	}
	wantErrorKind(t, "another size", NewRiccati(3, 1).Solve(mat.New(1, 3), mat.New(3, 3), spiral), mat.ErrShape)
}

func TestRiccatiDoesNotAllocate(t *testing.T) {
	const n, m = 6, 2
	memory := make([]float64, RiccatiMemory(n, m))
	solver, k, cost := NewRiccatiIn(mat.NewArena(memory), n, m), mat.New(m, n), mat.New(n, n)
	for _, c := range []struct {
		name   string
		change func(*Problem)
		kind   error
	}{
		{"doubling", func(*Problem) {}, nil},
		{"out of reach", func(p *Problem) { p.A.AddDiagonal(5); p.B.Zero() }, ErrNotStabilizable},
		{"Newton's method", func(p *Problem) { p.A.AddDiagonal(2); p.Q.Zero(); p.N = nil }, nil},
		{"no cost", func(p *Problem) { p.A, p.Gamma, p.N = mat.Diagonal(1, 0.1, 0.2, 0.3, 0.4, 0.5), 1, nil; p.Q.Zero() }, ErrUncostedMode},
		{"a singular R", func(p *Problem) { p.R.Zero(); p.N = nil }, nil},
		{"continuous", func(p *Problem) { p.Time, p.Gamma = Continuous{0.1}, 0 }, nil},
		{"continuous Newton", func(p *Problem) { p.Time, p.Gamma, p.N = Continuous{}, 0, nil; p.Q.Zero() }, nil},
		{"continuous, from a new basis", func(p *Problem) { p.Time, p.Gamma = Continuous{}, 0; p.A.AddDiagonal(300) }, nil},
		{"bad input", func(p *Problem) { p.R.Scale(-1) }, mat.ErrNotDefinite},
	} {
		p, _ := denseProblem(rand.New(rand.NewPCG(1, 2)), n, m)
		c.change(p)
		for i := range memory { // as another user of the arena may leave it
			memory[i] = math.NaN()
		}
		before := k.Clone()
		err := solver.Solve(k, cost, p)
		if count := testing.AllocsPerRun(2, func() { _ = solver.Solve(k, cost, p) }); count != 0 {
			t.Errorf("%s: %g allocations", c.name, count)
		}
		if wantErrorKind(t, c.name, err, c.kind); err != nil {
			wantCloseMatrix(t, c.name+": the gain after an error", k, before, 0)
		}
	}
}

func TestModeErrorsOfAFilterSpeakOfSensorsAndNoise(t *testing.T) {
	for kind, words := range map[error]string{ErrUndetectable: "no sensor in C sees", ErrUnexcitedMode: "add noise"} {
		if text := (&ModeError{kind, 1}).Error(); !strings.Contains(text, words) || !strings.Contains(text, "eigenvalue 1") {
			t.Errorf("%q lacks %q, or the eigenvalue", text, words)
		}
	}
}

// In each, P has a lower rank than B, and its other entries are rounding errors.
func TestLQRRefusesInputsThatOnlyRoundingSteers(t *testing.T) {
	for _, c := range []struct{ a, b, q [4]float64 }{
		{[4]float64{0.4, 0, 0.6, -1.8}, [4]float64{0.1, 0.2, -0.1, 0}, [4]float64{3: 1}},
		{[4]float64{0, -0.7, 0.6, 0.2}, [4]float64{-1.1, 2.1, 0, 0.2}, [4]float64{3: 1}},
		{[4]float64{0, 0.3, 0, 0}, [4]float64{-2.1, 0, -0.2, -0.3}, [4]float64{}},
	} {
		for _, gamma := range []float64{0.95, 1} {
			_, _, err := LQR(&Problem{A: mat.Wrap(2, 2, c.a[:]), B: mat.Wrap(2, 2, c.b[:]), Q: mat.Wrap(2, 2, c.q[:]), R: mat.New(2, 2), Gamma: gamma})
			wantErrorKind(t, "R = 0", err, mat.ErrNotDefinite)
		}
	}
}

// The first state sends the solver to Newton's method. The second converges later, and in units too small to show in a norm.
func TestLQRWaitsForAStateInSmallUnits(t *testing.T) {
	const unit, q = 1e-20, 1e-16
	p := &Problem{A: mat.Diagonal(2, 1), B: mat.Diagonal(1, 1/unit), Q: mat.Diagonal(0, q*unit*unit), R: mat.Identity(2), Gamma: 1}
	k, _, err := LQR(p)
	wantNoError(t, err)
	cost := q/2 + math.Sqrt(q+q*q/4)
	wantClose(t, "the second gain", k.At(1, 1)/unit, -cost/(1+cost), 1e-12)
}

// Only what the inputs do to the state makes this R definite.
func TestLQRTakesAnRWithNoDiagonal(t *testing.T) {
	p := &Problem{A: mat.Diagonal(0, 0), B: mat.Identity(2), Q: mat.FromRows([][]float64{{1, -9}, {-9, 1}}),
		R: mat.FromRows([][]float64{{0, 9}, {9, 0}}), N: mat.Diagonal(0.01, 0.01), Gamma: 1, Indefinite: true}
	k, _, err := LQR(p)
	wantNoError(t, err)
	gain := -0.02 / (1 + math.Sqrt(1-4e-4))
	wantCloseMatrix(t, "K", k, mat.Diagonal(gain, gain), 1e-13)
}
