package main

import (
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/schur"
)

func schurCommand() command {
	return command{
		name: "schur", operand: "FILE",
		summary: "the real Schur form and eigenvalues of A",
		details: "Factors A = U T Uᵀ, where U is orthogonal and T is upper triangular but for a 2×2 block " +
			"at each complex pair of eigenvalues. It needs only A.",
		example: "schur --example cooling",
		define: func(set *flags.Set) action {
			var s source
			s.define(set)
			return func(c *console, path string) (result, error) { return decompose(c, &s, path) }
		},
	}
}

type schurForm struct {
	U           [][]float64 `json:"U"`
	T           [][]float64 `json:"T"`
	Eigenvalues spectrum    `json:"eigenvalues"`
}

func decompose(c *console, s *source, path string) (result, error) {
	_, a, err := s.readDynamics(c, path)
	if err != nil {
		return nil, err
	}
	u, t, err := schur.Decompose(a)
	if err != nil {
		return nil, err
	}
	return schurForm{u.ToRows(), t.ToRows(), eigenvalues(t)}, nil
}

// readDynamics returns the file and its A, in discrete time.
func (s *source) readDynamics(c *console, path string) (document, *mat.Dense, error) {
	d, err := s.read(c, path)
	if err != nil {
		return d, nil, err
	}
	if d.DT > 0 {
		c.logNotes(notes{"Time is continuous, so A stands here for exp(A·dt)."})
	}
	a, err := d.Dynamics()
	return d, a, blame(d.origin, err)
}

func (r schurForm) String() string {
	var table report.Table
	for _, z := range r.Eigenvalues.format() {
		table.Add(z)
	}
	var text report.Text
	text.Table("Eigenvalues", table)
	text.Matrix("T, in A = U T Uᵀ", r.T)
	text.Matrix("U", r.U)
	return text.String()
}
