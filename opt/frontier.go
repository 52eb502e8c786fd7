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

// Frontier solves for each α in turn, starting from the last gain found, and so
// traces the least variance that each mean allows. Where one point's gain turns
// out to beat another's at that one's α, it solves that point again from there.
// Without o.Mu each point has the μ that the solver chooses, which as a rule is the
// same. A point that fails does not end the sweep, but one that o.Watch stops is the last.
func Frontier(p *dlqr.Problem, alphas []float64, o Options) []Point {
	points := make([]Point, 0, len(alphas))
	s, invalid := NewSolver(p)
	for _, alpha := range alphas {
		point := Point{Result{Alpha: alpha}, invalid}
		if invalid == nil {
			point = pointOf(alpha, s.Solve, o)
		}
		if points = append(points, point); point.Status == Stopped {
			return points
		}
		if point.Err == nil {
			o.Start = point.K
		}
	}
	for pass := 0; pass < maxMendings && invalid == nil && s.mend(points, o); pass++ {
	}
	return points
}

const maxMendings = 4

func pointOf(alpha float64, solve func(float64, Options) (Result, error), o Options) Point {
	r, err := solve(alpha, o)
	if r.Alpha = alpha; err == nil {
		r.K = r.K.Clone()
	}
	return Point{r, err}
}

// mend solves each beaten point again, from the last to the first, and reports whether to go over them once more.
func (s *Solver) mend(points []Point, o Options) (improved bool) {
	o.Starts = 1
	for i := len(points) - 1; i >= 0; i-- {
		old := &points[i]
		if o.Start = rivalOf(old, points); o.Start == nil {
			continue
		}
		fresh := pointOf(old.Alpha, s.creep, o)
		if fresh.Status == Stopped {
			return false
		}
		fresh.Iterations, fresh.Evaluations = fresh.Iterations+old.Iterations, fresh.Evaluations+old.Evaluations
		if fresh.Err == nil && fresh.isStationary() && (!old.isStationary() || fresh.Objective < old.Objective*(1-visibleLead/2)) {
			fresh.Restarted, fresh.Starts = old.Restarted, old.Starts+1
			*old, improved = fresh, true
		}
	}
	return improved
}

// visibleLead is the share of J by which a gain must beat a point's own.
const visibleLead = 2e-5

// rivalOf returns the gain that beats point's by most at its α, or nil.
func rivalOf(point *Point, points []Point) (k *mat.Dense) {
	least := point.Objective * (1 - visibleLead)
	for i := range points {
		if other := &points[i]; other.Err == nil && other.Vertex == point.Vertex && other.Mean+point.Alpha*other.Variance < least {
			k, least = other.K, other.Mean+point.Alpha*other.Variance
		}
	}
	return k
}

// SuggestAlphas returns a sweep that suits p: 0, and then a 1-2-5 series over four
// decades around the α at which mean and variance weigh the same at the start.
// If the cost has no variance there, it is 0 alone.
func SuggestAlphas(p *dlqr.Problem) ([]float64, error) {
	o := Options{NoBarrier: true, Watch: func(Step) bool { return false }}
	if p != nil && (p.Pattern() != nil || outputMatrix(p) != nil) { // such a start can be far from the minimum
		o = Options{Starts: 1, MaxIterations: retuneSteps}
	}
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
