package moments

import "example.com/mvlqr/mat"

// A Start is an uncertain one. It enters the formulas as a second moment X, in the place of x xᵀ. All its
// matrices are in the loop's Frame.
type Start interface {
	// setMoment sets X, given the model's Starts, P, Ω and Σ.
	setMoment(x, states, p, omega, sigma *mat.Dense, alpha float64)
	// amend adds to v what X does not account for, and returns what J must then lose.
	amend(v *Figures, p *mat.Dense) (penalty float64)

	// addAdjoint adds α times the derivative of the start term in P, at p, to dst.
	addAdjoint(dst, p *mat.Dense, alpha float64)
}
