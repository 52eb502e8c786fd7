package dlqr

import (
	"math"

	"example.com/mvlqr/mat"
)

// WorstStart puts x[0] wherever in a polytope the objective is largest. That is
// at a vertex, for the objective is a convex quadratic in x[0]. The problem's
// X0 is not used.
type WorstStart struct {
	Vertices *mat.Dense // one to a row
}

var inputVertices = newInput("x0_set", "a matrix with at least one row, and a column for each state")

func (w WorstStart) layout() startLayout {
	if w.Vertices == nil {
		return startLayout{}
	}
	return startLayout{vertices: max(w.Vertices.Rows, 0)}
}

func (w WorstStart) validate(p *Problem, _ *mat.Dense) error {
	return inputVertices.check(w.Vertices, w.layout().vertices, p.A.Rows)
}

func (w WorstStart) newState(arena *mat.Arena, e *Evaluator) startState {
	count, size := w.layout().vertices, e.loop.size
	return &worstState{
		knownState: knownState{e, arena.Matrix(count, size)},
		means:      arena.Vector(count), stateTerms: arena.Vector(count), values: arena.Vector(count),
		weights: arena.Vector(count), centre: arena.Vector(count), changes: arena.Vector(count),
		form: arena.Matrix(size, size), half: arena.Matrix(size, size), rows: arena.Matrix(count, size),
	}
}

func (w WorstStart) matrix() *mat.Dense { return w.Vertices }

// A worstState has X = Σ wᵢ xᵢ xᵢᵀ, which gives the average of the vertices'
// objectives Jᵢ under the weights w. These lie in the unit simplex, and maximise
//
//	Σ wᵢ Jᵢ − (δ/2) ‖w − λ‖².
//
// With δ = 0 all the weight is on the worst vertex. With δ > 0 this is the
// augmented Lagrangian of the minimax problem, and has no kinks.
type worstState struct {
	knownState
	means, stateTerms []float64 // of each vertex
	values            []float64 // Jᵢ, less the noise term that all share
	worst             int

	weights, centre []float64 // w and λ
	width           float64   // δ

	changes          []float64  // scratch
	form, half, rows *mat.Dense // scratch
}

func (s *worstState) setMoment(x *mat.Dense) {
	s.e.loop.carryStates(s.states, s.e.loop.problem.Start.matrix())
	s.evaluateVertices()
	s.chooseWeights()
	s.combine(x, s.weights)
}

// evaluateVertices finds each vertex's figures, at one quadratic form each:
//
//	mean = ⟨P, x xᵀ + bΣ⟩,    state term = ⟨4γ² Tᵀcost(Ω, γ²) T, x xᵀ + cΣ⟩.
func (s *worstState) evaluateVertices() {
	e, loop := s.e, s.e.loop
	b, c := loop.discountSums()
	s.quadraticForms(s.means, e.mean.cost, b*mat.Dot(e.mean.cost, loop.sigma))

	loop.solveCost(s.form, e.omega, e.state.s)
	mat.Mul(s.half, s.form, loop.t)
	mat.MulSym(s.form, loop.tT, s.half)
	s.form.Scale(4 * e.state.s)
	s.quadraticForms(s.stateTerms, s.form, c*mat.Dot(s.form, loop.sigma))

	s.worst = 0
	for i := range s.values {
		s.values[i] = s.means[i] + e.objective.Alpha*s.stateTerms[i]
		if !isFinite(s.values[i]) {
			loop.note(errCostOverflow)
			s.values[i] = 0 // a NaN would outlive this evaluation, through Smooth
		}
		if s.values[i] > s.values[s.worst] {
			s.worst = i
		}
	}
}

// chooseWeights sets w to the point of the simplex nearest to λ + J/δ.
func (s *worstState) chooseWeights() {
	if s.width == 0 {
		clear(s.weights)
		s.weights[s.worst] = 1
		return
	}
	for i, value := range s.values {
		s.weights[i] = s.centre[i] + (value-s.values[s.worst])/s.width
	}
	projectOnSimplex(s.weights)
}

// projectOnSimplex lowers all of w by the one level that makes its positive
// entries sum to 1, and clears the others. Each pass of Michelot's method drops
// an entry, or is the last.
func projectOnSimplex(w []float64) {
	level := math.Inf(-1)
	for range len(w) + 1 {
		sum, count := 0.0, 0.0
		for _, v := range w {
			if v > level {
				sum, count = sum+v, count+1
			}
		}
		next := (sum - 1) / count
		if !(next > level) {
			break
		}
		level = next
	}
	for i, v := range w {
		w[i] = max(v-level, 0)
	}
}

func (s *worstState) amend(v *Evaluation) {
	v.Vertex = s.worst
	for i, w := range s.weights {
		v.Objective -= s.width / 2 * (w - s.centre[i]) * (w - s.centre[i])
	}
}

// varyMoment lets the positive weights follow J̇ᵢ/δ, less its average over them.
// As Y = 4αΩ + γ² TᵀY T, the form behind Jᵢ is P + Y − 4αΩ.
func (s *worstState) varyMoment(dx *mat.Dense) {
	if s.width == 0 {
		dx.Zero()
		return
	}
	e := s.e
	s.form.Copy(e.mean.dCost)
	s.form.AddScaled(1, e.state.dCost)
	s.form.AddScaled(-4*e.objective.Alpha, e.dOmega)
	s.quadraticForms(s.changes, s.form, 0)
	sum, count := 0.0, 0.0
	for i, w := range s.weights {
		if w > 0 {
			sum, count = sum+s.changes[i], count+1
		}
	}
	for i, w := range s.weights {
		if s.changes[i] = (s.changes[i] - sum/count) / s.width; w == 0 {
			s.changes[i] = 0
		}
	}
	s.combine(dx, s.changes)
}

func (s *worstState) smooth(width float64) (gap float64) {
	for i, w := range s.weights {
		gap += w * (s.values[s.worst] - s.values[i])
	}
	copy(s.centre, s.weights)
	s.width = width
	return gap
}

func (s *worstState) atVertex(i int) Evaluation {
	if i < 0 || i >= len(s.values) {
		panic(badVertex)
	}
	v := s.e.figures
	v.Vertex, v.Mean, v.StateTerm = i, s.means[i], s.stateTerms[i]
	v.addUp(s.e.objective.Alpha)
	v.Penalized = v.Objective + s.e.barrier.value
	return v
}

// quadraticForms sets dst[i] = xᵢᵀM xᵢ + constant.
func (s *worstState) quadraticForms(dst []float64, m *mat.Dense, constant float64) {
	mat.Mul(s.rows, s.states, m)
	for i := range dst {
		x, mx := rowOf(s.states.Row(i)), rowOf(s.rows.Row(i))
		dst[i] = mat.Dot(&x, &mx) + constant
	}
}

// combine sets dst = Σ wᵢ xᵢ xᵢᵀ.
func (s *worstState) combine(dst *mat.Dense, w []float64) {
	for i, weight := range w {
		x, scaled := rowOf(s.states.Row(i)), rowOf(s.rows.Row(i))
		scaled.SetScaled(weight, &x)
	}
	mat.MulAtBSym(dst, s.states, s.rows)
}
