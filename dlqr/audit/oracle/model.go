package oracle

import (
	"math/big"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// A Model is a problem's loop in 256-bit arithmetic, worked from the problem's own numbers: it
// samples a [dlqr.Sampled] plant and its noise, designs the filter, and adds the delays, slow
// noises and sums by itself. It never changes, so goroutines may share it.
type Model struct {
	open, regulated openLoop
	q, cross, r     *node // the weights on the loop's state and on u
	noise           disturbance
	filterGain      *node // L; nil unless it was designed

	continuous bool
	discount   *big.Float // γ, or β

	centres         *mat.Dense // of x[0], one to a row
	start           start
	startCovariance *node // of the loop's state
	pattern         *mat.Dense
}

// NewModel returns the model of a valid problem. If the problem's discount is the rounding of
// exp(−dt/τ), or in continuous time of 1/τ, give τ as discountTime, and otherwise 0.
//
// The errors are those of [dlqr.Kalman], [dlqr.ErrInfiniteCost] if that filter is in truth not
// stable, and [errors.ErrUnsupported] for a law of the caller's own.
func NewModel(p *dlqr.Problem, discountTime float64) (*Model, error) {
	t := &tape{}
	f, err := newPlant(t, p)
	if err != nil {
		return nil, err
	}
	k, err := newController(p, f)
	if err != nil {
		return nil, err
	}
	m := &Model{open: connect(f, k), regulated: regulated(p, f, k), continuous: f.continuous, discount: discountOf(t, p, discountTime), pattern: p.Pattern()}
	if m.noise = f.noise.through(m.open.inlet); f.v != nil {
		m.noise = m.noise.plusGaussian(f.v.congruent(m.open.sensorInlet.t()))
	}
	if p.Controller == nil {
		m.filterGain = k.l
	}
	size, inputs, sums := m.open.a.rows, p.B.Cols, m.open.sums
	m.q = t.padded(p.Q, size, size).plus(t.padded(p.Qi, sums.rows, sums.rows).congruent(sums))
	m.cross, m.r = t.padded(p.N, size, inputs), t.padded(p.R, inputs, inputs)

	centres, covariance := startsOf(p)
	if m.centres, m.start = centres, newStart(p.A.Rows, f, k, m.open); isLongRun(p) {
		m.start.offset = t.padded(nil, size, 1)
	}
	m.startCovariance = t.padded(covariance, p.A.Rows, p.A.Rows).symmetrized().congruent(m.start.hidden.t())
	return m, nil
}

func discountOf(t *tape, p *dlqr.Problem, discountTime float64) *big.Float {
	switch beta, continuous := p.DiscountRate(); {
	case continuous && discountTime > 0:
		return reciprocal(discountTime)
	case continuous:
		return number(beta)
	case discountTime > 0:
		return t.decay(p.Step(), discountTime)
	}
	return number(p.Gamma)
}

// centre returns the mean of the loop's first state, from a vertex of a worst start or else from 0.
func (m *Model) centre(vertex int) *node {
	return m.start.offset.plus(m.start.known.mul(m.q.tape.column(m.centres.Row(vertex), m.centres.Cols)))
}

// Matrices returns a copy of the loop, as rows of numbers under the names of a proof's givens in
// docs/audit.md. It leaves out K, and the three numbers that depend on the noise's law alone.
func (m *Model) Matrices(vertex int) map[string][][]*big.Float {
	all := map[string][][]*big.Float{"discount": {{number(0).Set(m.discount)}}}
	for name, a := range map[string]*node{
		"A": m.open.a, "B": m.open.b, "C": m.open.c, "Q": m.q, "N": m.cross, "R": m.r, "x0": m.centre(vertex), "x0_covariance": m.startCovariance,
		"noise_mean": m.noise.mean, "Sigma": m.noise.covariance, "Y": m.noise.rows, "H": m.noise.ofLaw,
	} {
		for i := range a.rows {
			row := make([]*big.Float, a.cols)
			for j := range row {
				row[j] = number(0).Set(a.at(i, j))
			}
			all[name] = append(all[name], row)
		}
	}
	return all
}

// States returns how many states the loop of a valid problem has: the plant's, its slow noises, a
// filter's estimates, past inputs and sums. It builds nothing, so it can tell whether a model is affordable.
func States(p *dlqr.Problem) int {
	states, saved := p.A.Rows, p.Controller
	for _, tau := range p.NoiseTime {
		if tau != 0 {
			states++
		}
	}
	track := p.Track
	if _, v := p.Sensors(); saved == nil && v != nil {
		states *= 2
	} else if saved != nil {
		if track = saved.Track; saved.L != nil {
			states += saved.L.Rows
		}
	}
	if track != nil {
		states += track.Rows
	}
	for j := range p.B.Cols {
		past := 0
		if p.Delay != nil && p.Delay[j] > 0 {
			past, _ = stepsIn(p.Delay[j], p.Step())
		}
		if saved != nil && saved.Past != nil {
			past = max(past, saved.Past[j])
		}
		states += past
	}
	return states
}
