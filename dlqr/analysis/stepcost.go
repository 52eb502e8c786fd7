package analysis

import (
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// One step's cost is sᵀJ s, for the signals s = O ξ that it weighs. With their mean μ and covariance S,
//
//	mean = tr(J S) + μᵀJ μ,    variance = 2 tr(J S J S) + 4 μᵀJ S J μ
//
// if the noise is Gaussian. Otherwise s = μ + Σ_t E_t z[−t] + a Gaussian part, with E_t = O Fᵗ·Factor. The
// z[−t] are independent, so their third and fourth cumulants add: for M = E_tᵀJ E_t and h = 2 E_tᵀJ μ,
// each adds what Var(zᵀM z + hᵀz) exceeds a Gaussian z's by.

// mostSeriesWork bounds the multiplications that go into that series.
const mostSeriesWork = 1e9

var errSlowSeries = &mat.Error{Kind: mat.ErrNoConvergence, Text: "the loop is too slow or too large to add up the higher moments of its noise"}

// StepCost returns the mean and the standard deviation of one step's cost in the long run, or
// in continuous time those of the cost's rate at one instant. They are exact for every law of noise.
// Unless the loop is [Loop.Stable], the error is [ErrNotStable].
//
// The variance of a [dlqr.Evaluation] in the long run is another figure: that of a long sum, per step.
func (l *Loop) StepCost() (mean, deviation float64, err error) {
	if !l.stable {
		return 0, 0, ErrNotStable
	}
	o, j := l.cost()
	s, err := l.steady()
	if err != nil {
		return 0, 0, err
	}
	covariance, err := s.covariance(o)
	if err != nil {
		return 0, 0, err
	}
	mu := s.mean(o)
	js, jMu := product(j, covariance), product(j, mu)
	variance := 2*mat.Dot(js, transposed(js)) + 4*mat.Dot(jMu, product(covariance, jMu))
	if s.noise.law != nil {
		excess, err := s.excessVariance(o, j, jMu, variance)
		if err != nil {
			return 0, 0, err
		}
		variance += excess
	}
	return js.Trace() + mat.Dot(mu, jMu), math.Sqrt(max(variance, 0)), nil
}

// excessVariance adds up the series, until what is left is lost beside the Gaussian variance.
// What the z[−t] still to come give to each signal's variance is known, as all add up to S.
func (s *steadyState) excessVariance(o, j, jMu *mat.Dense, gaussian float64) (sum float64, err error) {
	law := newMoments(s.noise.law, s.noise.factor.Cols)
	m, err := s.solve(sandwich(s.noise.factor, law.covariance))
	if err != nil {
		return 0, err
	}
	seen, moved := product(o, s.form.basis), product(transposed(s.form.dual), s.noise.factor)
	left, weights := diagonal(sandwich(seen, m)), absolute(j)
	q, reach := moved.Cols, mat.New(len(left), 1)
	work := float64(q*(s.size()+len(left)+q)*(s.size()+len(left))) + 5000 // a small step is mostly overhead
	for step := 0.0; step*work < mostSeriesWork || step < 100; step++ {
		e := product(seen, moved)
		sum += law.excess(sandwich(transposed(e), j), scaled(2, product(transposed(jMu), e)))
		for i, variance := range diagonal(sandwich(e, law.covariance)) {
			left[i] -= variance
			reach.Data[i] = math.Sqrt(max(left[i], 0))
		}
		// The rest has quadratic and linear parts of at most these sizes.
		quadratic, linear := mat.Dot(reach, product(weights, reach)), 2*mat.Dot(reach, absolute(jMu))
		if quadratic*(quadratic+linear) <= 1e-9*gaussian {
			return sum, nil
		}
		moved = product(s.form.t, moved)
	}
	return 0, errSlowSeries
}

// moments are those of a law's z, up to the fourth.
type moments struct {
	law        dlqr.Noise
	sample     *model.Sample // nil unless the law is a recording, which has a skew and a covariance of its own
	covariance *mat.Dense
}

func newMoments(law dlqr.Noise, components int) moments {
	if recording, ok := law.(*dlqr.Recording); ok {
		sample, _ := model.NewSample(recording.Samples()) // a Recording's moments are finite
		return moments{law, &sample, sample.Covariance}
	}
	return moments{law, nil, mat.Identity(components)}
}

// excess returns Var(zᵀM z + h z), less that of a Gaussian z, for a row h.
func (z moments) excess(m, h *mat.Dense) float64 {
	second, first := mat.New(m.Rows, m.Rows), mat.New(1, m.Rows)
	if m.Symmetrize(); z.sample == nil {
		z.law.Spread(second, m)
	} else {
		z.sample.Respond(second, first.Data, m, nil)
	}
	mc := product(m, z.covariance)
	return mat.Dot(m, second) - 2*mat.Dot(mc, transposed(mc)) + 2*mat.Dot(h, first)
}
