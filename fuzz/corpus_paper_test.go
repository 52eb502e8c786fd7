package fuzz_test

import (
	"errors"
	"math"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
)

const paperFolder = "testdata/corpus/paper"

type paperBounds struct {
	Mean, Variance, Bound float64
	FourthMoment          float64  `json:"fourth_moment"`
	NormBound             *float64 `json:"norm_bound"`
}

type paperGain struct {
	Alpha, Theta              float64
	K                         [][]float64
	Mean, Variance, Objective float64
	LQRObjective              float64 `json:"lqr_objective"`
	FrontierVariance          float64 `json:"frontier_variance"`
}

type paperAnswers struct {
	Steering struct {
		K, P, Z, Gradient [][]float64
		Mean, Variance    float64
		Terms             struct{ Noise, State float64 } `json:"variance_terms"`
		Penalized         float64                        `json:"penalized_objective"`
	} `json:"steering_lqr"`
	Table1       map[string]paperBounds
	NonNormal    paperBounds `json:"cooling_nonnormal"`
	Table2, LEQG []paperGain
	Table3       []struct{ Mu, D, R, Delta float64 }
	Largest      struct {
		Penalized float64 `json:"penalized_objective"`
	}
}

func TestPaperSteeringUnderLQR(t *testing.T) {
	want, c := loadAnswers[paperAnswers](t, paperFolder).Steering, loadCase(t, paperFolder, "steering")
	k, cost, err := dlqr.LQR(c.problem)
	stopOn(t, err)
	matchEntries(t, "K", k, want.K, 1e-9)
	matchEntries(t, "P", cost, want.P, 1e-9)
	matchEntries(t, "Z", predictionMoment(t, c.problem, k), want.Z, 1e-9)

	e, err := dlqr.NewEvaluator(c.problem)
	stopOn(t, err)
	v, err := e.Evaluate(k, c.objective)
	stopOn(t, err)
	matchValue(t, "mean", v.Mean, want.Mean, 1e-9)
	matchValue(t, "variance", v.Variance, want.Variance, 1e-9)
	matchValue(t, "noise term", v.NoiseTerm, want.Terms.Noise, 1e-9)
	matchValue(t, "state term", v.StateTerm, want.Terms.State, 1e-9)
	matchValue(t, "penalized objective", v.Penalized, want.Penalized, 1e-9)
	gradient := poisoned(1, 2)
	stopOn(t, e.Gradient(gradient))
	matchEntries(t, "gradient", gradient, want.Gradient, 1e-9)
}

// predictionMoment returns Z = cov(F (x xᵀ + cΣ) Fᵀ, γ²).
func predictionMoment(t *testing.T, p *dlqr.Problem, k *mat.Dense) *mat.Dense {
	f, x, s := p.A.Clone(), mat.Wrap(len(p.X0), 1, p.X0), p.Gamma*p.Gamma
	mat.AddMul(f, 1, p.B, k)
	w := scaled(p.Sigma, s/(1-s))
	mat.AddMulABt(w, 1, x, x)
	z, solver := product(f, w, transposed(f)), lyap.NewSolver(f.Rows)
	stopOn(t, solver.Factor(f))
	stopOn(t, solver.Covariance(z, z, s))
	return z
}

func TestPaperTable1(t *testing.T) {
	want, c := loadAnswers[paperAnswers](t, paperFolder).Table1, loadCase(t, paperFolder, "cooling")
	for name, law := range map[string]dlqr.Noise{
		"gaussian": dlqr.Gaussian{}, "uniform": dlqr.Uniform{}, "laplace": dlqr.Laplace{}, "student-t": dlqr.StudentT{DOF: 8},
	} {
		c.problem.Noise = law
		t.Run(name, func(t *testing.T) { matchBounds(t, c, want[name]) })
	}
}

func TestPaperNonNormalExample(t *testing.T) {
	matchBounds(t, loadCase(t, paperFolder, "cooling_nonnormal"), loadAnswers[paperAnswers](t, paperFolder).NonNormal)
}

func matchBounds(t *testing.T, c corpusCase, want paperBounds) {
	v := c.evaluate(t, dlqr.Objective{})
	matchValue(t, "mean", v.Mean, want.Mean, 1e-9)
	matchValue(t, "variance", v.Variance, want.Variance, 1e-9)
	moment, err := dlqr.FourthMoment(c.problem)
	stopOn(t, err)
	matchValue(t, "fourth moment", moment, want.FourthMoment, 1e-9)
	bound, err := dlqr.VarianceBound(c.problem, c.gain, moment)
	stopOn(t, err)
	matchValue(t, "bound", bound, want.Bound, 1e-9)

	bound, err = dlqr.NormBound(c.problem, c.gain, moment)
	if want.NormBound != nil {
		stopOn(t, err)
		matchValue(t, "norm bound", bound, *want.NormBound, 1e-9)
	} else if !errors.Is(err, dlqr.ErrNoNormBound) {
		t.Errorf("norm bound %v, %v; want none", bound, err)
	}
}

func matchGain(t *testing.T, got opt.Result, want paperGain) {
	t.Helper()
	matchEntries(t, "K", got.K, want.K, 1e-5)
	matchValue(t, "mean", got.Mean, want.Mean, 1e-5)
	matchValue(t, "variance", got.Variance, want.Variance, 1e-5)
	matchValue(t, "objective", got.Objective, want.Objective, 1e-9)
}

func TestPaperTable2(t *testing.T) {
	rows, c := loadAnswers[paperAnswers](t, paperFolder).Table2, loadCase(t, paperFolder, "steering")
	var alphas []float64
	for _, want := range rows {
		alphas, c.objective.Alpha = append(alphas, want.Alpha), want.Alpha
		matchGain(t, c.solve(t), want)
		matchValue(t, "LQR's objective", c.evaluate(t, c.objective).Objective, want.LQRObjective, 1e-9)
	}
	points := opt.Frontier(c.problem, alphas, opt.Options{Mu: c.objective.Mu})
	for i, want := range rows {
		stopOn(t, points[i].Err)
		matchGain(t, points[i].Result, want)
	}
}

// Algorithm 1 gets the same gains. At α ≥ 5 its ε of 1e-6 is out of reach of
// float64, and below that rounding decides whether it gets there.
func TestPaperTable2ByAlgorithm1(t *testing.T) {
	c := loadCase(t, paperFolder, "steering")
	for _, want := range loadAnswers[paperAnswers](t, paperFolder).Table2 {
		got, err := opt.MeanVariance(c.problem, want.Alpha, opt.Options{Method: opt.GradientDescent, Mu: c.objective.Mu})
		stopOn(t, err)
		t.Logf("alpha %v: %v after %d steps, at a gradient of %.2g", want.Alpha, got.Status, got.Iterations, got.GradientNorm)
		matchGain(t, got, want)
		if stalled := got.Status == opt.Stalled && got.AtRounding; !stalled && (want.Alpha >= 5 || got.Status != opt.Converged) {
			t.Errorf("alpha %v: %v, at rounding %v", want.Alpha, got.Status, got.AtRounding)
		}
	}
}

func TestPaperTable3(t *testing.T) {
	rows, c := loadAnswers[paperAnswers](t, paperFolder).Table3, loadCase(t, paperFolder, "steering")
	var mus []float64
	for _, want := range rows {
		mus = append(mus, want.Mu)
	}
	effects, err := opt.Sensitivity(c.problem, c.objective.Alpha, mus, opt.Options{})
	stopOn(t, err)
	for i, want := range rows {
		stopOn(t, effects[i].Err)
		matchValue(t, "D", effects[i].D, want.D, max(0.03, 2e-14/want.D))
		matchValue(t, "R", effects[i].R, want.R, 0.03)
		matchValue(t, "Delta", effects[i].Delta, want.Delta, 0.03)
	}
	if mu, found := opt.ChooseMu(effects, 1e-6, 1e-2); !found || mu != 0.01 {
		t.Errorf("the rule chose %v, %v; want the paper's 0.01", mu, found)
	}
}

func TestPaperLEQGLiesAboveTheFrontier(t *testing.T) {
	c := loadCase(t, paperFolder, "steering")
	for _, want := range loadAnswers[paperAnswers](t, paperFolder).LEQG {
		got, err := opt.LEQG(c.problem, want.Theta, opt.Options{Mu: c.objective.Mu})
		stopOn(t, err)
		if got.Status != opt.Converged || got.Theta != want.Theta {
			t.Errorf("theta %v: %v at %v", want.Theta, got.Status, got.Theta)
		}
		matchGain(t, got, want)
		matchValue(t, "the frontier's variance", frontierVarianceAt(t, c.problem, want.Mean), want.FrontierVariance, 1e-5)
	}
}

// frontierVarianceAt bisects for the α whose gain has the given mean.
func frontierVarianceAt(t *testing.T, p *dlqr.Problem, mean float64) (variance float64) {
	for low, high := 1e-4, 1.0; high > low*(1+1e-8); {
		alpha := math.Sqrt(low * high)
		point, err := opt.MeanVariance(p, alpha, opt.Options{NoBarrier: true})
		stopOn(t, err)
		if variance = point.Variance; point.Mean < mean {
			low = alpha
		} else {
			high = alpha
		}
	}
	return variance
}

func TestPaperLargestSize(t *testing.T) {
	got := loadCase(t, paperFolder, "largest").solve(t)
	matchValue(t, "penalized objective", got.Penalized, loadAnswers[paperAnswers](t, paperFolder).Largest.Penalized, 1e-9)
}
