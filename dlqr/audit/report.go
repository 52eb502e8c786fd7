package audit

import "slices"

// Tolerance is the relative error at which a comparison of two values fails: an
// audit asks for six right digits.
const Tolerance = 1e-6

// A Report is the outcome of an audit.
type Report struct {
	Checks []Check // those on another of the Plants have its name, and a colon, before their own
	Digits Digits

	// These are for the equation P − γFᵀP F = Q_K, or its twin in continuous time,
	// from [lyap.Estimator]. With a designed filter F is A + B K.
	Condition  float64 // (1 + γ‖F‖²)/separation, or (2‖F‖ + β)/separation, in the Frobenius norm
	ErrorBound float64 // on P's relative error; +Inf where no digit is sure
}

// Digits counts right decimal digits, from 0 to 16, by the 256-bit oracle. They
// are NaN where that was skipped.
//
// The gradient is the sum of two parts that cancel at an optimum, and its digits
// are counted from the first digit of the larger part.
type Digits struct {
	Mean, Variance, Gradient float64
}

// A Check is one oracle's verdict.
type Check struct {
	Name         string
	Value, Limit float64 // it passes if Value ≤ Limit
	Skipped      string  // why it was not made, in which case Value is NaN; otherwise empty
}

// Passed reports whether the check found no fault. One that was skipped found none.
func (c Check) Passed() bool { return c.Skipped != "" || c.Value <= c.Limit }

// Passed reports whether some check was made, and none found a fault.
func (r Report) Passed() bool {
	return slices.ContainsFunc(r.Checks, func(c Check) bool { return c.Skipped == "" }) &&
		!slices.ContainsFunc(r.Checks, func(c Check) bool { return !c.Passed() })
}

// Complete reports whether both main oracles judged the mean and the variance: the
// 256-bit arithmetic and the simulation. They alone share nothing with the kernel,
// so without them a pass shows little more than that it agrees with itself.
func (r Report) Complete() bool { return r.made(wideMean, wideVariance, sampledMean, sampledVariance) }

// The checks of the main oracles.
const (
	wideMean, wideVariance       = "256-bit mean", "256-bit variance"
	sampledMean, sampledVariance = "Monte Carlo mean", "Monte Carlo variance"
	wideGradient                 = "256-bit gradient"
)

// passed reports whether the named check was made, and found no fault.
func (r Report) passed(name string) bool {
	return slices.ContainsFunc(r.Checks, func(c Check) bool { return c.Name == name && c.Skipped == "" && c.Passed() })
}

func (r Report) made(names ...string) bool {
	for _, name := range names {
		if !slices.ContainsFunc(r.Checks, func(c Check) bool { return c.Name == name && c.Skipped == "" }) {
			return false
		}
	}
	return true
}
