package oracle_test

import (
	"errors"
	"math"
	"testing"

	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

func transposed(a *mat.Dense) *mat.Dense {
	t := mat.New(a.Cols, a.Rows)
	t.Transpose(a)
	return t
}

func scaled(a *mat.Dense, s float64) *mat.Dense {
	a = a.Clone()
	a.Scale(s)
	return a
}

func with(a *mat.Dense, i, j int, v float64) *mat.Dense {
	a = a.Clone()
	a.Set(i, j, v)
	return a
}

// similar returns U T Uᵀ.
func similar(u, t *mat.Dense) *mat.Dense {
	ut, a := mat.New(u.Rows, u.Rows), mat.New(u.Rows, u.Rows)
	mat.Mul(ut, u, t)
	mat.MulABt(a, ut, u)
	return a
}

func TestSchurScoresRejectSlightlyWrongForms(t *testing.T) {
	u := fuzz.Orthogonal(fuzz.Rand(1), 3)
	form := mat.FromRows([][]float64{{0.5, 2, 1}, {-0.25, 0.5, -1}, {0, 0, 0.75}})
	for _, size := range []float64{1, 1e300, 1e-290} {
		worst := func(a, u, form *mat.Dense) float64 {
			residual, orthogonality := oracle.SchurScores(scaled(a, size), u, scaled(form, size))
			return max(residual, orthogonality)
		}
		a := similar(u, form)
		if score := worst(a, u, form); !(score < oracle.ScoreLimit) {
			t.Errorf("size %g: the right form scores %g", size, score)
		}
		unequal, realPair := with(form, 0, 0, 0.6), with(form, 1, 0, 0.25)
		for name, score := range map[string]float64{
			"U transposed":       worst(a, transposed(u), form),
			"T off by 1e-12":     worst(a, u, with(form, 0, 2, 1+1e-12)),
			"U not orthogonal":   worst(a, scaled(u, 1+1e-13), scaled(form, 1-2e-13)),
			"NaN in T":           worst(a, u, with(form, 0, 2, math.NaN())),
			"dust below":         worst(a, u, with(form, 2, 0, 1e-20)),
			"overlapping blocks": worst(a, u, with(form, 2, 1, 1e-20)),
			"unequal diagonal":   worst(similar(u, unequal), u, unequal),
			"real pair":          worst(similar(u, realPair), u, realPair),
		} {
			if score < oracle.ScoreLimit {
				t.Errorf("size %g: %s scores %g", size, name, score)
			}
		}
	}
}

func TestCostScoreRejectsSlightlyWrongSolutions(t *testing.T) {
	const gamma = 0.9999
	r := fuzz.Rand(2)
	f, c := fuzz.Gaussian(r, 4, 4), fuzz.Symmetric(r, 4)
	for _, size := range []float64{1, 1e150, 1e-150} {
		f, c, s := scaled(f, size), scaled(c, size*size), gamma/size/size
		x, err := oracle.Cost(f, c, s)
		if err != nil {
			t.Fatal(err)
		}
		if score := max(oracle.CostScore(x, f, c, s), oracle.CovarianceScore(x, transposed(f), c, s)); !(score < 1) {
			t.Errorf("size %g: the 256-bit solution scores %g", size, score)
		}
		for name, score := range map[string]float64{
			"transposition":  oracle.CovarianceScore(x, f, c, s),
			"γ² for γ":       oracle.CostScore(x, f, c, s*gamma),
			"X off by 1e-11": oracle.CostScore(scaled(x, 1+1e-11), f, c, s),
			"NaN in X":       oracle.CostScore(with(x, 1, 1, math.NaN()), f, c, s),
		} {
			if score < oracle.ScoreLimit {
				t.Errorf("size %g: %s scores %g", size, name, score)
			}
		}
	}
}

func TestCostSolvesAnEquationBeyondFloat64(t *testing.T) {
	// 1 − s f² = 2⁻¹⁰⁴ (1 + 2⁻⁵² + …) is lost entirely in float64.
	f, s := 1+0x1p-52, 1-0x1p-51
	x, err := oracle.Cost(mat.Diagonal(f), mat.Diagonal(3), s)
	if err != nil {
		t.Fatal(err)
	}
	if gap := oracle.RelativeError(x, mat.Diagonal(0x1p104)); gap > 1e-15 {
		t.Errorf("X = %g, off by %g", x.At(0, 0), gap)
	}
}

func TestCostRefusesWhatHasNoAnswer(t *testing.T) {
	for _, c := range []struct {
		f, c *mat.Dense
		want error
	}{
		{mat.Diagonal(2, 0.5), mat.Identity(2), mat.ErrSingular},
		{mat.Diagonal(0.9), mat.Diagonal(1e308), mat.ErrOverflow},
		{mat.Diagonal(math.NaN()), mat.Diagonal(1), mat.ErrNotFinite},
	} {
		if _, err := oracle.Cost(c.f, c.c, 1); !errors.Is(err, c.want) {
			t.Errorf("F = %v: error %v, want %v", c.f.ToRows(), err, c.want)
		}
	}
}

func TestContinuousCostScoreRejectsSlightlyWrongSolutions(t *testing.T) {
	for _, unit := range []float64{1, 0x1p-500, 0x1p500} { // of time
		// With s = 1, this X solves the equation exactly.
		f, x := mat.FromRows([][]float64{{-1, 2}, {0, -3}}), mat.FromRows([][]float64{{2, 1}, {1, 4}})
		c, transposed := mat.FromRows([][]float64{{6, 1}, {1, 24}}), mat.New(2, 2)
		f.Scale(unit)
		c.Scale(unit)
		transposed.Transpose(f)
		right, otherWay := oracle.ContinuousCostScore(x, f, c, unit), oracle.ContinuousCostScore(x, transposed, c, unit)
		x.Scale(1 + 1e-12)
		if wrong := oracle.ContinuousCostScore(x, f, c, unit); right != 0 || min(wrong, otherWay) < oracle.ScoreLimit {
			t.Errorf("unit %g: the scores are %g, %g for a wrong X and %g for the transpose", unit, right, wrong, otherWay)
		}
	}
}
