package workload

import (
	"encoding/json"
	"math"

	"example.com/mvlqr/mat"
)

// ProblemFile returns a problem file for the command: a plant like those of
// [Riccati], with a discount of 0.95 and the given weight on the variance.
func ProblemFile(n int, alpha float64) ([]byte, error) {
	s := newSource(n)
	a, err := s.withRadius(n, unstableRadius)
	if err != nil {
		return nil, err
	}
	p := s.problem(a[0], 0.95)
	return json.Marshal(struct {
		A, B, Q, R, Sigma [][]float64
		X0                []float64 `json:"x0"`
		Gamma             float64   `json:"gamma"`
		Alpha             float64   `json:"alpha,omitempty"`
	}{typed(p.A), typed(p.B), typed(p.Q), typed(p.R), typed(p.Sigma), p.X0, p.Gamma, alpha})
}

// typed returns a's rows to six decimals, with which 1,000 states fit in a problem file.
func typed(a *mat.Dense) [][]float64 {
	rows := a.ToRows()
	for _, row := range rows {
		for j, v := range row {
			row[j] = math.Round(v*1e6) / 1e6
		}
	}
	return rows
}
