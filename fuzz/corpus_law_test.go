package fuzz_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/opt/problemfile"
)

func TestCorpusLaws(t *testing.T) {
	const folder, tolerance = "testdata/corpus/beyond/", 1e-8
	var entries map[string]json.RawMessage
	text, err := os.ReadFile(folder + "WANT.json")
	if err = errors.Join(err, json.Unmarshal(text, &entries)); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"law_steering", "law_cooling_nonnormal"} {
		t.Run(name, func(t *testing.T) {
			var want struct {
				Cumulants []float64
				Limit     float64 `json:"cgf_limit"`
				Levels    []struct {
					Level, CVaR float64
					ValueAtRisk float64 `json:"value_at_risk"`
				}
				Tail struct{ Above, Probability float64 }
			}
			f := readProblemFile(t, folder+name+".json")
			if err := json.Unmarshal(entries[name], &want); err != nil {
				t.Fatal(err)
			}
			d := lawOf(t, &dlqr.Problem{A: f.A, B: f.B, Q: f.Q, R: f.R, Gamma: *f.Gamma, Sigma: f.Sigma, X0: f.X0}, f.K)
			c := comparison{t: t, tolerance: tolerance}
			for j, got := range cumulantsOf(t, d) {
				c.relative(fmt.Sprint("cumulant ", j+1), got, want.Cumulants[j], nil)
			}
			limit, err := d.CGFLimit()
			c.relative("the limit of ψ", limit, want.Limit, err)
			for _, level := range want.Levels {
				valueAtRisk, cvar, err := d.Risk(level.Level)
				c.relative(fmt.Sprint("the value at risk at ", level.Level), valueAtRisk, level.ValueAtRisk, err)
				c.relative(fmt.Sprint("the CVaR at ", level.Level), cvar, level.CVaR, err)
			}
			tail, err := d.Tail(want.Tail.Above)
			c.relative("the tail", tail, want.Tail.Probability, err)
			t.Logf("worst error %v", c.worst)
		})
	}
}

func readProblemFile(t *testing.T, path string) *problemfile.File {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	f, err := problemfile.Read(bytes.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return f
}
