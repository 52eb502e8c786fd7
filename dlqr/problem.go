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

	Time     Time     // nil means steps
	Feedback Feedback // nil means that K acts on the whole state

	// Indefinite admits any symmetric weights, such as linear terms written through
	// a constant state. The LQR gain, the figures of a gain and simulation take
	// them. The bounds, the distribution and the optimisers do not.
	Indefinite bool

	// Delay says how late each input acts, in the unit of [Problem.Step]. A [Sampled]
	// plant may have any delay, a discrete one whole steps, and a [Continuous] one none.
	// The controller remembers the commands that are on their way. nil means no delay.
	Delay []float64

	// NoiseTime has a correlation time τ for each component of z, which is then its
	// white noise passed through a lag of unit gain, from rest. 0 is white, and so is nil.
	// It needs G or W. A filter estimates the slow components; nothing else sees them.
	NoiseTime []float64

	// Each row of Track is a mix of the sensors, or without any of the states, to be
	// held at a set point r with no steady error. The controller keeps the sums
	// s[t] = s[t−1] + dt·(Track·y[t] − r), and the cost gains sᵀQi s. Figures are for r = 0.
	Track *mat.Dense // at most m rows; nil means no integral action
	Qi    *mat.Dense // symmetric, with a row for each of Track's

	// Controller, unless nil, runs around the plant in place of one designed for it,
	// with its own model, L, past inputs and sums. A gain takes the place of its K.
	// Feedback then only describes the plant's sensors, and Track is not used.
	Controller *Controller

	// Limits and Plants are what package opt designs for. They change no figure of
	// the problem's own plant.
	Limits      []Limit
	Probability float64 // with which each limit is to hold at any one instant; 0 means 0.99
	Plants      []Plant // at most 64
}

// A Limit asks that |States·x + Inputs·u| ≤ Size in the long run, for the commanded u.
type Limit struct {
	Name           string
	States, Inputs []float64 // an entry for each; nil means zeros
	Size           float64
}

// A Plant is another that the machine may be, of the same size. A nil field is the
// problem's own. Sigma takes the place of the problem's G and W, and they of its Sigma.
type Plant struct {
	Name                    string
	A, B, G, W, Sigma, C, V *mat.Dense
	Delay                   []float64
}

// Validate returns the first fault in p, or nil. The error names the field, and
// is of kind [mat.ErrShape], [mat.ErrNotFinite], [mat.ErrNotSymmetric],
// [mat.ErrNotDefinite] or [mat.ErrRange], or is an [errors.ErrUnsupported].
func (p *Problem) Validate() error {
	s, err := newSource(p, false)
	if err != nil {
		return err
	}
	return s.validatePlants()
}
