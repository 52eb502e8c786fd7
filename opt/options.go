package opt

import (
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/optimiser"
	"example.com/mvlqr/opt/internal/search"
)

// A Method is an algorithm that minimises J_μ.
type Method int

const (
	// Newton is a trust-region Newton method on exact Hessian products.
	Newton Method = iota

	// GradientDescent is the paper's Algorithm 1. It is here to reproduce the
	// paper, and is too slow to converge on most real plants.
	GradientDescent
)

// Options control a solve. The zero value serves.
type Options struct {
	Method Method

	// Mu is the weight μ of the paper's barrier, which depends on the states' units. At 0
	// Newton's method uses a barrier of its own, which does not, and the Result's Mu is 0.
	// GradientDescent then takes 1e-5 times the mean at the solver's own start.
	Mu float64

	// NoBarrier asks for μ = 0. Every iterate is still inside the radius, so the
	// solve stalls if the minimum is not.
	NoBarrier bool

	// Radius is what every pole must stay inside, and 0 means 1. With a discount it
	// may exceed 1, up to 1/√γ, to admit a pole that no input moves.
	Radius float64

	// Decay takes the place of Radius in continuous time: every pole must stay left
	// of −Decay. With a discount rate β it may be negative, down to −β/2.
	Decay float64

	// Start is a gain to start from, such as the last Result's. If it is nil, or not inside
	// the radius, the start is the LQR gain, or failing that one that the solver finds.
	Start *mat.Dense

	// Starts is the least number of starts to try. More are tried, with a fixed
	// seed, where the first is slow or the barrier holds it back, unless Starts is 1.
	Starts int

	// MaxIterations stops a solve after so many steps of all its starts, and changes nothing
	// before that. 0 means 40,000 for each start that is asked for, or 5,000 for GradientDescent.
	// The exception is a retune, with a Start and a limit under 100. That goes straight for its
	// lightest barrier, and tries no other start unasked.
	MaxIterations int

	// Tolerance says when to stop. For Newton it bounds what a further step would gain,
	// relative to J, and 0 means 1e-13. For GradientDescent it is the paper's ε, which bounds the
	// gradient's Frobenius norm, and 0 means 1e-6.
	Tolerance float64

	// LineSearch is used by GradientDescent.
	LineSearch LineSearch

	// Watch, unless nil, is shown the start and every later iterate. The solve
	// stops if it returns false.
	Watch func(Step) bool

	// Parallel, unless nil, is to call do once for each job from 0 to jobs−1, on any goroutines,
	// and return when all are done. [Frontier] then solves its points through it, and calls Watch
	// from those goroutines. The results do not depend on it.
	Parallel func(jobs int, do func(job int))
}

// A LineSearch has the parameters of Algorithm 1's backtracking. From η = First
// it multiplies η by Shrink until J_μ(K − η∇) ≤ J_μ(K) − Decrease·η‖∇‖².
type LineSearch struct {
	First    float64 // η₀ > 0; 0 means 1
	Shrink   float64 // β, above 0 and at most 0.999; 0 means 0.5
	Decrease float64 // τ, between 0 and 1; 0 means 1e-4
}

const (
	epsilon = 0x1p-52

	retuneSteps            = 100
	defaultIterations      = 40000
	defaultDescentSteps    = 5000
	descentMuShare         = 1e-5
	defaultNewtonTolerance = 1e-13
	defaultDescentEpsilon  = 1e-6
)

var (
	errMethod     = &mat.Error{Kind: mat.ErrRange, Text: "the method must be Newton or GradientDescent"}
	errMuConflict = &mat.Error{Kind: mat.ErrRange, Text: "mu must be 0 with NoBarrier"}
	errIterations = &mat.Error{Kind: mat.ErrRange, Text: "the iteration limit must not be negative"}
	errStarts     = &mat.Error{Kind: mat.ErrRange, Text: "the number of starts must not be negative"}
	errTolerance  = &mat.Error{Kind: mat.ErrRange, Text: "the tolerance must be a finite number, and not negative"}
	errLineSearch = &mat.Error{Kind: mat.ErrRange, Text: "the line search needs a finite First above 0, a Shrink in (0, 0.999] and a Decrease in (0, 1)"}
)

// setDefaults fills in every default but μ's.
func (o *Options) setDefaults() {
	if o.MaxIterations == 0 {
		if o.MaxIterations = defaultIterations; o.Method == GradientDescent {
			o.MaxIterations = defaultDescentSteps
		}
		o.MaxIterations *= min(max(o.Starts, 1), math.MaxInt32/defaultIterations)
	}
	if o.Method == GradientDescent {
		o.Tolerance = orDefault(o.Tolerance, defaultDescentEpsilon)
	}
	o.Tolerance = orDefault(o.Tolerance, defaultNewtonTolerance)
	search := o.LineSearch
	o.LineSearch = LineSearch{orDefault(search.First, 1), orDefault(search.Shrink, 0.5), orDefault(search.Decrease, 1e-4)}
}

// validate checks options that have their defaults, together with α.
func (o *Options) validate(alpha float64) error {
	search := o.LineSearch
	switch {
	case o.Method != Newton && o.Method != GradientDescent:
		return errMethod
	case o.NoBarrier && o.Mu != 0:
		return errMuConflict
	case o.MaxIterations < 0:
		return errIterations
	case o.Starts < 0:
		return errStarts
	case !isPositive(o.Tolerance):
		return errTolerance
	case !(isPositive(search.First) && search.Shrink > 0 && search.Shrink <= 0.999 && search.Decrease > 0 && search.Decrease < 1):
		return errLineSearch
	}
	return dlqr.Objective{Alpha: alpha, Mu: o.Mu, Radius: o.Radius, Decay: o.Decay}.Validate()
}

// goal returns what o asks of the search, but for the edge and the watcher. It points into o.
func (o *Options) goal(alpha float64) search.Goal {
	retune := o.Start != nil && o.MaxIterations < retuneSteps
	goal := search.Goal{
		Alpha: alpha, Paper: o.Mu > 0 || o.NoBarrier, Mu: o.Mu, Steps: o.MaxIterations, Tolerance: o.Tolerance,
		Start: o.Start, Starts: o.Starts, Near: retune, Retune: retune,
	}
	if o.Method == GradientDescent {
		goal.Descent, goal.Near = (*optimiser.LineSearch)(&o.LineSearch), o.Start != nil
	}
	return goal
}

func orDefault(value, fallback float64) float64 {
	if value == 0 {
		return fallback
	}
	return value
}

// isPositive reports whether x is above 0 and finite.
func isPositive(x float64) bool { return x > 0 && x <= math.MaxFloat64 }
