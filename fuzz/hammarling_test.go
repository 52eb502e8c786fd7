package fuzz_test

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

// A gramian is the equation X − s F X Fᵀ = G Gᵀ, or F X + X Fᵀ − s X + G Gᵀ = 0.
type gramian struct {
	f, g       *mat.Dense
	s          float64
	continuous bool
}

func (e gramian) factor() (*mat.Dense, error) {
	n, m := e.f.Rows, e.g.Cols
	memory := slices.Repeat([]float64{math.NaN()}, lyap.HammarlingMemory(n, m))
	h, l := lyap.NewHammarlingIn(mat.NewArena(memory), n, m), poisoned(n, n)
	if err := h.Factor(e.f); err != nil {
		return nil, err
	}
	if e.continuous {
		return l, h.ContinuousCovarianceFactor(l, e.g, e.s)
	}
	return l, h.CovarianceFactor(l, e.g, e.s)
}

func (e gramian) exact() bigMatrix {
	if e.continuous {
		return kronecker(e.f, transposed(e.f), toBig(e.g).gram(), e.s, 0, 1)
	}
	return kronecker(e.f, transposed(e.f), toBig(e.g).gram(), 1, e.s, 0)
}

// isUnstable judges by a Schur form.
func (e gramian) isUnstable(t *mat.Dense) bool {
	return slices.ContainsFunc(spectrumOf(t), func(z complex128) bool {
		if e.continuous {
			return 2*real(z) >= e.s
		}
		return math.Sqrt(e.s)*cmplx.Abs(z) > 1-1e-15
	})
}

// checkFactor demands a good factor, or a sound reason why not. The Lyapunov solver's own
// refusals are judged by its tests.
func checkFactor(t *testing.T, name string, e gramian) (score float64, solved bool) {
	t.Helper()
	before := slices.Concat(encode(e.f), encode(e.g))
	l, err := e.factor()
	unit := math.Ldexp(1, -math.Ilogb(max(e.g.NormMax(), 0x1p-1000))) // G Gᵀ may be out of range where L is not
	g := scaled(e.g, unit)
	square := lyapunov{transposed(e.f), product(g, transposed(g)), e.s, e.continuous}
	solver, x, refusal := square.solve(true)
	switch {
	case !slices.Equal(before, slices.Concat(encode(e.f), encode(e.g))):
		t.Errorf("%s: an input was changed", name)
	case err == nil:
		for i := range l.Rows {
			if row := l.Row(i); !(row[i] >= 0) || slices.ContainsFunc(row[i+1:], func(v float64) bool { return v != 0 }) {
				t.Errorf("%s: row %d of L is %v", name, i, row)
			}
		}
		if size := l.NormMax(); size > 0x1p-900 || e.g.NormMax() > 0x1p-400 { // else L has underflowed
			l = scaled(l, unit)
			if score = square.score(product(l, transposed(l))); !(score < oracle.ScoreLimit) {
				t.Errorf("%s: the residual scores %.3g", name, score)
			}
		}
	case errors.Is(err, mat.ErrNotFinite) && !(e.f.IsFinite() && e.g.IsFinite() && mat.Diagonal(e.s).IsFinite()):
	case errors.Is(err, mat.ErrRange) && (e.s < 0 && !e.continuous || e.isUnstable(solver.Schur().T)):
	case errors.Is(err, mat.ErrOverflow) && (refusal != nil || math.Sqrt(x.NormMax())/unit > 1e300 || square.mayOverflow(solver.Schur())):
	case errors.Is(err, mat.ErrSingular) && (refusal != nil || square.maybeSingular(solver.Schur().T)):
	case errors.Is(err, mat.ErrSingular) && strings.Contains(err.Error(), "ill-conditioned") && square.condition(solver.Schur()) > 1e8:
	default:
		t.Errorf("%s: %v", name, err)
	}
	return score, err == nil
}

// stableGramians visits the families with a radius of 0.9, or moved to the left of the imaginary axis.
func stableGramians(orders []int, visit func(name string, e gramian)) {
	r := fuzz.Rand(24)
	for _, family := range everyFamily() {
		for _, n := range orders {
			f, m := withRadius(family.Generate(r, n), 0.9), r.IntN(n+3)
			name := fmt.Sprintf("%s, n = %d, m = %d", family.Name, n, m)
			visit(name, gramian{f, fuzz.Gaussian(r, n, m), []float64{1, 0.5}[n%2], false})
			f.AddDiagonal(-1)
			visit(name+", continuous", gramian{f, fuzz.Gaussian(r, n, m), []float64{0, -0.1, 3}[n%3], true})
		}
	}
}

func TestFactorsScoreUnderLAPACKsLimit(t *testing.T) {
	var scores record
	count, refused := 0, 0
	stableGramians([]int{0, 1, 2, 3, 4, 5, 6, 7, 9, 12, effort(32, 8)}, func(name string, e gramian) {
		score, solved := checkFactor(t, name, e)
		if count++; !solved {
			refused++
		}
		scores.note(score, name)
	})
	t.Logf("%d equations, %d refused: worst score %v", count, refused, scores)
}

func TestFactorsAgreeWithKroneckerIn256Bits(t *testing.T) {
	var misses record
	count := 0
	stableGramians([]int{2, 3, 4}, func(name string, e gramian) {
		if l, err := e.factor(); err == nil {
			count++
			misses.note(apart(product(l, transposed(l)), e.exact().rounded()), name)
		}
	})
	if t.Logf("%d solved: worst error %v", count, misses); misses.value > 1e-6 || count < 130 {
		t.Fail()
	}
}

// One input that drives poles close together hardly reaches some directions.
func TestTheLeastSingularValueSurvivesTwentyDecades(t *testing.T) {
	const n = 7
	inverseNorm := func(a bigMatrix) float64 {
		norm, _ := mat.Norm2(a.divide(toBig(mat.Identity(n))).rounded())
		return norm
	}
	r := fuzz.Rand(20)
	for draw := range 4 {
		e, poles, turn := gramian{g: fuzz.Gaussian(r, n, 1), s: 1}, mat.New(n, n), fuzz.Orthogonal(r, n)
		for i := range n {
			poles.Set(i, i, 0.3+0.01*float64(i))
		}
		for i := 0; draw >= 2 && i < n-1; i += 2 { // complex pairs
			poles.Row(i)[i+1], poles.Row(i + 1)[i], poles.Row(i + 1)[i+1] = 0.008, -0.008, poles.At(i, i)
		}
		if e.f = product(turn, poles, transposed(turn)); draw%2 == 1 {
			e.f.AddDiagonal(-1)
			e.s, e.continuous = 0, true
		}
		l, err := e.factor()
		if err != nil {
			t.Fatal(err)
		}
		x := e.exact()
		largest, _ := mat.Norm2(x.rounded())
		least := 1 / inverseNorm(x)
		miss := math.Abs(inverseNorm(toBig(l))*math.Sqrt(least) - 1)
		if t.Logf("%.1f decades: error %.1e", math.Log10(largest/least), miss); largest/least < 1e20 || !(miss < 1e-4) {
			t.Fail()
		}
	}
}

func FuzzCovarianceFactor(f *testing.F) {
	for _, data := range randomInputs(effort(300, 30), 402) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		in := input(data)
		n, m, continuous := in.order(), in.choice(5), in.choice(2) == 0
		e := gramian{s: pick(&in, 1, 1, 0, 0.01, 8, in.number(in.choice(generated))), continuous: continuous}
		if e.f, e.g = in.matrix(n, n), in.matrix(n, m); in.choice(2) == 0 && e.f.IsFinite() {
			e.f = withRadius(e.f, 0.4)
		}
		if checkFactor(t, "the equation", e); t.Failed() {
			t.Logf("s = %v, continuous %v\nF =\n%v\nG =\n%v", e.s, continuous, e.f, e.g)
		}
	})
}
