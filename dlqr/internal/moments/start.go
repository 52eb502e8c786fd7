package moments

import (
	"example.com/mvlqr/dlqr/internal/multipliers"
	"example.com/mvlqr/mat"
)

// A Start is an uncertain one. It enters the formulas as a second moment X, in the place of x xᵀ. All its
// matrices are in the loop's Frame.
type Start interface {
	// setMoment sets X, given the model's Starts, P, Ω and Σ.
	setMoment(x, states, p, omega, sigma *mat.Dense, alpha float64)
	// amend adds to v what X does not account for, and returns what J must then lose.
	amend(v *Figures, p *mat.Dense) (penalty float64)

	// addAdjoint adds α times the derivative of the start term in P, at p, to dst.
	addAdjoint(dst, p *mat.Dense, alpha float64)
	// varyMoment returns Ẋ, or nil for 0, given Ṗ, Ẏ and 4αΩ̇.
	varyMoment(dP, dY, dOmega *mat.Dense) *mat.Dense

	// vertices returns the list of their objectives, or nil unless the start is a set.
	vertices() *multipliers.List
	// moveTo turns the terms in v into those of vertex i.
	moveTo(v *Figures, i int)
}
