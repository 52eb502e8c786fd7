package oracle_test

import (
	"errors"
	"fmt"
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
