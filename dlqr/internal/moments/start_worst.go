package moments

import (
	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/dlqr/internal/multipliers"
	"example.com/mvlqr/mat"
)

// A worstStart has X = Σ wᵢ xᵢ xᵢᵀ, which gives the average of the vertices'
// objectives Jᵢ under the weights of their list.
type worstStart struct {
	loop   *loop.Loop
	states *mat.Dense // the vertices, in the frame

	means, stateTerms []float64        // of each vertex
	list              multipliers.List // of Jᵢ, less the noise term that all share

	changes    []float64  // scratch
	form, rows *mat.Dense // scratch
}

// NewWorstStart returns the Start that is the worst of the model's Starts.
func NewWorstStart(arena *mat.Arena, l *loop.Loop, s *model.Shape) Start {
	w := &worstStart{
		loop:  l,
		means: arena.Vector(s.Starts), stateTerms: arena.Vector(s.Starts), changes: arena.Vector(s.Starts),
		form: arena.Matrix(s.Size, s.Size), rows: arena.Matrix(s.Starts, s.Size),
	}
	w.list.Init(arena, s.Starts)
	return w
}

func (s *worstStart) setMoment(x, states, p, omega, sigma *mat.Dense, alpha float64) {
	s.states = states
	s.evaluateVertices(p, omega, sigma, alpha)
	s.list.Weigh()
	weighRows(s.rows, s.list.Weights, states)
	mat.MulAtBSym(x, states, s.rows)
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

	for i := range s.list.Values {
		if s.list.Values[i] = s.means[i] + alpha*s.stateTerms[i]; !model.IsFinite(s.list.Values[i]) {
			f.Note(errCostOverflow)
			s.list.Values[i] = 0 // a NaN would outlive this evaluation, in the multipliers
		}
	}
}

func (s *worstStart) amend(v *Figures, _ *mat.Dense) (penalty float64) {
	v.Vertex = s.list.Worst()
	return s.list.Penalty()
}

func (*worstStart) addAdjoint(_, _ *mat.Dense, _ float64) {}

func (s *worstStart) vertices() *multipliers.List { return &s.list }

func (s *worstStart) moveTo(v *Figures, i int) {
	v.Vertex, v.Mean, v.StateTerm = i, s.means[i], s.stateTerms[i]
}

// varyMoment takes the form behind Jᵢ to be P + Y − Step·4αΩ, by Y's equation.
func (s *worstStart) varyMoment(dP, dY, dOmega *mat.Dense) *mat.Dense {
	if !s.list.IsSmooth() {
		return nil
	}
	s.form.Copy(dP)
	s.form.AddScaled(1, dY)
	s.form.AddScaled(-s.loop.Rates.Step, dOmega)
	s.quadraticForms(s.changes, s.form, 0)
	s.list.Vary(s.changes)
	weighRows(s.rows, s.changes, s.states)
	mat.MulAtBSym(s.form, s.states, s.rows)
	return s.form
}

// quadraticForms sets dst[i] = xᵢᵀM xᵢ + constant.
func (s *worstStart) quadraticForms(dst []float64, m *mat.Dense, constant float64) {
	mat.Mul(s.rows, s.states, m)
	dotRows(dst, s.rows, s.states, constant)
}

// dotRows sets dst[i] to the constant plus the product of the two rows i.
func dotRows(dst []float64, a, b *mat.Dense, constant float64) {
	for i := range dst {
		sum, row := 0.0, a.Row(i)
		for j, x := range b.Row(i) {
			sum += x * row[j]
		}
		dst[i] = sum + constant
	}
}

// weighRows sets dst = diag(w) A.
func weighRows(dst *mat.Dense, w []float64, a *mat.Dense) {
	for i, weight := range w {
		row := dst.Row(i)
		for j, x := range a.Row(i) {
			row[j] = weight * x
		}
	}
}
