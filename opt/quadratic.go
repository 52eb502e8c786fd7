package opt

import (
	"math"

	"example.com/mvlqr/mat"
)

// A quadratic is Newton's model of the change in J_μ, in the metric's variables:
//
//	q(Y) = ⟨G, Y⟩ + ½ ⟨Y, H Y⟩.
type quadratic struct {
	metric
	gradient *mat.Dense // G

	// What minimise found.
	step             *mat.Dense // Y
	slope, curvature float64    // ⟨G, Y⟩ and ⟨Y, H Y⟩
	interior         bool       // the trust region did not cut Y short

	residual, direction, product *mat.Dense
}

func newQuadratic(arena *mat.Arena, n, m int) quadratic {
	gain := func() *mat.Dense { return arena.Matrix(m, n) }
	return quadratic{metric: newMetric(arena, n, m), gradient: gain(), step: gain(), residual: gain(), direction: gain(), product: gain()}
}

// setGradient sets G, and returns the decrement ‖G‖². That is twice what a
// step would gain if the metric were the Hessian.
func (q *quadratic) setGradient(g *mat.Dense) (decrement float64) {
	q.fromGradient(q.gradient, g)
	return mat.Dot(q.gradient, q.gradient)
}

// gain returns −q(fraction·Y).
func (q *quadratic) gain(fraction float64) float64 {
	return -fraction * (q.slope + fraction*q.curvature/2)
}

// minimise finds a Y with ‖Y‖ ≤ radius by Steihaug's conjugate gradients. It
// stops on the boundary, or when the residual G + H Y is reduction times G.
func (q *quadratic) minimise(l landscape, radius, reduction float64) error {
	y, r, d, hd := q.step, q.residual, q.direction, q.product
	y.Zero()
	r.Copy(q.gradient)
	d.SetScaled(-1, r)
	rr := mat.Dot(r, r)
	goal := reduction * reduction * rr
	q.interior = true
	for i := 0; i < maxConjugateSteps(y) && rr > goal && q.interior; i++ {
		q.toGain(hd, d)
		if err := l.HessianProduct(hd, hd); err != nil {
			return err
		}
		q.fromGradient(hd, hd)
		size, limit := rr/mat.Dot(d, hd), distanceToSphere(y, d, radius)
		if !(size > 0 && size < limit) {
			size, q.interior = limit, false
		}
		y.AddScaled(size, d)
		r.AddScaled(size, hd)
		previous := rr
		rr = mat.Dot(r, r)
		d.Scale(rr / previous)
		d.AddScaled(-1, r)
	}
	q.slope = mat.Dot(q.gradient, y)
	q.curvature = mat.Dot(r, y) - q.slope
	return nil
}

// maxConjugateSteps allows for rounding, which makes an ill-conditioned system
// take more steps than it has unknowns.
func maxConjugateSteps(y *mat.Dense) int { return min(3*y.Rows*y.Cols+5, 500) }

// distanceToSphere returns the t ≥ 0 with ‖Y + t D‖ = radius, for a Y inside.
func distanceToSphere(y, d *mat.Dense, radius float64) float64 {
	length := d.NormFrobenius()
	along, used := mat.Dot(y, d)/length/radius, y.NormFrobenius()/radius
	return (math.Sqrt(along*along+max(1-used*used, 0)) - along) * radius / length
}
