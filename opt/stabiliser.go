package opt

import (
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/optimiser"
)

// A stabiliser finds a start for a gain that acts on outputs or has a pattern,
// where no Riccati equation gives one. It puts the edge beyond the poles, lowers
// a mean cost that is infinite there, draws the edge in, and repeats. That cost
// has noise and weight on every state, in the plant's natural units.
type stabiliser struct {
	problem   *dlqr.Problem
	moved     dlqr.Problem // the plant with its edge moved, and that cost
	sparse    dlqr.Sparse  // its feedback, unless that acts on outputs
	noise     *mat.Dense
	evaluator *dlqr.Evaluator
	landscape landscape
	goal      optimiser.Goal
}

const (
	edgeStride    = 0.7 // of the way from the edge to the slowest pole
	maxEdgeStages = 200

	// A slack under this share of the span is taken for none.
	leastSlack = 1e-10
)

// init takes memory that may be lent out between one weigh and the next.
func (st *stabiliser) init(arena *mat.Arena, p *dlqr.Problem) {
	n, moved := p.B.Rows, &st.moved
	// The evaluator reads only shapes here. A measuring arena's matrices would not pass for any.
	st.problem, st.noise, moved.A, moved.B = p, p.A, p.A, p.B
	st.adopt()
	st.evaluator = dlqr.NewRoughEvaluatorIn(arena, moved)
	st.noise, moved.X0 = arena.Matrix(n, n), arena.Vector(n)
	initPlant(moved, arena, n, p.B.Cols)
}

// adopt takes over the problem's clock and structure. A filter moves no pole that K can.
func (st *stabiliser) adopt() {
	p, moved := st.problem, &st.moved
	moved.Time, moved.Gamma, moved.Feedback = p.Time, 1, p.Feedback
	if outputMatrix(p) == nil {
		st.sparse.Pattern, moved.Feedback = p.Pattern(), &st.sparse
	}
	clockOf(p).setNoise(moved, st.noise)
}

// weigh makes up the cost, scattered by d over so many decades.
func (st *stabiliser) weigh(u *units, d *dice, decades float64) {
	st.adopt()
	st.moved.Q.Zero()
	st.moved.R.Zero()
	st.noise.Zero()
	clear(st.moved.X0)
	addWeights(st.moved.Q, 1, u.states, d, decades)
	addWeights(st.moved.R, d.factor(decades), u.inputs, d, decades)
	for i, unit := range u.states {
		st.noise.Set(i, i, unit*unit*d.factor(decades))
	}
}

// standAt evaluates k with the cost infinite at edge, and returns the reach of its slowest pole.
func (st *stabiliser) standAt(k *mat.Dense, edge float64) (reach float64, err error) {
	c, l := clockOf(st.problem), &st.landscape
	moved := c.moveEdge(&st.moved, st.problem, edge)
	if moved != c.stable { // an objective's edge must be under the cost's own
		moved *= 1 - 1e-9
	}
	*l = landscape{evaluator: st.evaluator, objective: c.objective(0, moved)}
	if err := st.evaluator.Reload(); err != nil {
		return math.Inf(1), err
	}
	if _, err = l.Evaluate(k, 0); err != nil && !isOutside(err) {
		return math.Inf(1), err
	}
	return st.reachOf(&l.figures, edge), err
}

func (st *stabiliser) reachOf(v *dlqr.Evaluation, edge float64) float64 {
	return real(clockOf(st.problem).restore(complex(v.SpectralRadius+v.Abscissa, 0), edge))
}

// drawIn changes k until its poles are well under target, or come no nearer.
// It returns the least reach that it saw.
func (st *stabiliser) drawIn(o *optimiser.Optimiser, k *mat.Dense, target, rate float64) (least float64) {
	least, _ = st.standAt(k, target)
	edge := max(least, target) + max(0.1*rate, least-target)
	st.goal = optimiser.Goal{Direct: true, Tolerance: 1e-3, Steps: 20, Pattern: st.problem.Pattern()}
	for range maxEdgeStages {
		if _, err := st.standAt(k, edge); err != nil {
			break
		}
		if o.Run(&st.landscape, k, &st.goal) != nil {
			break
		}
		reach := st.reachOf(&st.landscape.kept, edge)
		least = min(least, reach)
		if slack := edge - reach; edge <= target || slack < 1e-4*(reach-target) || slack < leastSlack*rate {
			break
		}
		edge = max(target, edge-edgeStride*(edge-reach))
	}
	return least
}
