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
	QLo           *mat.Dense // what rounding took from Q, or nil
	Discount      float64    // γ, or in continuous time β
	Indefinite    bool       // [Q N; Nᵀ R] may be indefinite; that only chooses between errors
}

// An outcome is how an attempt ended.
type outcome int

const (
	unstarted outcome = iota // the first gain does not stabilise
	solved
	flat    // R + γBᵀP B is not definite
	drifted // a pole crept up to the boundary
	escaped // a pole jumped across it
	stalled // the steps never became small
)

// A HiddenMode is the mode that leaves an equation without a stabilising solution.
type HiddenMode struct {
	Unreachable bool       // no input reaches it; otherwise it lies on the boundary and carries no cost
	Eigenvalue  complex128 // of a complex pair, the one with the positive imaginary part
}

// Error is brief, as only the caller knows what the matrices stand for.
func (*HiddenMode) Error() string { return "a hidden mode leaves no stabilising solution" }

// A Solver solves equations of one size without allocating: set its Equation before each
// call. It keeps nothing in its arena from one call to the next.
type Solver struct {
	Equation
	clock      Clock
	continuous bool
	gamma      float64 // γ, or 1 in continuous time
	rate       float64 // the speed of the fastest poles, roughly; 1 in discrete time

	scale, shift float64 // a pole λ is folded, with the discount taken in, as scale·λ − shift

	outcome outcome
	margin  float64    // that of the last stable loop's slowest pole, as a share of the loop's rate
	slowest complex128 // the boundary's point nearest to that pole, folded
	noise   float64    // the share of P and K that rounding left in doubt
	hidden  HiddenMode

	rebased *Equation
	tall    *mat.Dense // n×m

	// A singular or indefinite R is raised on its diagonal, for the start alone.
	raise  []float64
	raised bool

	cost, k        *mat.Dense // P and K
	a, g, x, y     *mat.Dense // n×n; with cost, the first two hold the reduced equation
	slope, slopeLo *mat.Dense // m×n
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

// New returns a solver for n states and m inputs. arena may be nil.
func New(arena *mat.Arena, n, m int) *Solver {
	s := new(Solver)
	s.rebased = &Equation{A: arena.Matrix(n, n), B: arena.Matrix(n, m), Q: arena.Matrix(n, n), N: arena.Matrix(n, m)}
	s.tall = arena.Matrix(n, m)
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
	return s
}

// closeLoop sets s.a = A + B K.
func (s *Solver) closeLoop() {
	s.a.Copy(s.A)
	mat.AddMul(s.a, 1, s.B, s.k)
}

// fold takes the discount into the plant's matrix in s.a.
func (s *Solver) fold() {
	s.a.Scale(s.scale)
	s.a.AddDiagonal(-s.shift)
}

// unfold takes the discount out of an eigenvalue.
func (s *Solver) unfold(eigenvalue complex128) complex128 {
	return scaled(eigenvalue+complex(s.shift, 0), 1/s.scale)
}

// setCrossTerm sets s.slope = Nᵀ.
func (s *Solver) setCrossTerm() {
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
func (s *Solver) factorWeight() (loss float64) {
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

// diagonal returns the magnitude of entry (i, i).
func diagonal(a *mat.Dense, i int) float64 { return math.Abs(a.Data[i*a.Stride+i]) }

// addToDiagonal adds v to entry (i, i).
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
func (s *Solver) changeBasis(x, basis *mat.Dense) {
	mat.Mul(s.y, x, basis)
	mat.MulAtBSym(x, basis, s.y)
}
