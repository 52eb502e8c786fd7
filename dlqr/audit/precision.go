package audit

import (
	"cmp"
	"errors"
	"math"
	"strconv"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/mat"
)

// The sizes beyond which the 256-bit oracle is skipped. Each is some 20 s of one core.
const (
	maxWideSize    = 72      // states of the whole loop, or inputs
	maxWideEntries = 250_000 // in a recording; fewer for over 20 states
)

// checkPrecision compares the claims with the 256-bit oracle's.
func (a *auditor) checkPrecision() {
	checks := []Check{
		{Name: wideMean, Limit: Tolerance}, {Name: wideVariance, Limit: Tolerance},
		{Name: "256-bit objective", Limit: Tolerance}, {Name: wideGradient, Limit: max(Tolerance, a.barrierRounding())},
	}
	if _, v := a.problem.Sensors(); v != nil && a.problem.Controller == nil {
		checks = append(checks, Check{Name: "256-bit Kalman gain", Limit: Tolerance})
	}
	exact, err := a.evaluateWidely()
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
	if gradient > checks[3].Limit {
		checks[3].Limit = max(checks[3].Limit, a.gradientOfANeighbour(exact))
	}
	gaps := []float64{mean, variance, objective, gradient, a.filterError(exact.L)}
	for i, check := range checks {
		a.record(check, gaps[i])
	}
	a.Digits = Digits{digits(mean), digits(variance), digits(gradient)}
}

var errTooSlow = &mat.Error{Kind: errors.ErrUnsupported, Text: tooSlow}

// evaluateWidely returns the oracle's figures, and keeps its model if there are any.
func (a *auditor) evaluateWidely() (oracle.Figures, error) {
	size, recording := max(a.k.Rows, oracle.States(a.problem)), a.recording()
	if size > maxWideSize || recording != nil && float64(len(recording.Samples().Data))*max(1, float64(size)/20) > maxWideEntries {
		return oracle.Figures{}, errTooSlow
	}
	model, err := oracle.NewModel(a.problem, a.options.DiscountTime)
	if err != nil {
		return oracle.Figures{}, err
	}
	exact, err := model.Evaluate(a.k, a.objective, a.claim.Vertex)
	if err == nil {
		a.model = model
	}
	return exact, err
}

// gradientOfANeighbour returns how far the true gradient moves when K does in its fourteenth digit, up
// to a hundredth. A gradient that errs by less is right for a gain that no user could tell from K.
func (a *auditor) gradientOfANeighbour(exact oracle.Figures) (shift float64) {
	const draws, share, most = 2, 1e-13, 0.01
	for range draws {
		k := a.k.Clone()
		for i := range k.Data {
			k.Data[i] *= 1 + share*a.random.NormFloat64()
		}
		if moved, err := a.model.Evaluate(k, a.objective, a.claim.Vertex); err == nil {
			shift = max(shift, exact.GradientError(moved.Gradient))
		}
	}
	return min(shift, most)
}

// confirmsCurvature reports whether the 256-bit oracle agrees with the Hessian product.
func (a *auditor) confirmsCurvature() bool {
	if a.model == nil {
		return false
	}
	exact, err := a.model.HessianProduct(a.k, a.direction, a.objective, a.claim.Vertex)
	return err == nil && oracle.RelativeError(a.curvature, exact) <= Tolerance
}

// filterError returns the relative error of the kernel's Kalman gain, or +Inf if it has none.
func (a *auditor) filterError(exact *mat.Dense) float64 {
	if exact != nil {
		if l, err := dlqr.Kalman(a.problem); err == nil {
			return oracle.RelativeError(l, exact)
		}
	}
	return math.Inf(1)
}

// recording returns the noise's recording, or nil if it has none.
func (a *auditor) recording() *dlqr.Recording {
	law, _ := oracle.Law(a.problem.Noise)
	recording, _ := law.(*dlqr.Recording)
	return recording
}

// checkPlants gives each other plant the 256-bit checks, under the one controller.
func (a *auditor) checkPlants() error {
	o := dlqr.Objective{Alpha: a.objective.Alpha}
	for i, plant := range a.problem.Plants {
		p, err := a.problem.OnPlant(i, a.k)
		if err != nil {
			return err
		}
		options := Options{Seed: a.random.Uint64(), DiscountTime: a.options.DiscountTime}
		other, err := newAuditor(p, a.k, o, options)
		switch {
		case err == nil:
			other.checkPrecision()
		case errors.Is(err, dlqr.ErrInfiniteCost):
			other = &auditor{problem: p, k: a.k, objective: o, options: options}
			other.checkInfinite()
		default:
			return err
		}
		for _, c := range other.Checks {
			c.Name = cmp.Or(plant.Name, "plant "+strconv.Itoa(i+1)) + ": " + c.Name
			a.Checks = append(a.Checks, c)
		}
	}
	return nil
}

// checkInfinite checks the kernel's verdict that there are no figures.
func (a *auditor) checkInfinite() {
	check := Check{Name: wideMean, Limit: Tolerance}
	switch _, err := a.evaluateWidely(); {
	case err == nil:
		a.fail(check)
	case errors.Is(err, dlqr.ErrInfiniteCost):
		a.skip("the cost is infinite, and the oracle agrees", check)
	default:
		a.skip(err.Error(), check)
	}
}
