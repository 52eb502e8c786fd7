package schur_test

import (
	"encoding/json"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// The faults are inputs like those that hung or fooled other solvers.
func TestFaults(t *testing.T) {
	var wanted map[string]struct {
		Eigenvalues [][2]float64
		Tolerance   float64 `json:"eig_tol"`
	}
	readFault(t, "WANT", &wanted)
	count := 0
	for name, want := range wanted {
		if !strings.HasPrefix(name, "schur_") {
			continue
		}
		count++
		t.Run(name, func(t *testing.T) {
			var problem struct{ A [][]float64 }
			readFault(t, name, &problem)
			var values []complex128
			for _, v := range want.Eigenvalues {
				values = append(values, complex(v[0], v[1]))
			}
			for _, form := range decomposeOnEveryPath(t, name, mat.FromRows(problem.A)) {
				wantEigenvalues(t, form, values, want.Tolerance)
			}
		})
	}
	if count == 0 {
		t.Fatal("no faults were found")
	}
}

func readFault(t *testing.T, name string, into any) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("..", "fuzz", "testdata", "corpus", "faults", name+".json"))
	if err == nil {
		err = json.Unmarshal(text, into)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// wantEigenvalues fails unless the form's eigenvalues pair off with those wanted.
func wantEigenvalues(t *testing.T, form *mat.Dense, want []complex128, tolerance float64) {
	t.Helper()
	left := slices.Clone(want)
	for i := range form.Rows {
		got := schur.Eigenvalue(form, i)
		at := slices.IndexFunc(left, func(w complex128) bool { return cmplx.Abs(got-w) <= tolerance })
		if at < 0 {
			t.Fatalf("eigenvalue %v is not within %g of any of %v", got, tolerance, left)
		}
		left = slices.Delete(left, at, at+1)
	}
}
