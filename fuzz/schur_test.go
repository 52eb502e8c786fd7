package fuzz_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// sizes returns the orders 0 to 20, and some on both sides of each order at
// which the kernel changes method.
func sizes() []int {
	var all []int
	for n := range 21 {
		all = append(all, n)
	}
	if testing.Short() {
		return append(all, 33)
	}
	return append(all, 31, 32, 33, 63, 64, 65)
}

// eachMatrix visits every family at every size, several times if it is small.
func eachMatrix(visit func(name string, a *mat.Dense)) {
	for kind, family := range everyFamily() {
		for _, n := range sizes() {
			r := fuzz.Rand(uint64(1000*kind + n))
			for draw := range max(1, effort(24, 4)/(n+1)) {
				visit(fmt.Sprintf("%s, n = %d, draw %d", family.Name, n, draw), family.Generate(r, n))
			}
		}
	}
}

// checkSchur demands a good Schur form of a, or a sound reason why not.
func checkSchur(t *testing.T, name string, a *mat.Dense) (residual, orthogonality float64) {
	t.Helper()
	n, before := a.Rows, encode(a)
	u, form := poisoned(n, n), poisoned(n, n)
	err := schur.NewSolver(n).Decompose(u, form, a)
	switch {
	case !slices.Equal(before, encode(a)):
		t.Errorf("%s: the input was changed", name)
	case !a.IsFinite():
		if !errors.Is(err, mat.ErrNotFinite) {
			t.Errorf("%s: error %v for a matrix that is not finite", name, err)
		}
	case errors.Is(err, mat.ErrOverflow) && a.NormFrobenius() > math.MaxFloat64/2:
		// T has A's Frobenius norm, so its entries may not fit.
	case err != nil:
		t.Errorf("%s: %v", name, err)
	default:
		residual, orthogonality = oracle.SchurScores(a, u, form)
		if !(max(residual, orthogonality) < oracle.ScoreLimit) {
			t.Errorf("%s: residual scores %.3g, orthogonality %.3g", name, residual, orthogonality)
		}
		if math.IsNaN(schur.SpectralRadius(form)) {
			t.Errorf("%s: the spectral radius is NaN", name)
		}
	}
	return residual, orthogonality
}

func TestSchurScoresUnderLAPACKsLimit(t *testing.T) {
	var residuals, orthogonalities record
	count := 0
	eachMatrix(func(name string, a *mat.Dense) {
		residual, orthogonality := checkSchur(t, name, a)
		residuals.note(residual, name)
		orthogonalities.note(orthogonality, name)
		count++
	})
	t.Logf("%d matrices on path %s: worst residual %v, worst orthogonality %v",
		count, mat.KernelPath(), residuals, orthogonalities)
}

// From order 160 the reduction is blocked, and the iteration deflates early. Such
// forms are slow to score, so the families take turns.
func TestLargeSchurFormsScoreUnderLAPACKsLimit(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	orders, r := []int{161, 162, 163}, fuzz.Rand(1)
	for kind, family := range everyFamily() {
		n := orders[kind%len(orders)]
		checkSchur(t, fmt.Sprintf("%s, n = %d", family.Name, n), family.Generate(r, n))
	}
}

func FuzzSchur(f *testing.F) {
	for _, data := range randomInputs(effort(200, 20), 300) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		in := input(data)
		n := in.order()
		a := in.matrix(n, n)
		checkSchur(t, "A", a)
		if t.Failed() {
			t.Logf("A = %v", a.ToRows())
		}
	})
}
