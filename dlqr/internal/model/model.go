// Package model holds a problem as plain matrices, and judges them. Every option
// that a user has comes down to one [Model], by adding states to it in this order:
// [Lags] for slow noise, then after the [Sampler] a [Wiring] for all that the
// controller remembers, and last a [ConstantState] for the noise's mean.
package model

import (
	"math"

	"example.com/mvlqr/dlqr/internal/riccati"
	"example.com/mvlqr/mat"
)

// A Model is the loop x ← (A + B K C) x + w, or its like in continuous time, with
// the stage cost xᵀQ x + 2 xᵀN u + uᵀR u.
//
// Its first states, the head, are those that the inputs move and the gain sees.
// The others, the tail, are a filter's error or slow noises that nothing measures,
// and then a constant state. They leave A block upper triangular.
type Model struct {
	A       *mat.Dense // size×size
	B       *mat.Dense // head×m
	C       *mat.Dense // p×head; nil means I
	Pattern *mat.Dense // m×p, 0 where K is; nil leaves K free

	Q, R, N    *mat.Dense // size×size, m×m, and size×m or nil
	Indefinite bool       // the cost can be negative

	Continuous bool
	Clock      riccati.Clock // which solves its Riccati equations
	Discount   float64       // γ, or in continuous time β

	// The noise is w = Bias + Factor·z, plus a Gaussian part from any sensors.
	Sigma   *mat.Dense // the covariance of all of w
	SigmaLo *mat.Dense // what rounding took from a sampled plant's, for its filter; or nil
	Factor  *mat.Dense // size×q; nil where nothing needs it
	Law     Law        // of z; nil if it is Gaussian
	Sample  *Sample    // if the law is that of one; otherwise z has covariance I
	Bias    []float64  // nil once it has been lifted

	// Where Sigma was computed, it is Mix·Inner·Mixᵀ. Its own rounding could excite what
	// those do not, so they are what is carried into another basis. Otherwise both are nil.
	Mix, Inner *mat.Dense // size×r, and r×r or nil for I

	Starts          mat.Dense  // x[0], or the vertices of a set of them, one to a row
	StartCovariance *mat.Dense // nil unless x[0] is Gaussian

	Signals *mat.Dense // limits×size: the part of each limited signal that is not the input's; nil without limits

	Constant bool // the last state is always 1
}

// Mask clears the entries of a, which has the gain's shape, that the Pattern fixes.
func (m *Model) Mask(a *mat.Dense) {
	for i := 0; m.Pattern != nil && i < a.Rows; i++ {
		for j, free := range m.Pattern.Row(i) {
			if free == 0 {
				a.Data[i*a.Stride+j] = 0
			}
		}
	}
}

// A Law gives the fourth moments of z: dst = E[(zᵀM z − E zᵀM z) z zᵀ].
type Law interface {
	Spread(dst, m *mat.Dense)
}

// A Shape is all that the memory for a model depends on.
type Shape struct {
	Head, Size  int // states, without and with the tail
	Inputs      int // m
	Sensors     int // the rows of C, or 0 where it is I
	Components  int // the columns of Factor, or 0 where there is none
	Mixes       int // the columns of Mix, or 0
	Starts      int // the rows of Starts
	RandomStart bool

	Continuous, Constant bool // as in the Model
}

// A Store has room for all of a model's matrices that have a row or a column for each of its states.
type Store struct {
	a, q, n, sigma, factor, mix *mat.Dense
	starts, startCovariance     *mat.Dense
}

// Init takes the storage for a model of shape s.
func (g *Store) Init(arena *mat.Arena, s *Shape) {
	Take(arena, s.Size, s.Size, &g.a, &g.q, &g.sigma)
	g.n, g.starts = arena.Matrix(s.Size, s.Inputs), arena.Matrix(s.Starts, s.Size)
	g.factor, g.mix = arena.Matrix(s.Size, s.Components), arena.Matrix(s.Size, s.Mixes)
	if s.RandomStart {
		g.startCovariance = arena.Matrix(s.Size, s.Size)
	}
}

// Hold replaces m's matrices by copies in g. Any new states have no dynamics, cost, noise or start.
func (g *Store) Hold(m *Model) {
	m.A, m.Q, m.N = padded(g.a, m.A), padded(g.q, m.Q), padded(g.n, m.N)
	m.Sigma, m.Factor, m.Mix = padded(g.sigma, m.Sigma), padded(g.factor, m.Factor), padded(g.mix, m.Mix)
	m.Starts, m.StartCovariance = *padded(g.starts, &m.Starts), padded(g.startCovariance, m.StartCovariance)
}

// padded returns dst, set to src with zeros below and beside it. It returns nil for a nil src.
func padded(dst, src *mat.Dense) *mat.Dense {
	if src == nil {
		return nil
	}
	dst.Zero()
	Place(dst, 0, 0, src)
	return dst
}

// Take sets each of the given pointers to a new rows×cols matrix from arena. Their headers
// are one allocation.
func Take(arena *mat.Arena, rows, cols int, matrices ...**mat.Dense) {
	area := math.MaxInt // which fits in no arena
	if cols == 0 || rows <= area/cols {
		area = rows * cols
	}
	headers := make([]mat.Dense, len(matrices))
	for i, dst := range matrices {
		a := &headers[i]
		a.Rows, a.Cols, a.Stride, a.Data, *dst = rows, cols, cols, arena.Vector(area), a
	}
}

// Place copies src into the block of dst whose first entry is (i, j).
func Place(dst *mat.Dense, i, j int, src *mat.Dense) {
	for k := range src.Rows {
		copy(dst.Row(i + k)[j:], src.Row(k))
	}
}

// AddDiagonal adds v·I, of the given size, to the block of dst whose first entry is (i, j).
func AddDiagonal(dst *mat.Dense, i, j, size int, v float64) {
	for k := range size {
		dst.Set(i+k, j+k, dst.At(i+k, j+k)+v)
	}
}

// Block makes view the rows×cols block of a whose first entry is (i, j), and returns it. It is
// [mat.Dense.View] for a header that already has its place, and so is not copied.
func Block(view, a *mat.Dense, i, j, rows, cols int) *mat.Dense {
	if i|j|rows|cols < 0 || i+rows > a.Rows || j+cols > a.Cols {
		panic("dlqr: a block lies outside its matrix")
	}
	if rows == 0 || cols == 0 {
		return Reshape(view, rows, cols)
	}
	view.Data = a.Data[i*a.Stride+j:][:(rows-1)*a.Stride+cols]
	view.Rows, view.Cols, view.Stride = rows, cols, a.Stride
	return view
}

// Row returns x as a matrix of one row, sharing its storage.
func Row(x []float64) mat.Dense {
	return mat.Dense{Rows: 1, Cols: len(x), Stride: len(x), Data: x}
}

// The errors of a gain, whichever way its loop is worked out.
var (
	ErrLoopOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "A + B K overflows"}
	ErrInfiniteCost = &mat.Error{Kind: mat.ErrRange, Text: "the cost is infinite: under this gain the state grows faster than gamma discounts it"}
	ErrHorizon      = &mat.Error{Kind: mat.ErrRange,
		Text: "the cost is spread over too many steps: gamma, or gamma times the squared spectral radius, is too close to 1"}
)
