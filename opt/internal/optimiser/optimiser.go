package optimiser

import (
	"math"

	"example.com/mvlqr/mat"
)

// An Optimiser holds the memory for matrices K of one shape. It keeps nothing there
// from one run to the next, and does not allocate.
type Optimiser struct {
	Value     // at the iterate
	Steps int // taken by the last run

	// The end of the last stage that the last run solved and left behind, and its share.
	// That is 0 if there was none.
	Solved      *mat.Dense
	SolvedShare float64

	function Function
	goal     Goal
	err      error // why the run cannot go on

	k, gradient, trial *mat.Dense
	model              quadratic

	share, width float64 // in force
	radius       float64 // of the trust region, in the metric and over √J
}

// New returns an Optimiser for a rows×cols K. If it is patterned, every Goal has a Pattern. lent
// is square scratch, which the Optimiser may use between its calls of a Function.
func New(arena *mat.Arena, rows, cols int, patterned bool, lent *mat.Dense) *Optimiser {
	o := &Optimiser{Solved: arena.Matrix(rows, cols), trial: arena.Matrix(rows, cols)}
	o.model.init(arena, rows, cols, patterned, lent)
	o.gradient = o.model.gradient // which measure carries into the metric, in place
	return o
}

// Run minimises from k, where f must stand, and leaves the last iterate in k.
func (o *Optimiser) Run(f Function, k *mat.Dense, goal *Goal) (end End, err error) {
	o.function, o.k, o.goal = f, k, *goal
	o.Steps, o.SolvedShare, o.radius, o.share = 0, 0, 0, max(goal.FirstShare, goal.LastShare)
	if goal.Width > 0 {
		o.width = goal.Width
	}
	if o.renew(); goal.Descent != nil {
		end = o.descend(goal.Descent)
	} else {
		end = o.follow()
	}
	return end, o.err
}

// Spare returns two matrices of K's shape, which a Function may use in Visit and between runs.
func (o *Optimiser) Spare() (a, b *mat.Dense) { return o.trial, o.model.move }

// scale is what changes are judged against. J + μ·barrier will not do, for a barrier can
// have any offset.
func (o *Optimiser) scale() float64 { return o.Exact + o.goal.Mu }

// mu returns the barrier's weight in a stage of the given share.
func (o *Optimiser) mu(share float64) float64 { return max(share*o.Exact, o.goal.Mu) }

// noise is the change in J + μ·barrier that rounding can make, on an ill-conditioned plant.
func (o *Optimiser) noise() float64 {
	return noiseShare * (o.scale() + o.mu(o.share)*math.Abs(o.Barrier))
}

// gainOf returns by how much v is below the iterate.
func (o *Optimiser) gainOf(v Value) float64 {
	return o.Objective - v.Objective + o.mu(o.share)*(o.Barrier-v.Barrier)
}

// accept makes the trial, where the function stands, the iterate. It reports whether to go on.
func (o *Optimiser) accept(v Value, stepSize float64) bool {
	o.k.Copy(o.trial)
	o.Value = v
	o.Steps++
	return o.function.Visit(o.k, v, stepSize)
}

func (o *Optimiser) renew() { o.Value, o.err = o.function.Renew(o.width) }

// comeBack puts the function at the iterate again.
func (o *Optimiser) comeBack() {
	if o.err == nil {
		o.Value, o.err = o.function.Evaluate(o.k)
	}
}

// setTrial sets the trial to the iterate plus size·direction.
func (o *Optimiser) setTrial(size float64, direction *mat.Dense) {
	o.trial.Copy(o.k)
	o.trial.AddScaled(size, direction)
}
