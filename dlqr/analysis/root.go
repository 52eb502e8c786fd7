package analysis

import (
	"math"
	"math/bits"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// Rounding a covariance adds ε of its largest variance in every direction. Rounding a square root
// adds only ε², and so keeps the spread of a signal that the noise all but misses.

// Gauss and Legendre's rule of five points on [−1, 1].
var quadrature = [...]struct{ node, weight float64 }{
	{-0.906179845938664, 0.23692688505618908}, {-0.5384693101056831, 0.47862867049936647}, {0, 128.0 / 225},
	{0.5384693101056831, 0.47862867049936647}, {0.906179845938664, 0.23692688505618908},
}

// sampleRoot is [dlqr.SampleNoise] on square roots. For the intensity ZᵀZ it returns a Y with
//
//	YᵀY = ∫₀^dt e^(A t) ZᵀZ e^(Aᵀt) dt.
//
// Quadrature gives Y on a step h that is short beside A, and beside the powers of t in a chain
// of n integrators. Then [Y; Y e^(Aᵀh)] is that of twice the step.
func sampleRoot(a, z *mat.Dense, dt float64) (*mat.Dense, error) {
	_, exponent := math.Frexp(a.Norm1() * dt)
	halvings := 3 + max(exponent, bits.Len(uint(a.Rows)))
	h, aT, y := math.Ldexp(dt, -halvings), transposed(a), mat.New(0, a.Rows)
	for _, q := range quadrature {
		flow, err := mat.Exp(scaled(h*(1+q.node)/2, aT))
		if err != nil {
			return nil, err
		}
		y = compressed(stack(y, scaled(math.Sqrt(h*q.weight/2), product(z, flow))))
	}
	_, change, err := dlqr.Sample(aT, aT, h) // e^(Aᵀh) − I, in which slow modes keep their digits
	if err != nil {
		return nil, err
	}
	for range halvings {
		later, doubled := y.Clone(), scaled(2, change)
		mat.AddMul(later, 1, y, change)
		mat.AddMul(doubled, 1, change, change)
		y, change = compressed(stack(y, later)), doubled
	}
	if !y.IsFinite() {
		return nil, errOverflow
	}
	return y, nil
}

// compressed returns a Y with YᵀY = ZᵀZ and no more rows than columns, by Householder's QR. It spoils z.
func compressed(z *mat.Dense) *mat.Dense {
	if z.Rows <= z.Cols {
		return z
	}
	for j := range z.Cols {
		rest, column := z.View(j, j, z.Rows-j, z.Cols-j), z.View(j, j, z.Rows-j, 1)
		v := column.Clone()
		length := math.Copysign(v.NormFrobenius(), v.Data[0])
		if math.Abs(length) > 0x1p-1000 { // I − v vᵀ/v₀ takes the column to −length·e₀
			v.Scale(1 / length)
			v.Data[0]++
			mat.AddMul(&rest, -1/v.Data[0], v, product(transposed(v), &rest))
		}
		column.Zero()
		z.Set(j, j, -length)
	}
	return rowsOf(z, 0, z.Cols)
}
