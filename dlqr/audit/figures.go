package audit

import (
	"context"
	"errors"
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/dlqr/montecarlo"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// The sizes beyond which a check is skipped. Each is some 20 s of one core.
const (
	maxDifferenceSize = 400 // states of the whole loop, or inputs, for finite differences
	maxSimulated      = 2e9 // steps of one state or input, over all runs
)

// barrierRounding returns the relative error in the barrier's derivatives that
// comes of merely rounding A + B K, which moves a pole by about nε, or in
// continuous time by that share of the fastest. It matters only for a pole within
// 10⁻⁸ or so of the barrier.
func (a *auditor) barrierRounding() float64 {
	if a.objective.Mu == 0 {
		return 0
	}
	shift := float64(a.problem.A.Rows) * 0x1p-52
	if _, continuous := a.problem.DiscountRate(); continuous {
		f := a.closed
		balanced := mat.New(f.Rows, f.Rows)
		schur.NewBalancer(f.Rows).Balance(balanced, f)
		shift *= balanced.NormMax()
	}
	return shift / a.claim.Slack
}

// checkDerivatives compares the gradient and a Hessian product with finite
// differences along one random direction.
func (a *auditor) checkDerivatives() {
	ofGradient := Check{Name: "finite differences, gradient", Limit: oracle.DerivativeLimit}
	ofHessian := Check{Name: "finite differences, Hessian", Limit: oracle.DerivativeLimit}
	if max(a.k.Rows, oracle.States(a.problem)) > maxDifferenceSize {
		a.skip(tooSlow, ofGradient, ofHessian)
		return
	}
	evaluator, err := dlqr.NewEvaluator(a.pinned)
	if err != nil {
		a.fail(ofGradient, ofHessian)
		return
	}
	k, gradient, across := a.k.Clone(), a.k.Clone(), a.randomDirection()
	objective := func(t float64) (float64, error) {
		k.Copy(a.k)
		k.AddScaled(t, a.direction)
		figures, err := evaluator.Evaluate(k, a.objective)
		return figures.Penalized, err
	}
	// A slope's rounding errors are of the objective's order, even where it is
	// near 0. Adding the objective lets the step control know.
	slope := func(t float64) (float64, error) {
		_, err := objective(t)
		err = errors.Join(err, evaluator.Gradient(gradient))
		return a.claim.Penalized + mat.Dot(gradient, across), err
	}
	// At an optimum the slope is 0, and no error is small beside it. It is judged beside
	// what it would be a step away, by adding a line of that slope to the objective.
	away := 0.0
	for i := range a.k.Rows {
		for j, d := range a.direction.Row(i) {
			away += math.Abs(d * a.curvature.At(i, j))
		}
	}
	tilted := func(t float64) (float64, error) {
		value, err := objective(t)
		return value + away*t, err
	}
	a.checkDerivative(ofGradient, mat.Dot(a.gradient, a.direction)+away, tilted, func() bool { return a.passed(wideGradient) })
	a.checkDerivative(ofHessian, mat.Dot(a.curvature, across), slope, a.confirmsCurvature)
}

// checkDerivative lets the 256-bit oracle settle a disagreement, as differences lose digits too.
func (a *auditor) checkDerivative(check Check, claim float64, f func(float64) (float64, error), confirmed func() bool) {
	switch score, ok := oracle.DerivativeScore(claim, a.barrierRounding(), f); {
	case !ok:
		a.skip("the gain is too near to where the objective is infinite", check)
	case score > check.Limit && confirmed():
		a.skip(illConditioned, check)
	default:
		a.record(check, score)
	}
}

// randomDirection returns a change of the gain that is as large as the gain,
// row by row and column by column, and that keeps its pattern.
func (a *auditor) randomDirection() *mat.Dense {
	d, whole := mat.New(a.k.Rows, a.k.Cols), a.k.NormFrobenius()
	for j := range d.Cols {
		column := a.k.View(0, j, d.Rows, 1)
		share := column.NormFrobenius() / whole
		for i := range d.Rows {
			row, size := a.k.View(i, 0, 1, d.Cols), 1.0
			if whole > 0 {
				size = row.NormFrobenius() * share
			}
			d.Set(i, j, size*a.random.NormFloat64())
		}
	}
	return oracle.Masked(d, a.problem.Pattern())
}

// checkSampling compares the mean and variance with a simulation of the plant.
func (a *auditor) checkSampling() {
	const mostRuns, leastDOF = 100_000, 12
	ofMean := Check{Name: sampledMean, Limit: oracle.SamplingLimit}
	ofVariance := Check{Name: sampledVariance, Limit: oracle.SamplingLimit}
	work, fewestRuns, err := a.planRuns()
	if errors.Is(err, dlqr.ErrHorizon) || fewestRuns*work > maxSimulated {
		a.skip(tooSlow, ofMean, ofVariance)
		return
	}
	runs := min(max(maxSimulated/20/work, fewestRuns), mostRuns)
	result, err := montecarlo.Run(context.Background(), a.pinned, a.k, montecarlo.Options{Runs: int(runs), Seed: a.random.Uint64()})
	if err != nil {
		a.skip(err.Error(), ofMean, ofVariance)
		return
	}
	mean, variance := oracle.SamplingScores(a.claim.Mean, a.claim.Variance, result.Statistics)
	a.record(ofMean, mean)
	law, _ := oracle.Law(a.problem.Noise)
	if student, ok := law.(dlqr.StudentT); ok && student.DOF < leastDOF {
		a.skip("with under 12 degrees of freedom, its standard error is unreliable or infinite", ofVariance)
		return
	}
	a.record(ofVariance, variance)
}

// planRuns returns the time of one simulated run, in units of one random number's,
// and how many runs make the standard errors reliable. The long run needs fewer,
// as its costs are averages and nearly Gaussian.
func (a *auditor) planRuns() (work, fewestRuns float64, err error) {
	simulator, err := dlqr.NewSimulator(a.pinned)
	if err == nil {
		err = simulator.SetGain(a.k)
	}
	if err != nil {
		return 1, 1, err
	}
	if fewestRuns = 10_000; simulator.BurnIn() > 0 {
		fewestRuns = 2_000
	}
	const productsPerDraw = 32
	size := float64(a.k.Rows + oracle.States(a.problem))
	return float64(simulator.Horizon()) * (size + size*size/productsPerDraw), fewestRuns, nil
}
