package fuzz_test

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// A sylvester is the equation A X + X B = C, or X − A X B = C.
type sylvester struct {
	a, b, c  *mat.Dense
	discrete bool
}

// solve works in an arena of NaNs, so that shared scratch would show.
func (e sylvester) solve() (*mat.Dense, error) {
	m, n := e.a.Rows, e.b.Rows
	memory := slices.Repeat([]float64{math.NaN()}, lyap.SylvesterSolverMemory(m, n))
	solver, x := lyap.NewSylvesterSolverIn(mat.NewArena(memory), m, n), poisoned(m, n)
	if err := solver.Factor(e.a, e.b); err != nil {
		return nil, err
	}
	if e.discrete {
		return x, solver.DiscreteSylvester(x, e.c)
	}
	return x, solver.Sylvester(x, e.c)
}

func (e sylvester) exact() bigMatrix {
	if e.discrete {
		return kronecker(e.a, e.b, toBig(e.c), 1, 1, 0)
	}
	return kronecker(e.a, e.b, toBig(e.c), 0, 0, -1)
}

func (e sylvester) leftSide(x *mat.Dense) *mat.Dense {
	if e.discrete {
		c := x.Clone()
		mat.AddMul(c, -1, e.a, product(x, e.b))
		return c
	}
	c := product(e.a, x)
	mat.AddMul(c, 1, x, e.b)
	return c
}

// score is that of the Lyapunov equation of diag(Aᵀ, B), whose corners these are.
func (e sylvester) score(x *mat.Dense) float64 {
	m, n := x.Rows, x.Cols
	place := func(a *mat.Dense, i, j int, part *mat.Dense) {
		view := a.View(i, j, part.Rows, part.Cols)
		view.Copy(part)
	}
	f, wide, c := mat.New(m+n, m+n), mat.New(m+n, m+n), mat.New(m+n, m+n)
	place(wide, 0, m, x)
	place(c, 0, m, e.c)
	size, share := float64(m+n)/float64(max(m, n, 1)), 1.0
	if a, b := e.a.NormMax(), e.b.NormMax(); e.discrete && a > 0 && b > 0 {
		share = math.Ldexp(1, min(max((math.Ilogb(b)-math.Ilogb(a))/2, -1000), 1000)) // so that ‖F‖² is about ‖A‖‖B‖
	}
	place(f, 0, 0, scaled(transposed(e.a), share))
	place(f, m, m, scaled(e.b, 1/share))
	if e.discrete {
		return size * oracle.CostScore(wide, f, c, 1)
	}
	return size * oracle.ContinuousCostScore(wide, f, scaled(c, -1), 0)
}

// logCondition estimates log₂ ‖Ω‖‖Ω⁻¹‖ from the growth of a random right side, and gives log₂ ‖Ω‖.
func (e sylvester) logCondition() (condition, norm float64) {
	a, b := math.Log2(e.a.NormFrobenius()), math.Log2(e.b.NormFrobenius())
	if norm = max(a, b); e.discrete {
		norm = max(0, a+b)
	}
	_, left, errLeft := schur.Decompose(e.a)
	_, right, errRight := schur.Decompose(e.b)
	if errLeft != nil || errRight != nil || math.IsInf(norm, 0) {
		return math.Inf(1), norm
	}
	x, worst := e.triangularGrowth(left, right), 0.0
	for _, v := range x {
		if worst = max(worst, cmplx.Abs(v)); math.IsNaN(worst) {
			return math.Inf(1), norm
		}
	}
	return math.Log2(worst) + norm, norm
}

// complexForm returns a triangular matrix that is unitarily similar to the real Schur form t.
func complexForm(t *mat.Dense) [][]complex128 {
	z := make([][]complex128, t.Rows)
	for i := range z {
		for _, v := range t.Row(i) {
			z[i] = append(z[i], complex(v, 0))
		}
	}
	for k := range t.Rows - 1 {
		if b, c := t.At(k, k+1), t.At(k+1, k); c != 0 {
			sin, cos := math.Sincos(math.Atan2(math.Sqrt(math.Abs(c)), math.Copysign(math.Sqrt(math.Abs(b)), b)))
			p, q := complex(cos, 0), complex(0, sin)
			for j := range z {
				z[k][j], z[k+1][j] = p*z[k][j]-q*z[k+1][j], p*z[k+1][j]-q*z[k][j]
			}
			for _, row := range z {
				row[k], row[k+1] = p*row[k]+q*row[k+1], p*row[k+1]+q*row[k]
			}
		}
	}
	return z
}

// triangularGrowth solves the equation of two Schur forms for a random right side, by plain substitution.
func (e sylvester) triangularGrowth(left, right *mat.Dense) []complex128 {
	a, b, r := complexForm(left), complexForm(right), fuzz.Rand(2)
	m, n := len(a), len(b)
	x, xb := make([]complex128, m*n), make([]complex128, m*n)
	for i := m - 1; i >= 0; i-- {
		for j := range n {
			var before, below complex128
			for l := range j {
				before += x[i*n+l] * b[l][j]
			}
			for k := i + 1; k < m; k++ {
				if e.discrete {
					below += a[i][k] * xb[k*n+j]
				} else {
					below += a[i][k] * x[k*n+j]
				}
			}
			if c := complex(r.NormFloat64(), 0); e.discrete {
				x[i*n+j] = (c + below + a[i][i]*before) / (1 - a[i][i]*b[j][j])
			} else {
				x[i*n+j] = (c - below - before) / (a[i][i] + b[j][j])
			}
			xb[i*n+j] = before + x[i*n+j]*b[j][j]
		}
	}
	return x
}

// checkSylvester demands a good solution, or a sound reason why not.
func checkSylvester(t *testing.T, name string, e sylvester) (score float64, solved bool) {
	t.Helper()
	before := slices.Concat(encode(e.a), encode(e.b), encode(e.c))
	x, err := e.solve()
	switch {
	case !slices.Equal(before, slices.Concat(encode(e.a), encode(e.b), encode(e.c))):
		t.Errorf("%s: an input was changed", name)
	case !e.a.IsFinite() || !e.b.IsFinite() || !e.c.IsFinite():
		if !errors.Is(err, mat.ErrNotFinite) && !errors.Is(err, mat.ErrOverflow) {
			t.Errorf("%s: error %v for data that are not finite", name, err)
		}
	case err == nil:
		if score = e.score(x); !(score < oracle.ScoreLimit) {
			t.Errorf("%s: the residual scores %.3g", name, score)
		}
	default:
		condition, norm := e.logCondition()
		large := max(norm, max(0, math.Log2(e.c.NormMax()))+condition+math.Log2(max(1, e.a.NormMax(), e.b.NormMax()))-min(norm, 0)) > 960
		singular, overflow := errors.Is(err, mat.ErrSingular), errors.Is(err, mat.ErrOverflow)
		if !((singular || overflow) && condition > 44 || overflow && large) { // with no digit sure, X may have any size
			t.Errorf("%s: %v, with a condition number of 2^%.0f", name, err, condition)
		}
	}
	return score, err == nil
}

// Each kind meets itself and one other, of another size.
func TestSylvesterScoresUnderLAPACKsLimit(t *testing.T) {
	var scores record
	r, families, count, refused := fuzz.Rand(24), everyFamily(), 0, 0
	for _, family := range families {
		for _, m := range []int{0, 1, 2, 3, 4, 5, 6, 8, 11, 16, effort(33, 7)} {
			for draw := range 4 {
				other, n := family, r.IntN(m+3)
				if draw >= 2 {
					other = families[r.IntN(len(families))]
				}
				e := sylvester{family.Generate(r, m), other.Generate(r, n), fuzz.Gaussian(r, m, n), draw%2 == 0}
				name := fmt.Sprintf("%s of %d, %s of %d, discrete %v", family.Name, m, other.Name, n, e.discrete)
				score, solved := checkSylvester(t, name, e)
				if count++; !solved {
					refused++
				}
				scores.note(score, name)
			}
		}
	}
	t.Logf("%d equations, %d refused: worst score %v", count, refused, scores)
}

// What is returned has six digits however ill-conditioned it is, and nearly always nine.
func TestSylvesterAgreesWithKroneckerIn256Bits(t *testing.T) {
	var misses record
	r, rough, count := fuzz.Rand(7), 0, 0
	for _, family := range everyFamily() {
		for draw := range 8 {
			m, n := 1+r.IntN(5), 1+r.IntN(4)
			e := sylvester{family.Generate(r, m), family.Generate(r, n), fuzz.Gaussian(r, m, n), draw%2 == 0}
			if draw%4 >= 2 { // a right side that hides how ill-conditioned the equation is
				e.c = e.leftSide(e.c)
			}
			if x, err := e.solve(); err == nil {
				miss := apart(x, e.exact().rounded())
				if count++; miss > 1e-9 {
					rough++
				}
				misses.note(miss, family.Name)
			}
		}
	}
	if t.Logf("%d solved, %d to under nine digits: worst error %v", count, rough, misses); misses.value > 1e-6 || rough > count/50 || count < 150 {
		t.Fail()
	}
}

func FuzzSylvester(f *testing.F) {
	for _, data := range randomInputs(effort(300, 30), 401) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		in := input(data)
		m, n, discrete := in.order(), in.choice(8), in.choice(2) == 0
		e := sylvester{in.matrix(m, m), in.matrix(n, n), in.matrix(m, n), discrete}
		if checkSylvester(t, "the equation", e); t.Failed() {
			t.Logf("discrete %v\nA =\n%v\nB =\n%v\nC =\n%v", discrete, e.a, e.b, e.c)
		}
	})
}
