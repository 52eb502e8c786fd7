package riccati

import (
	"math"
	"math/rand/v2"

	"example.com/mvlqr/mat"
)

const (
	epsilon = 0x1p-52

	// Eigenvalues within tightMatch of each other, or of the boundary, are taken to
	// be there. looseMatch allows for ill-conditioned ones, and only explains a
	// failure: it never refuses a problem that can be solved.
	tightMatch = 1e-12
	looseMatch = 1e-7
)

// An Equation is a plant and its weights, finite and of the right shapes.
type Equation struct {
	A, B, Q, R, N *mat.Dense // Q and R are symmetric, and N may be nil
	Discount      float64    // γ, or in continuous time β
	Indefinite    bool       // [Q N; Nᵀ R] may be indefinite; that only chooses between errors
}

// A clock holds all that differs between discrete and continuous time. The cost of
// a gain K, with F = A + B K, is the P that leaves no residual
//
//	E = Q_K + drift,    drift = γFᵀP F − P  or  FᵀP + P F − βP,
//
// and the best gain for a P leaves no slope
//
//	Z = R K + Nᵀ + BᵀM,    M = γP F  or  P.
type clock interface {
	// fold takes the discount into a plant's matrix, and unfold takes it out of an eigenvalue.
	fold(a *mat.Dense)
	unfold(eigenvalue complex128) complex128

	// pace returns the unit of rate for a plant whose own is given. Steps set theirs to 1.
	pace(rate float64) float64

	// margin returns how far inside the boundary a folded eigenvalue lies, and the
	// boundary's nearest point.
	margin(eigenvalue complex128) (inside float64, nearest complex128)

	// slowest returns the eigenvalue of s.form that has the least margin, folded.
	slowest() complex128

	// toSteps gives the reduced equation the form that doubling solves, and sets s.rate.
	toSteps() bool

	// startAgain follows a start whose gain does not stabilise, and reports whether it has another.
	startAgain() bool

	// addCurvature adds to s.weight what turns R into the slope's derivative in K.
	// addSlope adds to s.slope the BᵀM that has x for P, and f for F.
	addCurvature()
	addSlope(x, f *mat.Dense)

	// setDrift sets s.y to the drift, from F in s.a and P F in s.x.
	setDrift()

	// splitDrift takes P F in sum. It stores M in next, and drift − FᵀM in sum.
	splitDrift(sum, next mat.Twice)

	// correct replaces E by the change in P that cancels it, in the basis of s.form.
	correct(e *mat.Dense) error
}

// A state is an equation, the solution so far, and the memory that all stages share.
type state struct {
	Equation
	clock clock
	gamma float64 // γ, or 1 in continuous time
	rate  float64 // the speed of the fastest poles, roughly; 1 in discrete time

	// A singular or indefinite R is raised on its diagonal, for the start alone.
	raise  []float64
	raised bool

	cost, k        *mat.Dense // P and K
	a, g, x, y     *mat.Dense // n×n; with cost, the first two hold the reduced equation
	slope, slopeLo *mat.Dense // m×n
	tall           *mat.Dense // n×m; nil in a rough solver
	weight         *mat.Dense // m×m: the Cholesky factor of R, or of R + γBᵀP B
	loss           float64    // the condition of R + γBᵀP B at the start
	seed, size     []float64  // an entry for each state
	falling        []float64  // likewise, for Newton's method
	source         rand.PCG   // for the search for hidden modes

	// The doubling's matrices share their memory with the form's.
	form       form
	lu         *mat.LU
	wa, wg     *mat.Dense // n×n
	into, back *mat.Dense // n×n: a change of basis
}

func (s *state) allocate(arena *mat.Arena, n, m int) {
	for _, square := range [...]**mat.Dense{&s.cost, &s.a, &s.g, &s.x, &s.y} {
		*square = arena.Matrix(n, n)
	}
	for _, wide := range [...]**mat.Dense{&s.k, &s.slope, &s.slopeLo} {
		*wide = arena.Matrix(m, n)
	}
	for _, vector := range [...]*[]float64{&s.seed, &s.size, &s.falling} {
		*vector = arena.Vector(n)
	}
	s.weight, s.raise = arena.Matrix(m, m), arena.Vector(m)
	arena.Overlay(
		func(a *mat.Arena) { s.form.allocate(a, n) },
		func(a *mat.Arena) {
			s.lu = mat.NewLUIn(a, n)
			for _, square := range [...]**mat.Dense{&s.wa, &s.wg, &s.into, &s.back} {
				*square = a.Matrix(n, n)
			}
		},
	)
}

// closeLoop sets s.a = A + B K.
func (s *state) closeLoop() {
	s.a.Copy(s.A)
	mat.AddMul(s.a, 1, s.B, s.k)
}

// setCrossTerm sets s.slope = Nᵀ.
func (s *state) setCrossTerm() {
	if s.N == nil {
		clear(s.slope.Data)
	} else {
		s.slope.Transpose(s.N)
	}
}

// maxPivotLoss is the condition of s.weight at which a solve keeps two digits.
const maxPivotLoss = 0.01 / epsilon

// factorWeight replaces s.weight by its Cholesky factor. It returns the largest
// ratio of a diagonal entry to its pivot, which estimates the condition in the
// best units, or +Inf if there is no factor.
func (s *state) factorWeight() (loss float64) {
	l := s.weight
	if l.Symmetrize(); mat.Cholesky(l, l) != nil {
		return math.Inf(1)
	}
	for i := range l.Rows {
		row, sum := l.Row(i), 0.0
		for _, v := range row[:i+1] {
			ratio := v / row[i]
			sum += ratio * ratio
		}
		loss = max(loss, sum)
	}
	return loss
}

// diagonal returns the magnitude of entry (i, i). It and addToDiagonal are kept out
// of line, which makes firmware smaller.
//
//go:noinline
func diagonal(a *mat.Dense, i int) float64 { return math.Abs(a.Data[i*a.Stride+i]) }

//go:noinline
func addToDiagonal(a *mat.Dense, i int, v float64) { a.Data[i*a.Stride+i] += v }

func scaled(z complex128, by float64) complex128 { return complex(real(z)*by, imag(z)*by) }

// ratio returns part/whole, with 0 for 0/0.
func ratio(part, whole float64) float64 {
	if part == 0 {
		return 0
	}
	return part / whole
}

// changeBasis replaces the symmetric X by basisᵀ·X·basis.
func (s *state) changeBasis(x, basis *mat.Dense) {
	mat.Mul(s.y, x, basis)
	mat.MulAtBSym(x, basis, s.y)
}
