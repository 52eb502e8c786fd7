package opt

import (
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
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

	// Mu is the barrier's weight μ. 0 means 1e-5 times the mean at the start, or
	// no barrier where rounding would swamp it. The Result says which.
	Mu float64

	// NoBarrier asks for μ = 0. Every iterate is still inside the radius, so the
	// solve stalls if the minimum is not.
	NoBarrier bool

	// Radius is what every pole must stay inside. It is at most 1, and 0 means 1.
	Radius float64

	// Decay takes the place of Radius in continuous time: every pole must stay left of −Decay.
	Decay float64

	// Starts is the least number of starts to try. At 0 there are more than one only where they are needed.
	Starts int

	// Start is the gain to start from, such as the last Result's. If it is nil,
	// or not inside the radius, the start is the LQR gain. If that is not inside
	// either, it is the LQR gain for γ = 1/radius², with more on Q's diagonal if
	// need be.
	Start *mat.Dense

	// MaxIterations limits the steps. 0 means 5,000.
	MaxIterations int

	// Tolerance says when to stop. For Newton it bounds the squared gradient, in
	// the norm of the inverse curvature, relative to J_μ; that is free of units,
	// and 0 means 1e-13. For GradientDescent it is the paper's ε, which bounds the
	// gradient's Frobenius norm, and 0 means 1e-6.
	Tolerance float64

	// LineSearch is used by GradientDescent.
	LineSearch LineSearch

	// Watch, unless nil, is shown the start and every later iterate. The solve
	// stops if it returns false.
	Watch func(Step) bool
}

// A LineSearch has the parameters of Algorithm 1's backtracking. From η = First
// it multiplies η by Shrink until J_μ(K − η∇) ≤ J_μ(K) − Decrease·η‖∇‖².
type LineSearch struct {
	First    float64 // η₀ > 0; 0 means 1
	Shrink   float64 // β, above 0 and at most 0.999; 0 means 0.5
	Decrease float64 // τ, between 0 and 1; 0 means 1e-4
}

const (
	defaultMuShare         = 1e-5
	defaultIterations      = 5000
	defaultNewtonTolerance = 1e-13
	defaultDescentEpsilon  = 1e-6
)

var (
	errMethod     = &mat.Error{Kind: mat.ErrRange, Text: "the method must be Newton or GradientDescent"}
	errMuConflict = &mat.Error{Kind: mat.ErrRange, Text: "mu must be 0 with NoBarrier"}
	errIterations = &mat.Error{Kind: mat.ErrRange, Text: "the iteration limit must not be negative"}
	errTolerance  = &mat.Error{Kind: mat.ErrRange, Text: "the tolerance must be a finite number, and not negative"}
	errLineSearch = &mat.Error{Kind: mat.ErrRange, Text: "the line search needs a finite First above 0, a Shrink in (0, 0.999] and a Decrease in (0, 1)"}
)

// withDefaults fills in every default but μ's, which depends on the start.
func (o Options) withDefaults() Options {
	o.Radius = orDefault(o.Radius, 1)
	if o.MaxIterations == 0 {
		o.MaxIterations = defaultIterations
	}
	if o.Method == GradientDescent {
		o.Tolerance = orDefault(o.Tolerance, defaultDescentEpsilon)
	}
	o.Tolerance = orDefault(o.Tolerance, defaultNewtonTolerance)
	search := o.LineSearch
	o.LineSearch = LineSearch{orDefault(search.First, 1), orDefault(search.Shrink, 0.5), orDefault(search.Decrease, 1e-4)}
	return o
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
	case !isPositive(o.Tolerance):
		return errTolerance
	case !(isPositive(search.First) && search.Shrink > 0 && search.Shrink <= 0.999 && search.Decrease > 0 && search.Decrease < 1):
		return errLineSearch
	}
	return dlqr.Objective{Alpha: alpha, Mu: o.Mu, Radius: o.Radius}.Validate()
}

func orDefault(value, fallback float64) float64 {
	if value == 0 {
		return fallback
	}
	return value
}

// isPositive reports whether x is above 0 and finite.
func isPositive(x float64) bool { return x > 0 && x <= math.MaxFloat64 }
