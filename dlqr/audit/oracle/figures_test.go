package oracle_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/mat"
)

// scalar is x ← u + w with the stage cost x², unit noise, and γ = ½.
func scalar() *dlqr.Problem {
	one := mat.Diagonal(1)
	return &dlqr.Problem{A: mat.Diagonal(0), B: one, Q: one, R: one, Gamma: 0.5, Sigma: one, X0: []float64{3}}
}

// With K = 0 the cost is 9 + Σ 2⁻ᵗ w², whose mean is 10 and variance Var(w²)/3.
func Example() {
	figures, err := oracle.Evaluate(scalar(), mat.Diagonal(0), dlqr.Objective{}, 0)
	fmt.Println(figures.Mean, figures.Variance, err)
	// Output: 10 0.6666666666666666 <nil>
}

func TestEvaluateKnowsEachLawsFourthMoment(t *testing.T) {
	for law, want := range map[dlqr.Noise]float64{dlqr.Uniform{}: 4.0 / 15, dlqr.Laplace{}: 5.0 / 3, dlqr.StudentT{DOF: 6}: 5.0 / 3} {
		p := scalar()
		p.Noise = law
		if figures, err := oracle.Evaluate(p, mat.Diagonal(0), dlqr.Objective{}, 0); err != nil || figures.Variance != want {
			t.Errorf("%T: variance %v, error %v, want %v", law, figures.Variance, err, want)
		}
	}
}

func TestEvaluateRefusesWhatIsInfinite(t *testing.T) {
	for k, want := range map[float64]error{1: dlqr.ErrUnstable, 1.4: dlqr.ErrUnstable, 1.42: dlqr.ErrInfiniteCost, 1e300: dlqr.ErrInfiniteCost} {
		if _, err := oracle.Evaluate(scalar(), mat.Diagonal(k), dlqr.Objective{Mu: 1}, 0); !errors.Is(err, want) {
			t.Errorf("K = %v: error %v, want %v", k, err, want)
		}
	}
}

func TestEvaluateKnowsTheScalarClosedForms(t *testing.T) {
	skewed, err := dlqr.NewRecording(mat.FromRows([][]float64{{0}, {0}, {3}}))
	if err != nil {
		t.Fatal(err)
	}
	continuous := func(beta float64) func(*dlqr.Problem) {
		return func(p *dlqr.Problem) {
			p.A, p.Gamma, p.Time, p.Sigma, p.G = mat.Diagonal(-0.5), 0, dlqr.Continuous{DiscountRate: beta}, nil, mat.Diagonal(1)
		}
	}
	for name, c := range map[string]struct {
		change         func(p *dlqr.Problem)
		mean, variance float64
	}{
		// x² has the mean 4/3 and the covariance 2 (4/3)² 4⁻ᵏ at lag k.
		"the long run": {func(p *dlqr.Problem) { p.A, p.Gamma = mat.Diagonal(0.5), 1 }, 4.0 / 3, 160.0 / 27},
		// x² is 0, 0 or 9 at each step.
		"a skew": {func(p *dlqr.Problem) { p.Gamma, p.Noise = 1, skewed }, 3, 18},
		// w is the sum of two uniforms, with E w⁴ = 2·9/5 + 6.
		"two inputs": {func(p *dlqr.Problem) {
			p.Gamma, p.Noise, p.Sigma, p.G = 1, dlqr.Uniform{}, nil, mat.Wrap(1, 2, []float64{1, 1})
		}, 2, 5.6},
		// x² has the mean 1 and the covariance 2 e^(−|t|).
		"the continuous long run": {continuous(0), 1, 4},
		// E x² = 1 + 8 e^(−t), and P = ½, so the variance is ∫ e^(−2t) E x² dt.
		"a continuous discount": {continuous(1), 5, 19.0 / 6},
	} {
		p := scalar()
		c.change(p)
		figures, err := oracle.Evaluate(p, mat.Diagonal(0), dlqr.Objective{}, 0)
		if err != nil || figures.Mean != c.mean || figures.Variance != c.variance {
			t.Errorf("%s: %+v, %v, want %v and %v", name, figures.Evaluation, err, c.mean, c.variance)
		}
	}
}

// The companion form of (z − pole)ⁿ has powers that grow by up to 17 decades
// before they die. Elimination takes no powers.
func TestEvaluateIsRightOnCompanionForms(t *testing.T) {
	for n, pole := range map[int]float64{4: 1 - 0x1p-13, 6: 1 - 0x1p-8, 8: 1 - 0x1p-6, 13: 1 - 0x1p-4} {
		a, coefficients := mat.New(n, n), make([]float64, n+1)
		coefficients[0] = 1
		for i := range n {
			for j := n; j > 0; j-- {
				coefficients[j] -= pole * coefficients[j-1]
			}
			if i > 0 {
				a.Set(i, i-1, 1)
			}
		}
		for j, c := range coefficients[1:] {
			a.Set(0, j, -c)
		}
		identity := mat.Identity(n)
		p := &dlqr.Problem{A: a, B: mat.New(n, 1), Q: identity, R: mat.Identity(1), Gamma: 1, Sigma: identity}
		figures, err := oracle.Evaluate(p, mat.New(1, n), dlqr.Objective{}, 0)
		cost, costErr := oracle.Cost(a, identity, 1)
		if err = errors.Join(err, costErr); err != nil {
			t.Fatalf("order %d: %v", n, err)
		}
		if math.Abs(figures.Mean/cost.Trace()-1) > 1e-15 {
			t.Errorf("order %d: the mean is %g, want %g", n, figures.Mean, cost.Trace())
		}
	}
}

// However it is sampled, ẋ = −a x + w has the variance 1/2a, and x² the correlation e^(−2a·t).
func TestSamplingIsRightAtEveryStiffness(t *testing.T) {
	for _, rate := range []float64{0x1p-40, 1, 0x1p40, 0x1p300} {
		p := scalar()
		p.A, p.Gamma, p.Time, p.Sigma, p.W = mat.Diagonal(-rate), 1, dlqr.Sampled{DT: 0.5}, nil, mat.Diagonal(1)
		mean := 1 / (2 * rate)
		figures, err := oracle.Evaluate(p, mat.Diagonal(0), dlqr.Objective{}, 0)
		if variance := 2 * mean * mean / math.Tanh(rate/2); err != nil || figures.Mean != mean || oracle.RelativeGap(figures.Variance, variance) > 1e-15 {
			t.Errorf("rate %v: %+v, %v, want %v and %v", rate, figures.Evaluation, err, mean, variance)
		}
	}
}
