package opt

import (
	"errors"
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// A Point is the solve for one α of a sweep. If Err is not nil, only Alpha is set.
type Point struct {
	Result
	Err error
}

// Frontier solves for each α, and so traces the least variance that each mean allows. Where
// one point's gain turns out to beat another's at that one's α, it solves that point again
// from there. A point that fails does not end the sweep, but one that o.Watch stops is the last.
func Frontier(p *dlqr.Problem, alphas []float64, o Options) []Point {
	points := make([]Point, len(alphas))
	if o.Parallel != nil {
		o.Parallel(len(points), func(i int) {
			s, err := newSolver(nil, p)
			points[i] = pointOf(s, err, alphas[i], &o)
		})
	}
	s, invalid := newSolver(nil, p)
	for i, alpha := range alphas {
		if o.Parallel == nil {
			points[i] = pointOf(s, invalid, alpha, &o)
		}
		if points[i].Status == Stopped {
			return points[:i+1]
		}
	}
	for pass := 0; pass < maxMendings && invalid == nil && s.mend(points, &o); pass++ {
	}
	return points
}

const maxMendings = 4

// pointOf solves for one α, given what newSolver has returned.
func pointOf(s *Solver, err error, alpha float64, o *Options) Point {
	var r Result
	if err == nil {
		r, err = s.Solve(alpha, *o)
	}
	if failure := (*StartError)(nil); errors.As(err, &failure) {
		err = failure.clone()
	}
	r.Alpha = alpha
	return Point{r.detached(), err}
}

// mend solves each beaten point again, from the last to the first, and reports whether to go over them once more.
func (s *Solver) mend(points []Point, o *Options) (improved bool) {
	for i := len(points) - 1; i >= 0; i-- {
		old := &points[i]
		start := rivalOf(old, points)
		if start == nil || s.begin(old.Alpha, o) != nil || s.runNear(old.Alpha, start) != nil {
			continue
		}
		fresh := s.keep()
		if fresh.Status == Stopped {
			return false
		}
		if fresh.LimitFactor <= 1 && fresh.WorstObjective < old.WorstObjective*(1-visibleLead/2) {
			fresh.Iterations, fresh.Evaluations = fresh.Iterations+old.Iterations, fresh.Evaluations+old.Evaluations
			fresh.Restarted, fresh.Starts = old.Restarted, old.Starts+1
			*old, improved = Point{Result: fresh.detached()}, true
		}
	}
	return improved
}

// visibleLead is the share of J by which a gain must beat a point's own.
const visibleLead = 2e-5

// rivalOf returns the gain that beats point's by most at its α, or nil.
func rivalOf(point *Point, points []Point) (k *mat.Dense) {
	least := point.WorstObjective * (1 - visibleLead)
	for _, other := range points {
		if other.Err != nil || other.Vertex != point.Vertex || other.LimitFactor > 1 {
			continue
		}
		if j := other.details.worstMean + point.Alpha*other.details.worstVariance; j < least {
			k, least = other.K, j
		}
	}
	return k
}

// SuggestAlphas returns a sweep that suits p: 0, and then a 1-2-5 series over four
// decades around the α at which mean and variance weigh the same for α = 0.
// If the cost has no variance there, it is 0 alone.
func SuggestAlphas(p *dlqr.Problem) ([]float64, error) {
	o := Options{Starts: 1, MaxIterations: retuneSteps} // a start that is not the LQR gain can be far from the minimum
	start, err := MeanVariance(p, 0, o)
	if failure := (*StartError)(nil); errors.As(err, &failure) {
		if failure.Advise(); failure.Retry {
			o.Radius, o.Decay = failure.Radius, failure.Decay
			start, err = MeanVariance(p, 0, o)
		}
	}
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
