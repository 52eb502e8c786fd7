package opt

import (
	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// A regulator proposes starts: LQR gains, for the problem's weights or for made-up
// ones. It shares its memory with the evaluator and the optimiser.
type regulator struct {
	problem *dlqr.Problem
	riccati *dlqr.Riccati
	moved   dlqr.Problem // the plant with its edge moved, and the weights in use
	gain    *mat.Dense   // on the whole state
	cost    *mat.Dense
	failure dlqr.ModeError

	units  units // in memory of their own
	fitted bool  // they are those of the problem as it stands
}

// weightDecades is how far a random weight may lie either side of its usual value.
const weightDecades = 2

// init leaves the units to its caller.
func (r *regulator) init(arena *mat.Arena, p *dlqr.Problem) {
	n, m := p.B.Rows, p.B.Cols
	r.problem, r.riccati, r.gain, r.cost = p, dlqr.NewRiccatiIn(arena, n, m), arena.Matrix(m, n), arena.Matrix(n, n)
	initPlant(&r.moved, arena, n, m)
}

func initPlant(p *dlqr.Problem, arena *mat.Arena, n, m int) {
	p.A, p.B, p.Q, p.R = arena.Matrix(n, n), arena.Matrix(n, m), arena.Matrix(n, n), arena.Matrix(m, m)
}

func (r *regulator) naturalUnits() *units {
	if !r.fitted {
		r.units.fit(r.problem)
		r.fitted = true
	}
	return &r.units
}

// plain sets the gain to the problem's own LQR gain.
func (r *regulator) plain() error { return r.riccati.Solve(r.gain, r.cost, r.problem) }

// under sets the gain to the one of least undiscounted cost with every pole under
// edge. There is one once every mode has a cost, so extra times a natural weight
// is added to each state's. More of it moves the poles further in.
func (r *regulator) under(edge, extra float64) error {
	p, moved := r.problem, &r.moved
	// The cost of a state at which it is worth an input that cancels it.
	push := square(p.B.NormMax())
	weight := extra * orOne(max(p.R.NormMax()/push, p.Q.NormMax()))
	moved.N = p.N
	moved.Q.Copy(p.Q)
	moved.R.Copy(p.R)
	moved.Q.AddDiagonal(weight)
	if clockOf(p).allowsFreeInputs() {
		moved.R.AddDiagonal(1e-6 * weight * push)
	}
	return r.solve(edge)
}

// redraw follows under, and solves again for diagonal weights that the dice scatter
// about its own. Each state's gains a share of its cost to go, whatever its unit.
func (r *regulator) redraw(edge float64, d *dice) error {
	r.moved.N = nil
	scatterDiagonal(r.moved.Q, r.cost, 1e-2*d.factor(2*weightDecades), d)
	scatterDiagonal(r.moved.R, r.moved.R, 0, d)
	return r.solve(edge)
}

// solve names a hidden mode as one of the problem's own plant.
func (r *regulator) solve(edge float64) error {
	c := clockOf(r.problem)
	c.moveEdge(&r.moved, r.problem, edge)
	err := r.riccati.Solve(r.gain, r.cost, &r.moved)
	if mode := modeOf(err); mode != nil {
		r.failure = dlqr.ModeError{Kind: mode.Kind, Eigenvalue: c.restore(mode.Eigenvalue, edge)}
		return &r.failure
	}
	return err
}

func modeOf(err error) *dlqr.ModeError {
	mode, _ := err.(*dlqr.ModeError) //nolint:errorlint // it is not wrapped, and errors.As allocates
	return mode
}

// scatterDiagonal keeps dst's diagonal alone, adds a share of more's, and scatters each entry.
func scatterDiagonal(dst, more *mat.Dense, share float64, d *dice) {
	for i := range dst.Rows {
		row := dst.Row(i)
		entry := max(row[i]+share*more.At(i, i), 0)
		clear(row)
		row[i] = entry * d.factor(weightDecades)
	}
}
