package optimiser

import "slices"

// maxLevelSteps is how many steps in a row may leave J_μ as it was. Once the
// decrease asked for is below rounding, such a step passes the line search. A
// few still shrink the gradient, and many only wander.
const maxLevelSteps = 50

// A LineSearch has the η₀, β and τ of the paper's backtracking.
type LineSearch struct{ First, Shrink, Decrease float64 }

// descend is the paper's Algorithm 1: while ‖∇J_μ‖ > ε, backtrack along −∇J_μ.
func (o *Optimiser) descend(line *LineSearch) End {
	for levelSteps := 0; levelSteps < maxLevelSteps; {
		switch o.differentiate(o.goal.Mu); {
		case o.err != nil:
			return Stalled
		case o.gradient.NormFrobenius() <= o.goal.Tolerance:
			return Converged
		case o.Steps >= o.goal.Steps:
			return OutOfSteps
		}
		v, eta := o.backtrack(line)
		if eta == 0 {
			break
		}
		if levelSteps++; o.penalized(v) < o.penalized(o.Value) {
			levelSteps = 0
		}
		if !o.accept(v, eta) {
			return Stopped
		}
	}
	o.comeBack()
	o.goal.Tolerance = 0 // that was for the gradient
	return o.judgeStall(true)
}

func (o *Optimiser) penalized(v Value) float64 { return v.Objective + o.goal.Mu*v.Barrier }

// backtrack leaves the trial at the first η = η₀βʲ for which
//
//	J_μ(K − η∇) ≤ J_μ(K) − τη‖∇‖²,
//
// and returns η. J_μ is infinite beyond the barrier. It returns 0 if the step
// vanishes beside K, or leaves the range of normal numbers, first.
func (o *Optimiser) backtrack(line *LineSearch) (Value, float64) {
	const smallestNormal = 0x1p-1022
	norm := o.gradient.NormFrobenius()
	for eta := line.First; eta >= smallestNormal; eta *= line.Shrink {
		if o.setTrial(-eta, o.gradient); slices.Equal(o.trial.Data, o.k.Data) {
			break
		}
		goal := o.penalized(o.Value) - line.Decrease*eta*norm*norm
		if v, err := o.function.Evaluate(o.trial); err == nil && o.penalized(v) <= goal {
			return v, eta
		}
	}
	return Value{}, 0
}
