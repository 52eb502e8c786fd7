package fuzz_test

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

// Each case is X = A X Aᵀ + Q.
func TestLyapunovFaults(t *testing.T) {
	const folder = "testdata/corpus/faults"
	count := 0
	for name, want := range loadAnswers[map[string]struct {
		X         [][]float64
		Tolerance float64 `json:"rel_tol"`
		Error     string
	}](t, folder) {
		if !strings.HasPrefix(name, "lyap_") {
			continue
		}
		count++
		check := func(method string, x *mat.Dense, err error) {
			if want.Error != "" || err != nil {
				if !errors.Is(err, mat.Kind(want.Error)) {
					t.Errorf("%s, %s: error %v, want %q", name, method, err, want.Error)
				}
			} else if miss := oracle.RelativeError(x, mat.FromRows(want.X)); miss > want.Tolerance {
				t.Errorf("%s, %s: off by %.3g", name, method, miss)
			}
		}
		file := readProblemFile(t, filepath.Join(folder, name+".json"))
		x, err := lyap.Covariance(file.A, file.Q, 1)
		check("Covariance", x, err)
		x, err = lyap.Cost(transposed(file.A), file.Q, 1)
		check("Cost", x, err)
		x = file.Q.Clone()
		check("Kronecker", x, lyap.NewKronecker(x.Rows).Covariance(x, file.A, file.Q, 1))
	}
	if count != 4 {
		t.Errorf("%d cases, want 4", count)
	}
}
