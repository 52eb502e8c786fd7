package dlqr

import (
	"math"
	"math/bits"

	"example.com/mvlqr/mat"
)

var (
	errIntensityShape      = &mat.Error{Kind: mat.ErrShape, Text: "to sample noise, A and the intensity must be square and of one size"}
	errIntensityNotFinite  = &mat.Error{Kind: mat.ErrNotFinite, Text: "the noise's intensity holds a NaN or an infinity"}
	errIntensityIndefinite = &mat.Error{Kind: mat.ErrNotDefinite, Text: "the noise's intensity is not symmetric and positive semidefinite"}
	errSampleNoiseOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "the sampled noise overflows: dt is too long for A"}
)

// SampleNoise returns the covariance that dx = A x dt + dw gathers over one
// interval dt, from white noise of the given intensity, such as G W Gᵀ:
//
//	Σ = ∫₀^dt e^(A t)·intensity·e^(Aᵀt) dt
//
// It is the Sigma that goes with the plant of [Sample]. It is symmetric and
// semidefinite, and as accurate for a stiff plant and in any units.
func SampleNoise(a, intensity *mat.Dense, dt float64) (*mat.Dense, error) {
	switch {
	case a == nil || intensity == nil || a.Rows != a.Cols || intensity.Rows != a.Rows || intensity.Cols != a.Rows:
		return nil, errIntensityShape
	case !a.IsFinite():
		return nil, errSampleANotFinite
	case !intensity.IsFinite():
		return nil, errIntensityNotFinite
	case !isCovariance(intensity):
		return nil, errIntensityIndefinite
	case !(dt > 0) || math.IsInf(dt, 1):
		return nil, errSampleInterval
	}
	// Simpson's rule is exact to rounding on a step h = dt/2^halvings that is this
	// short beside A, and beside the powers of t in a chain of n integrators.
	_, exponent := math.Frexp(a.Norm1() * dt)
	halvings := 12 + max(exponent, bits.Len(uint(a.Rows)))
	flow := newFlow(a, math.Ldexp(dt, -halvings-1))

	// mean is the integrand's mean over the step, which then doubles.
	mean := mat.New(a.Rows, a.Rows)
	flow.addCarried(mean, 4.0/6, intensity)
	flow.double()
	flow.addCarried(mean, 1.0/6, intensity)
	mean.AddScaled(1.0/6, intensity)
	mean.Symmetrize()
	for ; halvings > 0 && mean.IsFinite(); halvings-- {
		flow.addCarried(mean, 1, mean)
		mean.Scale(0.5)
		flow.double()
	}
	if mean.Scale(dt); !mean.IsFinite() {
		return nil, errSampleNoiseOverflow
	}
	return mean, nil
}

// isCovariance reports whether a, scaled to a unit diagonal, is symmetric and
// semidefinite to within rounding.
func isCovariance(a *mat.Dense) bool {
	scaled := a.Clone()
	for i := range a.Rows {
		for j, v := range a.Row(i) {
			if v != 0 {
				scaled.Set(i, j, v/math.Sqrt(a.At(i, i))/math.Sqrt(a.At(j, j)))
			}
		}
	}
	scaled.AddDiagonal(0x1p-44 * float64(a.Rows))
	return scaled.IsSymmetric() && mat.Cholesky(scaled, scaled) == nil
}

// A flow is E = e^(A h), held as E − I so that slow modes keep their digits.
type flow struct{ change, root, product *mat.Dense }

// newFlow sums the Taylor series, for a step with ‖A h‖ under 2⁻¹³.
func newFlow(a *mat.Dense, h float64) flow {
	n := a.Rows
	f := flow{mat.New(n, n), mat.New(n, n), mat.New(n, n)}
	for order := 4.0; order >= 1; order-- {
		f.change.AddDiagonal(1)
		mat.Mul(f.product, a, f.change)
		f.change.SetScaled(h/order, f.product)
	}
	return f
}

// double doubles the step: E ← E².
func (f flow) double() {
	mat.Mul(f.product, f.change, f.change)
	f.change.Scale(2)
	f.change.AddScaled(1, f.product)
}

// addCarried adds weight·E C Eᵀ to sum, which may be c. Formed from a root of C,
// that term is semidefinite even where its entries cancel.
func (f flow) addCarried(sum *mat.Dense, weight float64, c *mat.Dense) {
	mat.CholeskySemidefinite(f.root, c)
	f.product.Copy(f.root)
	mat.AddMul(f.product, 1, f.change, f.root)
	f.root.Transpose(f.product)
	mat.MulAtBSym(f.product, f.root, f.root)
	sum.AddScaled(weight, f.product)
}
