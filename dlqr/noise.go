package dlqr

import (
	"math"
	"math/rand/v2"

	"example.com/mvlqr/mat"
)

// A Noise is the law of the disturbance w = L z. L is the lower Cholesky factor
// of the problem's Sigma, unpivoted, with a zero column at a zero pivot, or else G
// times that of W. The Noise describes z, which is symmetric about 0 and has covariance I.
//
// Implement it to supply a law of your own. Its methods may be called by
// several goroutines at once. For noise with a mean or a skew, see [Biased] and
// [Recording].
type Noise interface {
	// Spread sets dst = E[(zᵀM z − tr M) z zᵀ] for a symmetric M, so that
	// Var(zᵀM z) = tr(M·dst). The variance of the cost needs nothing else of the
	// law. dst and m do not overlap.
	Spread(dst, m *mat.Dense)

	// Draw fills z with one sample. Only simulation calls it.
	Draw(z []float64, r *rand.Rand)
}

// Gaussian is the normal law.
type Gaussian struct{}

// Spread sets dst = 2M.
func (Gaussian) Spread(dst, m *mat.Dense) { dst.SetScaled(2, m) }

// Draw fills z with one sample.
func (Gaussian) Draw(z []float64, r *rand.Rand) {
	for i := range z {
		z[i] = r.NormFloat64()
	}
}

// Uniform is the law whose components are independent and uniform on ±√3.
type Uniform struct{}

// Spread sets dst = 2M − 1.2 diag(M).
func (Uniform) Spread(dst, m *mat.Dense) { independentSpread(dst, m, -1.2) }

// Draw fills z with one sample.
func (Uniform) Draw(z []float64, r *rand.Rand) {
	for i := range z {
		z[i] = math.Sqrt(12) * (r.Float64() - 0.5)
	}
}

// Laplace is the law whose components are independent and double-exponential.
type Laplace struct{}

// Spread sets dst = 2M + 3 diag(M).
func (Laplace) Spread(dst, m *mat.Dense) { independentSpread(dst, m, 3) }

// Draw fills z with one sample.
func (Laplace) Draw(z []float64, r *rand.Rand) {
	for i := range z {
		z[i] = (r.ExpFloat64() - r.ExpFloat64()) / math.Sqrt2
	}
}

// independentSpread is Spread for independent components with E z⁴ = 3 + excessKurtosis.
func independentSpread(dst, m *mat.Dense, excessKurtosis float64) {
	dst.SetScaled(2, m)
	for i := range m.Rows {
		dst.Set(i, i, (2+excessKurtosis)*m.At(i, i))
	}
}

// StudentT is the multivariate Student-t law, scaled so that Sigma is its covariance.
type StudentT struct {
	DOF float64 // the degrees of freedom ν, finite and above 4
}

var errDOF = &mat.Error{Kind: mat.ErrRange, Text: "dof must be a finite number above 4: with fewer, Student-t noise gives the cost an infinite variance"}

// dofOf returns the degrees of freedom of a StudentT, and whether law is one.
func dofOf(law Noise) (dof float64, isT bool) {
	switch t := law.(type) {
	case StudentT:
		return t.DOF, true
	case *StudentT:
		if t != nil {
			dof = t.DOF
		}
		return dof, true
	}
	return 0, false
}

// Spread sets dst = 2k M + (k−1) tr(M) I, with k = (ν−2)/(ν−4).
func (t StudentT) Spread(dst, m *mat.Dense) {
	excess := 2 / (t.DOF - 4) // k − 1
	dst.SetScaled(2*(1+excess), m)
	dst.AddDiagonal(excess * m.Trace())
}

// Draw fills z with one sample: a Gaussian vector times √((ν−2)/χ²).
func (t StudentT) Draw(z []float64, r *rand.Rand) {
	scale := math.Sqrt((t.DOF/2 - 1) / drawGamma(t.DOF/2, r))
	for i := range z {
		z[i] = scale * r.NormFloat64()
	}
}

// drawGamma draws from the gamma law of a shape above 1, which is half a χ² with
// 2·shape degrees of freedom, by Marsaglia and Tsang's rejection method. Over
// 95% of its tries succeed, so only a broken source reaches the bound.
func drawGamma(shape float64, r *rand.Rand) float64 {
	d := shape - 1.0/3
	for range 100 {
		x := r.NormFloat64()
		root := 1 + x/(3*math.Sqrt(d))
		v := root * root * root
		if v > 0 && -r.ExpFloat64() < x*x/2+d*(1-v+math.Log(v)) {
			return d * v
		}
	}
	return shape
}
