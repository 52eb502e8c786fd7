package compute

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/schur"
)

func modulus(z [2]float64) float64 { return math.Hypot(z[0], z[1]) }

// eigenvalues returns those of a real Schur form, in the order of its diagonal.
func eigenvalues(t *mat.Dense) result.Spectrum {
	s := make(result.Spectrum, t.Rows)
	for i := range s {
		z := schur.Eigenvalue(t, i)
		s[i] = [2]float64{real(z), imag(z)}
	}
	return s
}

// closedLoopPoles returns the eigenvalues of A + B K, largest first.
func closedLoopPoles(p *dlqr.Problem, k *mat.Dense) (result.Spectrum, error) {
	f := p.A.Clone()
	mat.AddMul(f, 1, p.B, k)
	solver := lyap.NewSolver(f.Rows) // it balances, as the evaluator does
	if err := solver.Factor(f); err != nil {
		return nil, err
	}
	poles := eigenvalues(solver.Schur().T)
	slices.SortStableFunc(poles, func(a, b [2]float64) int { return cmp.Compare(modulus(b), modulus(a)) })
	return poles, nil
}

// caution says what is wrong with a gain of the given spectral radius, or is empty.
func caution(j *job.Job, gain string, spectralRadius float64) string {
	switch {
	case spectralRadius >= 1:
		return gain + " does not stabilise the plant: a discounted cost tolerates slow growth"
	case spectralRadius >= j.Objective.Radius:
		return fmt.Sprintf("%s leaves a pole outside radius %g", gain, j.Objective.Radius)
	}
	return ""
}

// signHint is for a user's gain that leaves a pole outside the radius. It returns a clause to end
// a sentence with, which is empty unless −k has every pole inside.
func signHint(j *job.Job, k *mat.Dense) string {
	negated := k.Clone()
	negated.Scale(-1)
	if poles, err := closedLoopPoles(j.Problem, negated); err != nil || modulus(poles[0]) >= j.Objective.Radius {
		return ""
	}
	return "; if it is for u = −K x, as in most toolboxes, negate it"
}
