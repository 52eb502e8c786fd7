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

	// asSet returns nil for a start that has one vertex.
	asSet() set
}

// A set is a Start whose X is a weighted mean over vertices, and depends on the gain.
type set interface {
	// moveTo turns the terms in v into those of vertex i.
	moveTo(v *Figures, i int)
	// varyMoment returns Ẋ, or nil for 0, given Ṗ, Ẏ and 4αΩ̇.
	varyMoment(dP, dY, dOmega *mat.Dense) *mat.Dense

	// smooth takes the last weights for the multipliers, and reset clears both.
	smooth(width float64) (gap float64)
	reset()
}
