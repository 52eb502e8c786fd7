package analysis

import (
	"math"

	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

// Undriven modes move the loop along their right invariant subspace: F V = V Λ, with W V = I. A signal O ξ
// with O V = 0, such as an error that integral action holds at 0, does not see them. It is the same signal
// in the F′ of that V, which differs from F only in Λ, and so it has a steady state however they drift.

// trueModes returns the undriven modes with that V. For the V₀ and the F′ that set them apart,
// F′V − V Λ = −V₀ (Λ − λ I) = (F′ − F) V₀.
func (l *Loop) trueModes() (*modes, error) {
	m, form := *l.undriven, l.driven.form
	moved := product(l.f.Hi, m.v)
	gap := product(l.driven.f.Hi, m.v)
	gap.AddScaled(-1, moved)
	x, err := lyap.Sylvester(form.t, scaled(-1, product(m.w, moved)), product(transposed(form.dual), gap))
	if err != nil {
		return nil, err
	}
	m.v, m.reach = product(form.basis, x), mat.New(x.Rows, x.Cols)
	first := 0
	for _, end := range form.ends {
		for mode := range x.Cols {
			block := x.View(first, mode, end-first, 1)
			for i, largest := first, block.NormMax(); i < end; i++ {
				m.reach.Set(i, mode, largest)
			}
		}
		first = end
	}
	m.reach = product(absolute(form.basis), m.reach)
	return &m, nil
}

// move reports whether the modes move the signal in a row of o.
func (m *modes) move(o *mat.Dense, row int) bool {
	signal := rowsOf(o, row, 1)
	return exceeds(product(signal, m.v), product(absolute(signal), m.reach))
}

// setDriftApart finds the true modes, and where the noise or its mean drives them, makes s the steady state of their F′.
func (l *Loop) setDriftApart(s *steadyState) (err error) {
	if s.lasting, err = l.trueModes(); err != nil {
		return err
	}
	s.drifts = s.lasting.drift(s.noise.covariance())
	if s.drifts || s.lasting.drift(gram(s.noise.mean)) {
		if s.factored, err = factor(l.without(s.lasting)); err == nil && !s.stable {
			err = errSpreadUnresolved
		}
	}
	return err
}

// unbound sets to +Inf the deviation of each signal that drifts.
func (s *steadyState) unbound(deviations []float64, o *mat.Dense) {
	for i := range deviations {
		if s.drifts && s.lasting.move(o, i) {
			deviations[i] = math.Inf(1)
		}
	}
}
