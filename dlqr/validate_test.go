package dlqr

import (
	"errors"
	"math"
	"strings"
	"testing"

	"example.com/mvlqr/mat"
)

func square2(a, b, c, d float64) *mat.Dense { return mat.Wrap(2, 2, []float64{a, b, c, d}) }

func twoInputs(p *Problem, r *mat.Dense) { p.B, p.R = mat.Identity(2), r }

func TestValidateNamesTheFault(t *testing.T) {
	nan := math.NaN()
	threeStates, err := NewRecording(mat.Identity(3))
	wantNoError(t, err)
	for _, c := range []struct {
		spoil func(*Problem)
		kind  error
		text  string
	}{
		{func(p *Problem) { p.A = nil }, mat.ErrShape, "A must"},
		{func(p *Problem) { p.A = mat.New(0, 0) }, mat.ErrShape, "A must"},
		{func(p *Problem) { p.A = mat.New(2, 3) }, mat.ErrShape, "A must"},
		{func(p *Problem) { p.A.Data = p.A.Data[:3] }, mat.ErrShape, "A must"},
		{func(p *Problem) { p.A.Set(1, 0, nan) }, mat.ErrNotFinite, "A holds"},
		{func(p *Problem) { p.B = mat.New(1, 2) }, mat.ErrShape, "B must"},
		{func(p *Problem) { p.B = mat.New(2, 0) }, mat.ErrShape, "B must"},
		{func(p *Problem) { p.B.Set(0, 0, math.Inf(1)) }, mat.ErrNotFinite, "B holds"},
		{func(p *Problem) { p.Q.Set(0, 1, 1e-6) }, mat.ErrNotSymmetric, "Q is"},
		{func(p *Problem) { p.Q = mat.Diagonal(1e-300, -1e-309) }, mat.ErrNotDefinite, "Q is"},
		{func(p *Problem) { p.Q = square2(1e308, 1.1e308, 1.1e308, 1e308) }, mat.ErrNotDefinite, "Q is"},
		{func(p *Problem) { p.R = nil }, mat.ErrShape, "R must"},
		{func(p *Problem) { p.R.Scale(-1) }, mat.ErrNotDefinite, "R is"},
		{func(p *Problem) { twoInputs(p, square2(9, 3.001, 3.001, 1)) }, mat.ErrNotDefinite, "R is"},
		{func(p *Problem) { p.N = mat.New(1, 2) }, mat.ErrShape, "N must"},
		{func(p *Problem) { p.N = mat.Wrap(2, 1, []float64{3, 1.01}) }, mat.ErrNotDefinite, "N is too large"},
		{func(p *Problem) { p.Q.Zero(); p.N = mat.Wrap(2, 1, []float64{0, 1e-30}) }, mat.ErrNotDefinite, "N is too large"},
		{func(p *Problem) { p.Gamma = 0 }, mat.ErrRange, "gamma"},
		{func(p *Problem) { p.Gamma = 1.01 }, mat.ErrRange, "gamma"},
		{func(p *Problem) { p.Gamma = nan }, mat.ErrRange, "gamma"},
		{func(p *Problem) { p.Sigma = nil }, mat.ErrShape, "Sigma must"},
		{func(p *Problem) { p.Sigma = square2(0, 1, 1, 0) }, mat.ErrNotDefinite, "Sigma is"},
		{func(p *Problem) { p.Sigma = mat.Diagonal(1e20, -1e4) }, mat.ErrNotDefinite, "Sigma is"},
		{func(p *Problem) { p.Sigma = square2(1e-34, 3e-17, 3e-17, 0.05) }, mat.ErrNotDefinite, "Sigma is"},
		{func(p *Problem) { p.Sigma = square2(1e-30, 1e-16, 2e-16, 1) }, mat.ErrNotSymmetric, "Sigma is"},
		{func(p *Problem) { p.W = p.Sigma }, mat.ErrRange, "two ways"},
		{func(p *Problem) { p.Sigma, p.G = nil, mat.New(3, 1) }, mat.ErrShape, "G must"},
		{func(p *Problem) { p.Sigma, p.G, p.W = nil, p.B, p.Q }, mat.ErrShape, "W must"},
		{func(p *Problem) { p.Sigma, p.W = nil, mat.Diagonal(1, -1) }, mat.ErrNotDefinite, "W is"},
		{func(p *Problem) { p.Time = Continuous{} }, mat.ErrRange, "Gamma is per step"},
		{func(p *Problem) { p.Time, p.Gamma = Continuous{}, 0 }, mat.ErrRange, "Sigma is per step"},
		{func(p *Problem) { p.Time, p.Gamma = Continuous{-1}, 0 }, mat.ErrRange, "discount rate"},
		{func(p *Problem) { p.Time, p.Gamma, p.Noise = Continuous{}, 0, Laplace{} }, errors.ErrUnsupported, "needs a dt"},
		{func(p *Problem) { p.Feedback = OutputFeedback{} }, mat.ErrShape, "C must"},
		{func(p *Problem) { p.Feedback = OutputFeedback{mat.New(1, 3)} }, mat.ErrShape, "C must"},
		{func(p *Problem) { p.Feedback = KalmanFilter{C: p.A} }, mat.ErrShape, "V must"},
		{func(p *Problem) { p.Feedback = KalmanFilter{p.A, mat.Diagonal(1, -1)} }, mat.ErrNotDefinite, "V is"},
		{func(p *Problem) { p.Feedback, p.Start = KalmanFilter{p.A, p.Q}, WorstStart{p.A} }, errors.ErrUnsupported, "x0_set"},
		{func(p *Problem) { p.Feedback = Sparse{Pattern: mat.New(2, 1)} }, mat.ErrShape, "pattern must"},
		{func(p *Problem) { p.Feedback = Sparse{Pattern: steeringGain()} }, mat.ErrRange, "pattern must"},
		{func(p *Problem) { p.Indefinite, p.Start = true, WorstStart{p.A} }, mat.ErrNotDefinite, "x0_set needs"},
		{func(p *Problem) { p.X0 = nil }, mat.ErrShape, "x0 must"},
		{func(p *Problem) { p.X0[1] = nan }, mat.ErrNotFinite, "x0 holds"},
		{func(p *Problem) { p.Noise = StudentT{4} }, mat.ErrRange, "dof"},
		{func(p *Problem) { p.Noise = Biased{&StudentT{nan}, p.X0} }, mat.ErrRange, "dof"},
		{func(p *Problem) { p.Noise = Biased{} }, mat.ErrShape, "noise_mean must"},
		{func(p *Problem) { p.Noise = Biased{Biased{Mean: p.X0}, p.X0} }, errors.ErrUnsupported, "Biased"},
		{func(p *Problem) { p.Noise = threeStates }, mat.ErrShape, "samples must"},
		{func(p *Problem) { p.Noise = (*Recording)(nil) }, mat.ErrShape, "samples must"},
		{func(p *Problem) { p.Start = GaussianStart{} }, mat.ErrShape, "x0_covariance must"},
		{func(p *Problem) { p.Start = GaussianStart{mat.Diagonal(1, -1)} }, mat.ErrNotDefinite, "x0_covariance is"},
		{func(p *Problem) { p.Start = WorstStart{} }, mat.ErrShape, "x0_set must"},
		{func(p *Problem) { p.Start = WorstStart{mat.New(0, 2)} }, mat.ErrShape, "x0_set must"},
		{func(p *Problem) { p.Start = WorstStart{mat.Diagonal(1, nan)} }, mat.ErrNotFinite, "x0_set holds"},
	} {
		p := steering()
		c.spoil(p)
		_, fromConstructor := NewEvaluator(p)
		for _, err := range []error{p.Validate(), fromConstructor} {
			if !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.text) {
				t.Errorf("got %v, want a %q error with %q", err, c.kind, c.text)
			}
		}
	}
}

func TestValidateAcceptsWhatRoundingLeaves(t *testing.T) {
	for name, change := range map[string]func(*Problem){
		"asymmetry":             func(p *Problem) { p.Sigma.Set(0, 1, 0.01+1e-17) },
		"a Q of rank 1":         func(p *Problem) { p.Q = square2(0.1*0.1, 0.1*0.7, 0.1*0.7, 0.49) },
		"a singular R":          func(p *Problem) { twoInputs(p, square2(9, 3, 3, 1)) },
		"a long run with no x0": func(p *Problem) { p.Gamma, p.X0 = 1, nil },
		"a chosen indefinite Q": func(p *Problem) { p.Q, p.Indefinite = square2(0, 1, 1, 0), true },
		"zeros":                 func(p *Problem) { p.A.Zero(); p.Q.Zero(); p.Sigma.Zero(); p.N = mat.New(2, 1) },
		"inputs in wild units":  func(p *Problem) { twoInputs(p, mat.Diagonal(3e-12, 3e12)) },
		"the largest N allowed": func(p *Problem) { p.N = mat.Wrap(2, 1, []float64{3, 1}) },
	} {
		p := steering()
		if change(p); p.Validate() != nil {
			t.Errorf("%s: %v", name, p.Validate())
		}
	}
}

func TestReloadFollowsTheProblem(t *testing.T) {
	p := steering()
	e := mustEvaluator(t, p)
	before := mustEvaluate(t, e, steeringGain(), Objective{})
	p.Sigma.Scale(2)
	wantNoError(t, e.Reload())
	wantClose(t, "the noise term", mustEvaluate(t, e, steeringGain(), Objective{}).NoiseTerm, 4*before.NoiseTerm, 1e-14)

	p.Noise = Biased{Mean: p.X0}
	reloaded := e.Reload()
	if _, err := e.Evaluate(steeringGain(), Objective{}); !errors.Is(reloaded, mat.ErrShape) || !errors.Is(err, reloaded) {
		t.Errorf("with another kind of noise: %v, and then %v", reloaded, err)
	}
}

type brokenLaw struct{ Gaussian }

func (brokenLaw) Spread(dst, _ *mat.Dense) { dst.Set(0, 0, math.NaN()) }

func TestALawThatGivesNaNIsNamed(t *testing.T) {
	p := steering()
	p.Noise = brokenLaw{}
	if _, err := Evaluate(p, steeringGain(), Objective{}); !errors.Is(err, mat.ErrNotFinite) || !strings.Contains(err.Error(), "Spread") {
		t.Error(err)
	}
}

func TestBoundsRefuseWhatTheyDoNotCover(t *testing.T) {
	biased, random := steering(), steering()
	biased.Noise, random.Start = Biased{Mean: biased.X0}, GaussianStart{random.Sigma}
	for _, bound := range []func(*Problem, *mat.Dense, float64) (float64, error){VarianceBound, NormBound} {
		for p, want := range map[*Problem]error{biased: errBoundNoise, random: errBoundStart, steering(): errFourthMoment} {
			if _, err := bound(p, steeringGain(), 0.009); !errors.Is(err, want) { // tr(Σ)² is 0.01
				t.Errorf("got %v, want %v", err, want)
			}
		}
	}
}

func TestAnEditedBiasIsJudgedAsANewOneIs(t *testing.T) {
	p := steering()
	p.Noise = Biased{Noise: Uniform{}, Mean: []float64{1, 2}}
	e := mustEvaluator(t, p)
	p.Noise = Biased{Noise: p.Noise, Mean: []float64{1, 2}}
	wantErrorKind(t, "a bias within a bias", p.Validate(), errHiddenMean)
	wantErrorKind(t, "that after an edit", e.Reload(), errHiddenMean)

	p.Noise = Biased{Mean: []float64{1, 2}}
	e = mustEvaluator(t, p)
	p.Noise = (*Biased)(nil)
	wantErrorKind(t, "a nil bias", p.Validate(), &inputMean.WrongShape)
	wantErrorKind(t, "that after an edit", e.Reload(), &inputMean.WrongShape)
}
