package lyap

import "example.com/mvlqr/mat"

// epsilon is the spacing of float64s at 1.
const epsilon = 0x1p-52

var (
	errMatrixNotFinite = &mat.Error{Kind: mat.ErrNotFinite, Text: "the Lyapunov equation's matrix holds a NaN or an infinity"}
	errSideNotFinite   = &mat.Error{Kind: mat.ErrNotFinite, Text: "the Lyapunov equation's right side holds a NaN or an infinity"}
	errScaleNotFinite  = &mat.Error{Kind: mat.ErrNotFinite, Text: "the Lyapunov equation's scale is a NaN or an infinity"}
	errNotSymmetric    = &mat.Error{Kind: mat.ErrNotSymmetric, Text: "the Lyapunov equation's right side is not symmetric"}
	errOnTheCircle     = &mat.Error{Kind: mat.ErrSingular, Text: "the Lyapunov equation is singular: to working precision, its matrix has an eigenvalue on the unit circle or a reciprocal pair"}
	errOnTheAxis       = &mat.Error{Kind: mat.ErrSingular, Text: "the Lyapunov equation is singular: to working precision, its matrix has an eigenvalue on the imaginary axis or two that add up to zero"}
	errIllConditioned  = &mat.Error{Kind: mat.ErrSingular, Text: "the Lyapunov equation is too ill-conditioned to solve: rounding errors swamp its solution. Clustered poles in companion form do this; a cascade of first- and second-order sections does not"}
	errOverflow        = &mat.Error{Kind: mat.ErrOverflow, Text: "the Lyapunov equation's solution, or one of its terms, overflows"}
	errBadSolution     = &mat.Error{Kind: mat.ErrRange, Text: "the Lyapunov solution to be judged is not finite and symmetric"}
	errNotFactored     = &mat.Error{Kind: mat.ErrRange, Text: "the Lyapunov solver has not been given a matrix: call Factor first"}
	errNotSchur        = &mat.Error{Kind: mat.ErrShape, Text: "the Lyapunov equation's matrix is not in standardised real Schur form"}
)

// An equation is one of the two transpositions.
type equation int

const (
	cost       equation = iota // as it is written for a clock
	covariance                 // with Fᵀ for F
)

func (eq equation) other() equation { return cost + covariance - eq }

// A clock holds the coefficients that make one equation serve discrete and
// continuous time:
//
//	δ X − σ FᵀX F − τ (FᵀX + X F) = C.
type clock struct{ delta, sigma, tau float64 }

func discrete(s float64) clock   { return clock{1, s, 0} }
func continuous(s float64) clock { return clock{s, 0, 1} }

func (k clock) isContinuous() bool { return k.tau != 0 }

func (k clock) isFinite() bool { return isFinite(k.delta) && isFinite(k.sigma) }

// singular returns the error for a singular equation.
func (k clock) singular() error {
	if k.isContinuous() {
		return errOnTheAxis
	}
	return errOnTheCircle
}

func isFinite(v float64) bool { return v-v == 0 } //nolint:staticcheck // NaN unless v is finite

// checkData checks an equation's scale, and its right side, whose norm is size.
func checkData(c *mat.Dense, size float64, k clock) error {
	switch {
	case !k.isFinite():
		return errScaleNotFinite
	case !isFinite(size) && !c.IsFinite():
		return errSideNotFinite
	case !c.IsSymmetric():
		return errNotSymmetric
	}
	return nil
}

func mustBeOfOrder(n int, a *mat.Dense) {
	if a.Rows != n || a.Cols != n {
		panic("lyap: a matrix is not square or not of the solver's size")
	}
}

// mustFit checks a destination x and a right side c, which may be one matrix.
func mustFit(n int, x, c *mat.Dense) {
	mustBeOfOrder(n, x)
	mustBeOfOrder(n, c)
	if mat.Overlap(x, c) && (&x.Data[0] != &c.Data[0] || x.Stride != c.Stride) {
		panic("lyap: x overlaps c without being c")
	}
}
