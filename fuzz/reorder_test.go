package fuzz_test

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

func spectrumOf(t *mat.Dense) []complex128 {
	all := make([]complex128, t.Rows)
	for i := range all {
		all[i] = schur.Eigenvalue(t, i)
	}
	return all
}

// checkReorder chooses eigenvalues by the bits of a number, and demands a good Schur form
// even after a refusal. It returns that form's score, and whether all have moved.
func checkReorder(t *testing.T, name string, a *mat.Dense, choice uint64) (score float64, moved bool) {
	t.Helper()
	n := a.Rows
	u, form := poisoned(n, n), poisoned(n, n)
	if schur.NewSolver(n).Decompose(u, form, a) != nil {
		return 0, false
	}
	before := spectrumOf(form)
	first := func(z complex128) bool { return imag(z) <= 0 && choice>>(slices.Index(before, z)%64)&1 == 1 }
	var chosen, others []complex128
	for _, z := range before {
		if first(z) || first(cmplx.Conj(z)) {
			chosen = append(chosen, z)
		} else {
			others = append(others, z)
		}
	}
	count, err := schur.Reorder(u, form, first)
	switch {
	case errors.Is(err, mat.ErrOverflow) && a.NormFrobenius() > math.MaxFloat64/2:
		return 0, false
	case err == nil && count == len(chosen) && (count == 0 || count == n || form.At(count, count-1) == 0):
	case errors.Is(err, mat.ErrSingular) && count < len(chosen) && leastDistance(chosen, others) < 1e-3*form.NormMax():
	default:
		t.Errorf("%s: %d of %d moved: %v", name, count, len(chosen), err)
	}
	residual, orthogonality := oracle.SchurScores(a, u, form)
	if score = max(residual, orthogonality); !(score < oracle.ScoreLimit) {
		t.Errorf("%s: residual scores %.3g, orthogonality %.3g", name, residual, orthogonality)
	}
	return score, err == nil
}

func leastDistance(these, those []complex128) float64 {
	least := math.Inf(1)
	for _, x := range these {
		for _, y := range those {
			least = min(least, cmplx.Abs(x-y))
		}
	}
	return least
}

func TestReorderScoresUnderLAPACKsLimit(t *testing.T) {
	var scores record
	r, count, refused := fuzz.Rand(24), 0, 0
	eachMatrix(func(name string, a *mat.Dense) {
		score, moved := checkReorder(t, name, a, r.Uint64())
		if count++; !moved {
			refused++
		}
		scores.note(score, name)
	})
	if t.Logf("%d matrices, %d refused: worst score %v", count, refused, scores); refused > count/500 {
		t.Error("too many refusals")
	}
}

// The invariant subspace is the range of [I; X], where X solves a Riccati equation. For a
// block triangular A that is a Sylvester equation, which 256 bits solve.
func TestReorderFindsTheInvariantSubspace(t *testing.T) {
	r := fuzz.Rand(5)
	for m := 1; m <= 4; m++ {
		for n := 1; n <= 4; n++ {
			upper, lower, coupling := fuzz.Gaussian(r, m, m), fuzz.Gaussian(r, n, n), fuzz.Gaussian(r, m, n)
			upper.AddDiagonal(5)
			lower.AddDiagonal(-5)
			a := mat.New(m+n, m+n)
			part := func(a *mat.Dense, i, j, rows, cols int) *mat.Dense { v := a.View(i, j, rows, cols); return &v }
			part(a, 0, 0, m, m).Copy(upper)
			part(a, 0, m, m, n).Copy(coupling)
			part(a, m, m, n, n).Copy(lower)
			u, form, _ := schur.Decompose(a)
			if count, err := schur.Reorder(u, form, func(z complex128) bool { return real(z) < 0 }); count != n || err != nil {
				t.Fatalf("%d of %d moved: %v", count, n, err)
			}
			x := sylvester{scaled(upper, -1), lower, coupling, false}.exact().rounded()
			if miss := apart(product(x, part(u, m, 0, n, n)), part(u, 0, 0, m, n)); miss > 1e-13 {
				t.Errorf("orders %d and %d: the subspace is out by %.1e", m, n, miss)
			}
		}
	}
}

func FuzzReorder(f *testing.F) {
	for _, data := range randomInputs(effort(200, 20), 301) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		in := input(data)
		n, choice := in.order(), in.rand().Uint64()
		a := in.matrix(n, n)
		if checkReorder(t, "A", a, choice); t.Failed() {
			t.Logf("A =\n%v", a)
		}
	})
}
