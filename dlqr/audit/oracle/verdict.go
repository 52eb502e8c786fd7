package oracle

import (
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// The scores under which a claim passes.
const (
	// SamplingLimit is in standard errors. A right value fails it about once in
	// a million trials, and somewhat more often where the cost has a heavy tail.
	SamplingLimit = 5
	// DerivativeLimit is in units of the difference quotient's uncertainty.
	DerivativeLimit = 20
)

// SamplingScores returns by how many standard errors a claimed mean and variance
// miss a simulation's. A little is added to each standard error for the end of
// the horizon and for rounding, which are all that is left where there is no noise.
func SamplingScores(mean, variance float64, s dlqr.Statistics) (ofMean, ofVariance float64) {
	const cutOff = 1e-7
	return ratio(math.Abs(mean-s.Mean), s.MeanError+cutOff*math.Abs(s.Mean)),
		ratio(math.Abs(variance-s.Variance), s.VarianceError+cutOff*s.Variance+eps*s.Mean*s.Mean)
}

// DerivativeScore returns by how many times its uncertainty the result of
// [Derivative] misses a claimed f′(0). The claim is granted a relative error of its
// own, of 10⁻⁹ or the given rounding. It is not ok if f gave no estimate.
func DerivativeScore(claim, rounding float64, f func(t float64) (float64, error)) (score float64, ok bool) {
	derivative, uncertainty := differentiate(f, 8*eps) // f adds its argument to numbers of order 1
	return ratio(math.Abs(claim-derivative), uncertainty+max(rounding, 1e-9)*math.Abs(derivative)), !math.IsInf(uncertainty, 1)
}

// RelativeGap returns |got − want|/|want|. It is 0 if they are equal, and never NaN.
func RelativeGap(got, want float64) float64 { return ratio(math.Abs(got-want), math.Abs(want)) }

// GradientError returns the error of a claimed gradient, relative to GradientSize.
func (f Figures) GradientError(claim *mat.Dense) float64 {
	return ratio(difference(claim, f.Gradient).NormFrobenius(), f.GradientSize)
}

// ratio returns gap/size, with 0 for no gap at all and +Inf in place of NaN.
func ratio(gap, size float64) float64 {
	if gap == 0 {
		return 0
	}
	if r := gap / size; !math.IsNaN(r) {
		return r
	}
	return math.Inf(1)
}
