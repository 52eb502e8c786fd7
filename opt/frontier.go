package opt

import (
	"math"

	"example.com/mvlqr/dlqr"
)

// A Point is the solve for one α of a sweep. If Err is not nil, only Alpha is set.
type Point struct {
	Result
	Err error
}

// Frontier solves for each α in turn, starting from the last gain found, and so
// traces the least variance that each mean allows. All points have one μ. A point
// that fails does not end the sweep, but one that o.Watch stops is the last.
func Frontier(p *dlqr.Problem, alphas []float64, o Options) []Point {
	points := make([]Point, 0, len(alphas))
	s, invalid := NewSolver(p)
	for _, alpha := range alphas {
		point := Point{Err: invalid}
		if invalid == nil {
			point.Result, point.Err = s.Solve(alpha, o)
		}
		if point.Alpha = alpha; point.Err == nil {
			point.K = point.K.Clone()
			o.Start, o.Mu, o.NoBarrier = point.K, point.Mu, point.Mu == 0
		}
		if points = append(points, point); point.Status == Stopped {
			break
		}
	}
	return points
}

// SuggestAlphas returns a sweep that suits p: 0, and then a 1-2-5 series over four
// decades around the α at which mean and variance weigh the same at the start.
// If the cost has no variance there, it is 0 alone.
func SuggestAlphas(p *dlqr.Problem) ([]float64, error) {
	start, err := MeanVariance(p, 0, Options{NoBarrier: true, Watch: func(Step) bool { return false }})
	if err != nil {
		return nil, err
	}
	alphas := []float64{0}
	even := start.Mean / start.Variance
	if !(even > 1e-300 && even < 1e300) {
		return alphas, nil
	}
	middle := int(math.Round(math.Log10(even)))
	for decade := middle - 2; decade < middle+2; decade++ {
		alphas = append(alphas, timesPowerOfTen(1, decade), timesPowerOfTen(2, decade), timesPowerOfTen(5, decade))
	}
	return append(alphas, timesPowerOfTen(1, middle+2)), nil
}

// timesPowerOfTen divides for a negative power, so that the result prints as a round number.
func timesPowerOfTen(digit float64, power int) float64 {
	if power < 0 {
		return digit / math.Pow10(-power)
	}
	return digit * math.Pow10(power)
}
