package oracle

import (
	"cmp"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// InCoordinates returns the problem and gain for the state T x. Their mean and
// variance are those of p and k, if T is diagonal and positive or the noise's law
// has no axes of its own, as uniform and Laplace noise do without a G. A Pattern, Limits
// and Plants are dropped. The error is that of [dlqr.NewRecording].
func InCoordinates(p *dlqr.Problem, k, t, inverse *mat.Dense) (*dlqr.Problem, *mat.Dense, error) {
	rows := func(states *mat.Dense) *mat.Dense { return times(states, transposed(t)) }
	state := func(x []float64) []float64 { return rows(mat.Wrap(1, len(x), x)).Data }
	q := &dlqr.Problem{
		A: times(times(t, p.A), inverse), B: times(t, p.B), Q: congruent(p.Q, inverse), R: p.R, Gamma: p.Gamma,
		Time: p.Time, Indefinite: p.Indefinite, Delay: p.Delay, NoiseTime: p.NoiseTime, Track: p.Track, Qi: p.Qi, Controller: p.Controller,
	}
	if p.N != nil {
		q.N = times(transposed(inverse), p.N)
	}

	law, biases := Law(p.Noise)
	if recording, ok := law.(*dlqr.Recording); ok {
		var err error
		if law, err = dlqr.NewRecording(rows(recording.Samples())); err != nil {
			return nil, nil, err
		}
	} else if p.G != nil || p.W != nil {
		q.G, q.W = times(t, cmp.Or(p.G, mat.Identity(t.Rows))), p.W
	} else {
		q.Sigma = congruent(p.Sigma, transposed(t))
	}
	for q.Noise = law; len(biases) > 0; biases = biases[1:] {
		q.Noise = dlqr.Biased{Noise: q.Noise, Mean: state(biases[0])}
	}

	switch centres, covariance := startsOf(p); {
	case covariance != nil:
		q.X0, q.Start = state(p.X0), dlqr.GaussianStart{Covariance: congruent(covariance, transposed(t))}
	case p.Start != nil:
		q.Start = dlqr.WorstStart{Vertices: rows(centres)}
	default:
		q.X0 = state(centres.Row(0))
	}

	switch c, v := p.Sensors(); {
	case v != nil:
		q.Feedback = dlqr.KalmanFilter{C: times(c, inverse), V: v}
	case c != nil:
		q.Feedback = dlqr.OutputFeedback{C: times(c, inverse)}
		return q, k, nil
	case p.Controller != nil: // it goes on measuring the old states
		q.Feedback = dlqr.OutputFeedback{C: inverse}
	case p.Track != nil:
		q.Track = times(p.Track, inverse)
	}
	if p.Controller != nil {
		return q, k, nil
	}
	onStates, moved := k.View(0, 0, k.Rows, t.Rows), k.Clone()
	for i, product := 0, times(&onStates, inverse); i < k.Rows; i++ {
		copy(moved.Row(i), product.Row(i))
	}
	return q, moved, nil
}

// WithCostScaled returns p with every weight multiplied by a positive factor.
// That multiplies the mean by the factor, and the variance by its square.
func WithCostScaled(p *dlqr.Problem, factor float64) *dlqr.Problem {
	q := *p
	for _, weight := range []**mat.Dense{&q.Q, &q.R, &q.N, &q.Qi} {
		if a := *weight; a != nil {
			*weight = tabulate(a.Rows, a.Cols, func(i, j int) float64 { return factor * a.At(i, j) })
		}
	}
	return &q
}

// AtVertex returns p with the given vertex of its worst start as a known start.
// It returns a problem with any other start as it is.
func AtVertex(p *dlqr.Problem, vertex int) *dlqr.Problem {
	centres, covariance := startsOf(p)
	if covariance != nil {
		return p
	}
	q := *p
	q.X0, q.Start = centres.Row(vertex), nil
	return &q
}

// congruent returns TᵀX T, exactly symmetric.
func congruent(x, t *mat.Dense) *mat.Dense {
	y := times(times(transposed(t), x), t)
	return tabulate(y.Rows, y.Cols, func(i, j int) float64 { return y.At(i, j)/2 + y.At(j, i)/2 })
}
