package compute

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/analysis"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/internal/words"
)

// A limit is what a file asks of the poles that K moves.
type limit struct {
	decay           float64 // per step, or in continuous time per unit of time; 0 asks only for stability
	inside, outside string  // where that puts a pole, as in "inside radius 0.9"
	tighten         string  // how to ask for more
}

func limitOf(d *job.Document, o dlqr.Objective) limit {
	l := limit{decay: o.Decay, tighten: "raise --decay"}
	switch {
	case d.Continuous && o.Decay == 0:
		l.inside, l.outside = "in the left half-plane", "outside the left half-plane"
	case d.Continuous:
		l.inside, l.outside = fmt.Sprintf("left of %g", -o.Decay), fmt.Sprintf("right of %g, the limit that decay sets", -o.Decay)
	case d.Decay != nil:
		radius := fmt.Sprintf("radius %s (decay %g)", words.Radius(o.Radius), *d.Decay)
		l.decay, l.inside, l.outside = -math.Log(o.Radius), "inside "+radius, "outside "+radius
	default:
		radius := fmt.Sprintf("radius %g", o.Radius)
		l = limit{-math.Log(o.Radius), "inside " + radius, "outside " + radius, "lower --radius"}
	}
	return l
}

// isLimited reports whether a search holds this pole to the limit.
func isLimited(p analysis.Pole) bool { return !p.Filter && !p.Noise }

// admits reports whether the loop's poles are within the limit.
func (l limit) admits(loop *closedLoop) bool {
	poles := loop.Poles()
	return !slices.ContainsFunc(poles, func(p analysis.Pole) bool { return isLimited(p) && p.Decay <= l.decay }) && (loop.Stable() || l.decay < 0)
}

// caution says what is wrong with the poles of the named gain, or is empty.
func (l limit) caution(gain string, loop *closedLoop) string {
	switch {
	case loop.Stabilises() && loop.slowestMoved().Decay <= l.decay:
		return gain + " leaves a pole " + l.outside
	case loop.Stabilises() && loop.leastDecay() < -1e-5: // rounding moves a ramp's poles less
		return gain + " cannot keep " + loop.undrivenMode() + " from growing, as no input drives it"
	case loop.Stabilises():
		return ""
	}
	fault := gain + " does not stabilise the plant"
	if loop.isFragile() {
		fault = gain + " is not sure to stabilise the plant"
	}
	if l.decay != 0 && !l.admits(loop) {
		fault += ", and leaves a pole " + l.outside
	}
	return fault + ": " + instability(loop)
}

// instability says how a loop that has a finite cost fails to be stable.
func instability(loop *closedLoop) string {
	switch {
	case loop.isFragile():
		return "its poles are stable, but so sensitive in these coordinates that the last digits of A, B and K could change that"
	case loop.leastDecay() < -1e-12 && loop.subject.LongRun():
		return "a mode grows"
	case loop.leastDecay() < -1e-12:
		return "a discounted cost tolerates slow growth"
	}
	return "to within rounding a pole lies on the edge of stability, so its mode does not die"
}

// isFragile reports whether a loop that is not called stable has all its poles well inside.
func (l *closedLoop) isFragile() bool { return !l.Stable() && l.leastDecay() > 1e-6 }

// leastDecay returns that of the slowest pole, in continuous time as a share of the fastest one's rate.
func (l *closedLoop) leastDecay() float64 {
	poles := l.Poles()
	if l.behaviour.Abscissa.Exists() {
		return poles[0].Decay / cmplx.Abs(poles[len(poles)-1].Value)
	}
	return poles[0].Decay
}

// signHint is for a user's gain that leaves a pole beyond the limit. It returns a clause to end
// a sentence with, which is empty unless −k has every pole within it.
func signHint(j *job.Job, k *mat.Dense) string {
	negated := k.Clone()
	negated.Scale(-1)
	if loop, err := closeLoop(j.Document, j.Problem, negated, polesOnly); err != nil || !limitOf(j.Document, j.Objective).admits(loop) {
		return ""
	}
	return "; if it is for u = −K x, as in most toolboxes, negate it"
}
