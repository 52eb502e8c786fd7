package dlqr

import "example.com/mvlqr/mat"

// A Problem is a plant with n states and m inputs, its cost, its noise, its start
// and what its controller sees. No function in this module changes one.
//
// Symmetry and semidefiniteness are judged on a matrix scaled to a unit diagonal,
// so that neither rounding nor the states' units decide them.
type Problem struct {
	A *mat.Dense // n×n
	B *mat.Dense // n×m

	// The weights must make [Q N; Nᵀ R] positive semidefinite, unless Indefinite is set.
	Q *mat.Dense // n×n, symmetric
	R *mat.Dense // m×m, symmetric
	N *mat.Dense // n×m; nil means 0

	// Gamma is the discount, with 0 < γ ≤ 1. At 1 the figures are those of the long
	// run, per step, and X0 and Start are not used.
	Gamma float64

	// The disturbances w[t] are independent, and all of one law.
	Sigma *mat.Dense // their n×n covariance Σ, which may be singular or 0
	Noise Noise      // their law; nil means [Gaussian]

	X0    []float64 // the state x[0]
	Start Start     // what is uncertain about x[0]; nil means nothing

	// G and W take the place of Sigma where the noise enters through q inputs:
	// w = G z, and z has the covariance W. Either may be nil, which then means I.
	G *mat.Dense // n×q
	W *mat.Dense // q×q

	Time     Time     // nil means discrete time
	Feedback Feedback // nil means that K acts on the whole state

	// Indefinite admits any symmetric weights, such as linear terms written through
	// a constant state. The LQR gain, the figures of a gain and simulation take
	// them. The bounds, the distribution and the optimisers do not.
	Indefinite bool
}

// Validate returns the first fault in p, or nil. The error names the field, and
// is of kind [mat.ErrShape], [mat.ErrNotFinite], [mat.ErrNotSymmetric],
// [mat.ErrNotDefinite] or [mat.ErrRange], or is an [errors.ErrUnsupported].
func (p *Problem) Validate() error {
	if err := p.regulatorShape(); err != nil {
		return err
	}
	var s source
	s.init(nil, p, false)
	s.takeWork(nil)
	return s.load()
}
