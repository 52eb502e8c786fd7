package workload

import "encoding/json"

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
	}{p.A.ToRows(), p.B.ToRows(), p.Q.ToRows(), p.R.ToRows(), p.Sigma.ToRows(), p.X0, p.Gamma, alpha})
}
