package audit

import (
	"cmp"
	"context"
	"errors"
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/dlqr/montecarlo"
	"example.com/mvlqr/mat"
)

// The sizes beyond which a check is skipped. Each is some 20 s of one core.
const (
	maxWideSize       = 72      // states or inputs, for the 256-bit oracle
	maxWideEntries    = 250_000 // in a recording; fewer for over 20 states
	maxDifferenceSize = 400     // states or inputs, for finite differences
	maxSimulated      = 2e9     // steps of one state or input, over all runs
)

// checkPrecision compares the claims with the 256-bit oracle's.
func (a *auditor) checkPrecision() {
	checks := []Check{
		{Name: "256-bit mean", Limit: Tolerance}, {Name: "256-bit variance", Limit: Tolerance},
		{Name: "256-bit objective", Limit: Tolerance}, {Name: "256-bit gradient", Limit: max(Tolerance, a.barrierRounding())},
	}
	size, recording := max(a.k.Rows, a.k.Cols), a.recording()
	if size > maxWideSize || recording != nil && float64(len(recording.Samples().Data))*max(1, float64(size)/20) > maxWideEntries {
		a.skip(tooSlow, checks...)
		return
	}
	exact, err := oracle.Evaluate(a.problem, a.k, a.objective, a.claim.Vertex)
	switch {
	case errors.Is(err, errors.ErrUnsupported):
		a.skip(err.Error(), checks...)
		return
	case err != nil: // the cost or the barrier is in truth infinite
		a.fail(checks...)
		a.Digits = Digits{}
		return
	}
	mean, variance := oracle.RelativeGap(a.claim.Mean, exact.Mean), oracle.RelativeGap(a.claim.Variance, exact.Variance)
	objective := max(oracle.RelativeGap(a.claim.Objective, exact.Worst), oracle.RelativeGap(a.claim.Penalized, exact.Penalized))
	gradient := exact.GradientError(a.gradient)
	for i, value := range []float64{mean, variance, objective, gradient} {
		a.record(checks[i], value)
	}
	a.Digits = Digits{digits(mean), digits(variance), digits(gradient)}
}

// barrierRounding returns the relative error in the barrier's derivatives that
// comes of merely rounding A + B K, which moves a pole by about nε. It matters
// only for a pole within 10⁻⁸ or so of the radius.
func (a *auditor) barrierRounding() float64 {
	if a.objective.Mu == 0 {
		return 0
	}
	return float64(a.k.Cols) * 0x1p-52 / (cmp.Or(a.objective.Radius, 1) - a.claim.SpectralRadius)
}

func digits(relativeError float64) float64 {
	return min(max(math.Floor(-math.Log10(relativeError)), 0), 16)
}

// recording returns the noise's recording, or nil if it has none.
func (a *auditor) recording() *dlqr.Recording {
	law, _ := oracle.Law(a.problem.Noise)
	recording, _ := law.(*dlqr.Recording)
	return recording
}

// checkDerivatives compares the gradient and a Hessian product with finite
// differences along one random direction.
func (a *auditor) checkDerivatives() {
	ofGradient := Check{Name: "finite differences, gradient", Limit: oracle.DerivativeLimit}
	ofHessian := Check{Name: "finite differences, Hessian", Limit: oracle.DerivativeLimit}
	if max(a.k.Rows, a.k.Cols) > maxDifferenceSize {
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
	a.checkDerivative(ofGradient, mat.Dot(a.gradient, a.direction), objective)
	a.checkDerivative(ofHessian, mat.Dot(a.curvature, across), slope)
}

func (a *auditor) checkDerivative(check Check, claim float64, f func(float64) (float64, error)) {
	if score, ok := oracle.DerivativeScore(claim, a.barrierRounding(), f); ok {
		a.record(check, score)
	} else {
		a.skip("the gain is too near to where the objective is infinite", check)
	}
}

// randomDirection returns a change of the gain that is as large as the gain,
// row by row and column by column.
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
	return d
}

// checkSampling compares the mean and variance with a simulation of the plant.
func (a *auditor) checkSampling() {
	const fewestRuns, mostRuns, leastDOF = 10_000, 100_000, 12
	ofMean := Check{Name: "Monte Carlo mean", Limit: oracle.SamplingLimit}
	ofVariance := Check{Name: "Monte Carlo variance", Limit: oracle.SamplingLimit}
	work, err := a.workPerRun()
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

// workPerRun returns the time of one simulated run, in units of one random number's.
func (a *auditor) workPerRun() (float64, error) {
	simulator, err := dlqr.NewSimulator(a.pinned)
	if err == nil {
		err = simulator.SetGain(a.k)
	}
	if err != nil {
		return 1, err
	}
	const productsPerDraw = 32
	size := float64(a.k.Rows + a.k.Cols)
	return float64(simulator.Horizon()) * (size + size*size/productsPerDraw), nil
}
