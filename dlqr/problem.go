package dlqr

import "example.com/mvlqr/mat"

// A Problem is a plant with n states and m inputs, its cost, its noise and its
// start. No function in this module changes one.
//
// Symmetry and semidefiniteness are judged relative to a matrix's size, so that
// rounding never causes a refusal.
type Problem struct {
	A *mat.Dense // n×n
	B *mat.Dense // n×m

	// The weights must make [Q N; Nᵀ R] positive semidefinite.
	Q *mat.Dense // n×n, symmetric
	R *mat.Dense // m×m, symmetric positive definite
	N *mat.Dense // n×m; nil means 0

	Gamma float64 // the discount γ, with 0 < γ < 1; [LQR] also takes 1

	// The disturbances w[t] are independent, and all of one law.
	Sigma *mat.Dense // their n×n covariance Σ, which may be singular or 0
	Noise Noise      // their law; nil means [Gaussian]

	X0    []float64 // the state x[0]
	Start Start     // what is uncertain about x[0]; nil means nothing
}

// Validate returns the first fault in p, or nil. The error names the field, and
// is of kind [mat.ErrShape], [mat.ErrNotFinite], [mat.ErrNotSymmetric],
// [mat.ErrNotDefinite] or [mat.ErrRange].
func (p *Problem) Validate() error {
	if err := p.regulatorShape(); err != nil {
		return err
	}
	return newModel(nil, p).load()
}
