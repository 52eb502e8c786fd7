package dlqr

import (
	"math"

	"example.com/mvlqr/dlqr/internal/law"
	"example.com/mvlqr/mat"
)

// ErrBreakdown is the error for a theta at which the LEQG objective is infinite.
var ErrBreakdown = law.ErrBreakdown

var errTheta = &mat.Error{Kind: mat.ErrRange, Text: "theta must be a finite number, and not negative"}

// An LEQG evaluates the linear-exponential-quadratic-Gaussian objective of a
// static gain, and its gradient:
//
//	(2/θ) log E exp(θG/2) = mean + (θ/4)·variance + O(θ²).
//
// The noise must be [Gaussian], [Biased] or not, and the start known or a
// [GaussianStart]. Its methods do not allocate. It must not be used by two
// goroutines at once.
type LEQG struct {
	loop  *gaussianLoop
	slope *mat.Dense // R K C + Nᵀ, in the loop's frame
	law   *law.LEQG
	err   error // why there is no gradient to take
}

// NewLEQG returns an LEQG for p, or the error of [Problem.Validate]. A noise or
// start that it cannot serve is an [errors.ErrUnsupported]. It keeps p, and
// each Evaluate reads it anew.
func NewLEQG(p *Problem) (*LEQG, error) { return NewLEQGIn(nil, p) }

// NewLEQGIn is [NewLEQG] with [LEQGMemory] float64s taken from arena.
func NewLEQGIn(arena *mat.Arena, p *Problem) (*LEQG, error) {
	if err := checkGaussian(arena, p, LEQGMemory); err != nil {
		return nil, err
	}
	l := newLEQG(arena, p)
	if err := l.loop.load(); err != nil {
		return nil, err
	}
	return l, nil
}

// LEQGMemory returns how many float64s [NewLEQGIn] takes: about 150 n², and
// 26 n² more for a Gaussian start. It is 0 if the shapes of A and B are wrong.
func LEQGMemory(p *Problem) int {
	if p.regulatorShape() != nil {
		return 0
	}
	return mat.Measure(func(arena *mat.Arena) { newLEQG(arena, p) })
}

func newLEQG(arena *mat.Arena, p *Problem) *LEQG {
	l := &LEQG{loop: new(gaussianLoop), err: errNoGain}
	l.loop.init(arena, p, newLawLoop(arena, p), func(a *mat.Arena) {
		l.slope, l.law = a.Matrix(l.loop.m, l.loop.shape.Size), law.NewLEQG(a, l.loop.data)
	})
	return l
}

// Evaluate returns the objective of u = K x for the given θ ≥ 0. At θ = 0 it is
// the mean. The loop need not be stable. The error is [ErrInfiniteCost] if even
// the mean is infinite, and [ErrBreakdown] if θ is too large for this gain.
func (l *LEQG) Evaluate(k *mat.Dense, theta float64) (value float64, err error) {
	value, l.err = l.evaluate(k, theta)
	return value, l.err
}

func (l *LEQG) evaluate(k *mat.Dense, theta float64) (float64, error) {
	if !(theta >= 0) || math.IsInf(theta, 1) {
		return 0, errTheta
	}
	if err := l.loop.closeLoop(k); err != nil {
		return 0, err
	}
	l.loop.loop.StageCost(l.loop.data.StageCost, l.slope)
	l.loop.carry()
	return l.law.Evaluate(theta)
}

// Gradient stores in dst, which has K's shape, the derivative of the objective
// with respect to K at the last Evaluate. If that failed, it returns its error.
func (l *LEQG) Gradient(dst *mat.Dense) error {
	if l.err != nil {
		return l.err
	}
	stageCost, loop, err := l.law.Derivatives()
	if err != nil {
		return err
	}
	if l.loop.loop.GainDerivative(dst, l.slope, stageCost, loop); !dst.IsFinite() {
		return law.ErrLEQGOverflow
	}
	return nil
}
