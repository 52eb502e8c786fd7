package opt

import (
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/optimiser"
)

// A starter finds gains with every pole under the edge. After each success k is
// such a gain, and the landscape stands there.
type starter struct {
	problem   *dlqr.Problem
	evaluator *dlqr.Evaluator
	landscape landscape
	optimiser *optimiser.Optimiser
	k         *mat.Dense

	regulator regulator
	structure structure // nil unless the gain acts on outputs or has a pattern

	clock clock
	edge  float64
	mu    float64 // a start's barrier must be finite for this weight

	// The roots of the states' costs to go, under a solve's first LQR gain, and the
	// largest of them over the least. That is 0 until they are set.
	scales []float64
	spread float64

	dice  dice
	least float64 // the least reach of the gains that were tried
}

// A structure adapts the starts to a gain that no Riccati equation gives.
type structure interface {
	// project sets the starter's k to the nearest gain to the regulator's.
	project()

	// pursue takes the error of standing at k, and goes on until it stands well
	// under the edge. With persist it tries other gains too.
	pursue(err error, persist bool) error

	checkStart(k *mat.Dense) error
	schurForms() int
}

// A start whose slack is under doubtfulSlack of the span may owe it to rounding.
const doubtfulSlack = 1e-7

// aim sets the edge of the gains that follow.
func (st *starter) aim(alpha, edge float64) {
	st.edge, st.landscape.objective = edge, st.clock.objective(alpha, edge)
}

// stand evaluates k.
func (st *starter) stand() error {
	st.landscape.Smooth(0)
	_, err := st.landscape.Evaluate(st.k, st.mu)
	if err == nil || isOutside(err) {
		st.least = min(st.least, st.edge-st.landscape.figures.Slack)
	}
	return err
}

// resume is stand after the evaluator's memory has been lent out.
func (st *starter) resume() error {
	if err := st.evaluator.Reload(); err != nil {
		return err
	}
	return st.stand()
}

// adopt stands at the regulator's gain, or the nearest of the right structure.
func (st *starter) adopt() error {
	if st.spread == 0 {
		st.setScales(st.regulator.cost)
	}
	if st.structure == nil {
		st.k.Copy(st.regulator.gain)
	} else {
		st.structure.project()
	}
	return st.resume()
}

func (st *starter) setScales(cost *mat.Dense) {
	const leastShare = 1e-15 // for a state that has no cost to go
	largest := orOne(math.Sqrt(cost.NormMax()))
	for i := range st.scales {
		st.scales[i] = max(math.Sqrt(math.Abs(cost.At(i, i))), leastShare*largest)
		st.spread = max(st.spread, largest/st.scales[i])
	}
}

// isDoubtful reports whether the landscape stands so near the edge that a mode which no gain moves may lie on it.
func (st *starter) isDoubtful() bool {
	return st.landscape.figures.Slack < doubtfulSlack*st.clock.span(st.edge, st.problem.A.NormMax())
}

// fromLQR stands at the problem's own LQR gain.
func (st *starter) fromLQR() error {
	if err := st.regulator.plain(); err != nil {
		return err
	}
	return st.adopt()
}

// fromOwn stands at the LQR gain, or if that is beyond the edge at one that is not.
func (st *starter) fromOwn() error {
	if st.fromLQR() == nil {
		return nil
	}
	return st.fromEdge()
}

// confirm stands at k again, unless a mode that no input reaches is on or beyond the edge.
func (st *starter) confirm() error {
	if err := st.regulator.under(st.edge, 1e-2); isKind(err, dlqr.ErrNotStabilizable) {
		return err
	}
	return st.settle(st.resume(), true)
}

func (st *starter) settle(err error, persist bool) error {
	if st.structure == nil {
		return err
	}
	return st.structure.pursue(err, persist)
}

// fromEdge stands at an LQR gain for the edge, or at what the structure makes of it.
func (st *starter) fromEdge() (err error) {
	for _, extra := range [...]float64{0, 1e-6, 1e-2} {
		if err = st.regulator.under(st.edge, extra); isKind(err, dlqr.ErrNotStabilizable) {
			return err
		}
		if err == nil {
			if err = st.adopt(); err == nil || st.structure != nil {
				break
			}
		}
	}
	return st.settle(err, true)
}

// fromDice stands at an LQR gain for random weights, or at what the structure makes of it.
func (st *starter) fromDice() error {
	err := st.regulator.under(st.edge, 0)
	if err != nil {
		err = st.regulator.under(st.edge, 1e-6)
	}
	if err == nil {
		err = st.regulator.redraw(st.edge, &st.dice)
	}
	if err != nil {
		return err
	}
	return st.settle(st.adopt(), false)
}

// forms returns the Schur forms computed since construction.
func (st *starter) forms() int {
	if st.structure != nil {
		return st.evaluator.SchurForms() + st.structure.schurForms()
	}
	return st.evaluator.SchurForms()
}

// maxWork is what a solve may spend on starts that were not asked for. Work is
// counted, not timed, so that results repeat. Its unit is roughly a nanosecond.
const maxWork = 5e8

// productWork is that of one Hessian product, with its share of the Lanczos process.
//
//go:noinline
func (st *starter) productWork() float64 {
	size := float64(st.problem.B.Rows + 8)
	return size*size*size + 30*float64(len(st.k.Data))
}

// work returns all that the optimiser has done since construction.
func (st *starter) work() float64 { return float64(st.optimiser.Effort()) * st.productWork() }

func (st *starter) effortFor(work float64) int { return int(min(work/st.productWork(), 1<<29)) + 1 }
