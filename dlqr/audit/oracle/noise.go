package oracle

import (
	"errors"
	"math/big"
	"reflect"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

var errUnknownLaw = &mat.Error{Kind: errors.ErrUnsupported, Text: "the noise is not of a built-in law"}

// A disturbance describes a problem's noise.
type disturbance struct {
	mean, covariance *node
	// moments returns Var(wᵀP w) and E[w·wᵀP w] for the centred noise w.
	moments func(p *node) (spread, skew *node)

	// A proof describes a law that is not Gaussian by these: the centred samples or the axes of
	// the independent components, one to a row, and the covariance of the part that has the law.
	rows, ofLaw *node
}

// Law takes a noise apart into its law, and the biases that were added to it.
// A built-in law other than a recording is returned as a value, not a pointer.
func Law(noise dlqr.Noise) (law dlqr.Noise, biases [][]float64) {
	switch noise.(type) {
	case nil:
		return dlqr.Gaussian{}, nil
	case *dlqr.Gaussian, *dlqr.Uniform, *dlqr.Laplace, *dlqr.StudentT, *dlqr.Biased:
		noise = deref(noise)
	}
	if biased, ok := noise.(dlqr.Biased); ok {
		law, biases = Law(biased.Noise)
		return law, append(biases, biased.Mean)
	}
	return noise, nil
}

// deref returns an interface that holds a pointer with the value in its place.
func deref[T any](option T) T {
	if v := reflect.ValueOf(option); v.Kind() == reflect.Pointer {
		return v.Elem().Interface().(T)
	}
	return option
}

func isLongRun(p *dlqr.Problem) bool {
	beta, continuous := p.DiscountRate()
	return continuous && beta == 0 || !continuous && p.Gamma == 1
}

// startsOf returns the possible centres of x[0] as rows, and its covariance or nil.
// The long run has no start, and any serves.
func startsOf(p *dlqr.Problem) (centres, covariance *mat.Dense) {
	if isLongRun(p) {
		return mat.New(1, p.A.Rows), nil
	}
	switch start := deref(p.Start).(type) {
	case dlqr.WorstStart:
		return start.Vertices, nil
	case dlqr.GaussianStart:
		covariance = start.Covariance
	}
	return mat.Wrap(1, len(p.X0), p.X0), covariance
}

// newSource describes the noise before any G or bias.
func newSource(t *tape, p *dlqr.Problem) (disturbance, error) {
	law, _ := Law(p.Noise)
	if recording, ok := law.(*dlqr.Recording); ok {
		return recorded(t.matrix(recording.Samples())), nil
	}
	return symmetric(law, t.matrix(sourceCovariance(p)).symmetrized())
}

// entersThroughG reports whether the noise is G z, for a z of the covariance or intensity W.
func entersThroughG(p *dlqr.Problem) bool {
	law, _ := Law(p.Noise)
	_, recorded := law.(*dlqr.Recording)
	return !recorded && (p.G != nil || p.W != nil)
}

// bias returns the sum of the means that were added to the noise.
func bias(t *tape, p *dlqr.Problem) *node {
	total := t.column(nil, p.A.Rows)
	_, biases := Law(p.Noise)
	for _, mean := range biases {
		total = total.plus(t.column(mean, p.A.Rows))
	}
	return total
}

// sourceCovariance returns the covariance of the noise before any G.
func sourceCovariance(p *dlqr.Problem) *mat.Dense {
	switch {
	case p.W != nil:
		return p.W
	case p.G != nil:
		return mat.Identity(p.G.Cols)
	}
	return p.Sigma
}

// through describes the noise M w.
func (w disturbance) through(m *node) disturbance {
	return disturbance{m.mul(w.mean), w.covariance.congruent(m.t()), func(p *node) (spread, skew *node) {
		spread, skew = w.moments(p.congruent(m))
		return spread, m.mul(skew)
	}, w.rows.mul(m.t()), w.ofLaw.congruent(m.t())}
}

// plusGaussian describes w + v, for an independent, centred Gaussian v. That adds
// Var(vᵀP v) + Var(2 vᵀP w) to the spread, and nothing to the skew.
func (w disturbance) plusGaussian(covariance *node) disturbance {
	return disturbance{w.mean, w.covariance.plus(covariance), func(p *node) (spread, skew *node) {
		spread, skew = w.moments(p)
		both := covariance.by(number(2)).plus(w.covariance.by(number(4)))
		return spread.plus(covariance.congruent(p).dot(both)), skew
	}, w.rows, w.ofLaw}
}

// recorded takes each moment as an average over the rows of samples.
func recorded(samples *node) disturbance {
	ones := samples.tape.ones(samples.rows)
	share := number(0).Quo(number(1), number(float64(samples.rows)))
	mean := samples.t().mul(ones).by(share)
	w := samples.minus(ones.mul(mean.t()))
	covariance := w.t().mul(w).by(share)
	return disturbance{mean, covariance, func(p *node) (spread, skew *node) {
		q := w.mul(p).rowDots(w)
		average := ones.dot(q).by(share)
		return q.dot(q).by(share).minus(average.mul(average)), w.t().mul(q).by(share)
	}, w, covariance}
}

// symmetric describes w = L z by z's fourth moments. For every built-in law,
// E zᵢ⁴ and E zᵢ²zⱼ² are all that is not zero, so that with M = LᵀP L,
//
//	E (zᵀM z)² = E zᵢ²zⱼ² (tr(M)² + 2 tr(M²)) + (E zᵢ⁴ − 3 E zᵢ²zⱼ²) Σ Mᵢᵢ².
func symmetric(law dlqr.Noise, sigma *node) (disturbance, error) {
	mixed, excess := number(1), number(0)
	switch law := law.(type) {
	case dlqr.Gaussian:
	case dlqr.Uniform: // E z⁴ = 9/5
		excess.Quo(number(9-15), number(5))
	case dlqr.Laplace: // E z⁴ = 6
		excess = number(6 - 3)
	case dlqr.StudentT:
		nu := number(law.DOF)
		mixed.Quo(number(0).Sub(nu, number(2)), number(0).Sub(nu, number(4)))
	default:
		return disturbance{}, errUnknownLaw
	}
	t := sigma.tape
	zero, columns := t.padded(nil, sigma.rows, 1), t.constant(cholesky(sigma.wide).transposed())
	return disturbance{zero, sigma, func(p *node) (spread, skew *node) {
		trace, diagonal := p.dot(sigma), columns.mul(p).rowDots(columns)
		pairs := trace.mul(trace).plus(p.congruent(sigma).dot(p).by(number(2)))
		return pairs.by(mixed).plus(diagonal.dot(diagonal).by(excess)).minus(trace.mul(trace)), zero
	}, columns, sigma}, nil
}

func gaussian(sigma *node) disturbance {
	w, _ := symmetric(dlqr.Gaussian{}, sigma)
	return w
}

// cholesky returns the lower factor of Σ. A pivot that is no more than the
// rounding of Σ's entries to float64 leaves a zero column.
func cholesky(sigma *wide) *wide {
	n := sigma.rows
	l, rest := newWide(n, n), sigma.scaled(number(1))
	for j := range n {
		if rest.at(j, j).Cmp(number(0).Mul(sigma.at(j, j), number(float64(n)*eps))) <= 0 || rest.at(j, j).Sign() <= 0 {
			continue
		}
		root := new(big.Float).Sqrt(rest.at(j, j))
		for i := j; i < n; i++ {
			l.at(i, j).Quo(rest.at(j, i), root)
		}
		for i := j + 1; i < n; i++ {
			rest.subtractRow(i, number(0).Quo(rest.at(i, j), rest.at(j, j)), j, j+1)
		}
	}
	return l
}
