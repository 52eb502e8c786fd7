package moments

import (
	"math"

	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A worstStart has X = Σ wᵢ xᵢ xᵢᵀ, which gives the average of the vertices'
// objectives Jᵢ under the weights w. These lie in the unit simplex, and maximise
//
//	Σ wᵢ Jᵢ − (δ/2) ‖w − λ‖².
//
// With δ = 0 all the weight is on the worst vertex. With δ > 0 this is the
// augmented Lagrangian of the minimax problem, and has no kinks.
type worstStart struct {
	loop   *loop.Loop
	states *mat.Dense // the vertices, in the frame

	means, stateTerms []float64 // of each vertex
	values            []float64 // Jᵢ, less the noise term that all share
	worst             int

	weights, centre []float64 // w and λ
	width           float64   // δ

	changes    []float64  // scratch
	form, rows *mat.Dense // scratch
}

// NewWorstStart returns the Start that is the worst of the model's Starts.
func NewWorstStart(arena *mat.Arena, l *loop.Loop, s *model.Shape) Start {
	each := func() []float64 { return arena.Vector(s.Starts) }
	return &worstStart{
		loop:  l,
		means: each(), stateTerms: each(), values: each(), weights: each(), centre: each(), changes: each(),
		form: arena.Matrix(s.Size, s.Size), rows: arena.Matrix(s.Starts, s.Size),
	}
}

func (s *worstStart) setMoment(x, states, p, omega, sigma *mat.Dense, alpha float64) {
	s.states = states
	s.evaluateVertices(p, omega, sigma, alpha)
	s.chooseWeights()
	s.combine(x, s.weights)
}

// evaluateVertices finds each vertex's figures, at one quadratic form each:
//
//	mean = ⟨P, x xᵀ + bΣ⟩,    state term = ⟨4γ² Fᵀcost(Ω, γ²) F, x xᵀ + cΣ⟩.
func (s *worstStart) evaluateVertices(p, omega, sigma *mat.Dense, alpha float64) {
	f, r := s.loop.Frame, &s.loop.Rates
	s.quadraticForms(s.means, p, r.B*mat.Dot(p, sigma))

	y := f.Square[0]
	y.SetScaled(4*r.Onward, omega)
	f.SolveCost(y, r.Variance)
	f.Backward(s.form, y)
	s.quadraticForms(s.stateTerms, s.form, r.C*mat.Dot(s.form, sigma))

	s.worst = 0
	for i := range s.values {
		s.values[i] = s.means[i] + alpha*s.stateTerms[i]
		if !model.IsFinite(s.values[i]) {
			f.Note(errCostOverflow)
			s.values[i] = 0 // a NaN would outlive this evaluation, through smooth
		}
		if s.values[i] > s.values[s.worst] {
			s.worst = i
		}
	}
}

// chooseWeights sets w to the point of the simplex nearest to λ + J/δ.
func (s *worstStart) chooseWeights() {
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

func (s *worstStart) amend(v *Figures, _ *mat.Dense) (penalty float64) {
	v.Vertex = s.worst
	for i := 0; i < len(s.weights) && s.width > 0; i++ {
		penalty += s.width / 2 * (s.weights[i] - s.centre[i]) * (s.weights[i] - s.centre[i])
	}
	return penalty
}

func (s *worstStart) asSet() set { return s }

func (*worstStart) addAdjoint(_, _ *mat.Dense, _ float64) {}

func (s *worstStart) moveTo(v *Figures, i int) {
	v.Vertex, v.Mean, v.StateTerm = i, s.means[i], s.stateTerms[i]
}

// varyMoment lets the positive weights follow J̇ᵢ/δ, less its average over them.
// The form behind Jᵢ is P + Y − Step·4αΩ, by Y's equation.
func (s *worstStart) varyMoment(dP, dY, dOmega *mat.Dense) *mat.Dense {
	if s.width == 0 {
		return nil
	}
	s.form.Copy(dP)
	s.form.AddScaled(1, dY)
	s.form.AddScaled(-s.loop.Rates.Step, dOmega)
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
	s.combine(s.form, s.changes)
	return s.form
}

func (s *worstStart) smooth(width float64) (gap float64) {
	for i, w := range s.weights {
		gap += w * (s.values[s.worst] - s.values[i])
	}
	copy(s.centre, s.weights)
	s.width = width
	return gap
}

func (s *worstStart) reset() {
	clear(s.values)
	clear(s.weights)
	clear(s.centre)
}

// quadraticForms sets dst[i] = xᵢᵀM xᵢ + constant.
func (s *worstStart) quadraticForms(dst []float64, m *mat.Dense, constant float64) {
	mat.Mul(s.rows, s.states, m)
	for i := range dst {
		form, mx := 0.0, s.rows.Row(i)
		for j, x := range s.states.Row(i) {
			form += x * mx[j]
		}
		dst[i] = form + constant
	}
}

// combine sets dst = Σ wᵢ xᵢ xᵢᵀ.
func (s *worstStart) combine(dst *mat.Dense, w []float64) {
	for i, weight := range w {
		scaled := s.rows.Row(i)
		for j, x := range s.states.Row(i) {
			scaled[j] = weight * x
		}
	}
	mat.MulAtBSym(dst, s.states, s.rows)
}
