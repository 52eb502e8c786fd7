package audit

import (
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/mat"
)

// checkInvariances evaluates problems that must have the same figures. cost is P, or nil.
func (a *auditor) checkInvariances(cost *mat.Dense) {
	const factor = 3.7
	a.compare(Check{Name: "scaled cost", Limit: Tolerance}, oracle.WithCostScaled(a.pinned, factor), a.k, factor)

	n := a.problem.A.Rows
	units, inverse := mat.New(n, n), mat.New(n, n)
	for i := range n {
		unit := math.Pow(4, 2*a.random.Float64()-1)
		units.Set(i, i, unit)
		inverse.Set(i, i, 1/unit)
	}
	a.compareIn(Check{Name: "change of units", Limit: Tolerance}, units, inverse)

	check := Check{Name: "change of coordinates", Limit: Tolerance}
	switch {
	case a.noiseFollowsTheAxes():
		a.skip("this law of noise depends on the coordinates", check)
	case cost == nil:
		a.recordRounded(check, math.Inf(1))
	default:
		t, inverse := a.randomReflection(cost)
		a.compareIn(check, t, inverse)
	}
}

// noiseFollowsTheAxes reports whether the noise's law is tied to the states' coordinates.
func (a *auditor) noiseFollowsTheAxes() bool {
	switch law, _ := oracle.Law(a.problem.Noise); law.(type) {
	case dlqr.Gaussian, dlqr.StudentT, *dlqr.Recording:
		return false
	}
	return a.problem.G == nil && a.problem.W == nil
}

// randomReflection returns T = H D and its inverse. D gives each state the unit
// in which it costs 1, so that the reflection H mixes like with like. States that
// cost nothing are left alone.
func (a *auditor) randomReflection(cost *mat.Dense) (t, inverse *mat.Dense) {
	n := a.problem.A.Rows
	normal, units := mat.New(1, n), make([]float64, n)
	for i := range units {
		if units[i] = 1; cost.At(i, i) > 0 {
			units[i], normal.Data[i] = math.Sqrt(cost.At(i, i)), a.random.NormFloat64()
		}
	}
	t, inverse = mat.Identity(n), mat.New(n, n)
	if length := mat.Dot(normal, normal); length > 0 {
		mat.AddMulAtB(t, -2/length, normal, normal)
	}
	for i := range n {
		for j, h := range t.Row(i) {
			t.Set(i, j, h*units[j])
			inverse.Set(j, i, h/units[j])
		}
	}
	return t, inverse
}

func (a *auditor) compareIn(check Check, t, inverse *mat.Dense) {
	p, k, err := oracle.InCoordinates(a.pinned, a.k, t, inverse)
	if err != nil {
		a.fail(check)
		return
	}
	a.compare(check, p, k, 1)
}

// compare evaluates a problem whose cost is factor times the audited one's.
func (a *auditor) compare(check Check, p *dlqr.Problem, k *mat.Dense, factor float64) {
	figures, err := refined(p, k)
	if err != nil {
		a.recordRounded(check, math.Inf(1))
		return
	}
	a.recordRounded(check, max(oracle.RelativeGap(figures.Mean/factor, a.claim.Mean),
		oracle.RelativeGap(figures.Variance/factor/factor, a.claim.Variance)))
}

func refined(p *dlqr.Problem, k *mat.Dense) (dlqr.Evaluation, error) {
	evaluator, err := dlqr.NewEvaluator(p)
	if err != nil {
		return dlqr.Evaluation{}, err
	}
	if _, err := evaluator.Evaluate(k, dlqr.Objective{}); err != nil {
		return dlqr.Evaluation{}, err
	}
	figures, _, err := evaluator.Refine()
	return figures, err
}
