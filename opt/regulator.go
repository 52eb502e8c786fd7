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
	r.problem, r.riccati, r.gain, r.cost = p, dlqr.NewRoughRiccatiIn(arena, n, m), arena.Matrix(m, n), arena.Matrix(n, n)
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
	moved.Q.Copy(p.Q)
	moved.R.Copy(p.R)
	if moved.N = p.N; extra > 0 {
		u := r.naturalUnits()
		weight := extra * r.naturalWeight(u)
		addWeights(moved.Q, weight, u.states, nil, 0)
		addWeights(moved.R, extra*weight, u.inputs, nil, 0)
	}
	return r.solve(edge)
}

// drawn is under for diagonal weights, which the dice scatter about the problem's.
func (r *regulator) drawn(edge float64, d *dice) error {
	p, moved, u := r.problem, &r.moved, r.naturalUnits()
	moved.N = nil
	weight := 1e-2 * d.factor(3*weightDecades) * r.naturalWeight(u)
	scatterDiagonal(moved.Q, p.Q, d)
	scatterDiagonal(moved.R, p.R, d)
	addWeights(moved.Q, weight, u.states, d, weightDecades)
	addWeights(moved.R, 1e-6*weight, u.inputs, nil, 0)
	return r.solve(edge)
}

// naturalWeight returns the cost of a unit of state at which it is worth the input
// that cancels it, or the problem's own cost of one if that is more.
func (r *regulator) naturalWeight(u *units) (weight float64) {
	for j, unit := range u.inputs {
		weight = max(weight, r.problem.R.At(j, j)*unit*unit)
	}
	for i, unit := range u.states {
		weight = max(weight, r.problem.Q.At(i, i)*unit*unit)
	}
	return orOne(weight)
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

// addWeights adds weight/unit² to each diagonal entry, scattered by d unless that is nil.
func addWeights(dst *mat.Dense, weight float64, units []float64, d *dice, decades float64) {
	for i, unit := range units {
		entry := weight / (unit * unit)
		if d != nil {
			entry *= d.factor(decades)
		}
		dst.Set(i, i, dst.At(i, i)+entry)
	}
}

func scatterDiagonal(dst, src *mat.Dense, d *dice) {
	dst.Zero()
	for i := range src.Rows {
		dst.Set(i, i, max(src.At(i, i), 0)*d.factor(weightDecades))
	}
}
