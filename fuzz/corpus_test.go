package fuzz_test

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
)

// A corpusCase is a problem file, ready to evaluate or solve.
type corpusCase struct {
	problem   *dlqr.Problem
	objective dlqr.Objective
	gain      *mat.Dense // the file's, or else the LQR gain
}

func loadCase(t *testing.T, folder, name string) corpusCase {
	t.Helper()
	file := readProblemFile(t, filepath.Join(folder, name+".json"))
	var err error
	c := corpusCase{gain: file.K}
	c.problem, err = file.Problem()
	stopOn(t, err)
	c.objective, err = file.Objective()
	stopOn(t, err)
	if c.gain == nil {
		c.gain, _, err = dlqr.LQR(c.problem)
		stopOn(t, err)
	}
	return c
}

func (c corpusCase) evaluate(t *testing.T, o dlqr.Objective) dlqr.Evaluation {
	t.Helper()
	v, err := dlqr.Evaluate(c.problem, c.gain, o)
	stopOn(t, err)
	return v
}

// solve runs the default method, which must converge to a stabilising gain.
func (c corpusCase) solve(t *testing.T) opt.Result {
	t.Helper()
	result, err := opt.MeanVariance(c.problem, c.objective.Alpha, opt.Options{Mu: c.objective.Mu, Radius: c.objective.Radius})
	stopOn(t, err)
	if result.Status != opt.Converged || !(result.SpectralRadius < 1) {
		t.Errorf("%v at spectral radius %v", result.Status, result.SpectralRadius)
	}
	return result
}

// loadAnswers reads a folder's WANT.json.
func loadAnswers[T any](t *testing.T, folder string) (answers T) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(folder, "WANT.json"))
	stopOn(t, err)
	stopOn(t, json.Unmarshal(text, &answers))
	return answers
}

func stopOn(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func matchValue(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s = %.15g, want %.15g to %g", what, got, want, tolerance)
	}
}

func matchEntries(t *testing.T, what string, got *mat.Dense, want [][]float64, tolerance float64) {
	t.Helper()
	if len(want) != got.Rows {
		t.Fatalf("%s has %d rows, want %d", what, got.Rows, len(want))
	}
	for i, row := range want {
		for j, entry := range row {
			matchValue(t, what, got.At(i, j), entry, tolerance)
		}
	}
}
