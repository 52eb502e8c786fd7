package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/schur"
)

// A spectrum is eigenvalues, each as its real and imaginary parts.
type spectrum [][2]float64

func modulus(z [2]float64) float64 { return math.Hypot(z[0], z[1]) }

// eigenvalues returns those of a real Schur form, in the order of its diagonal.
func eigenvalues(t *mat.Dense) spectrum {
	s := make(spectrum, t.Rows)
	for i := range s {
		z := schur.Eigenvalue(t, i)
		s[i] = [2]float64{real(z), imag(z)}
	}
	return s
}

// closedLoopPoles returns the eigenvalues of A + B K, largest first.
func closedLoopPoles(p *dlqr.Problem, k *mat.Dense) (spectrum, error) {
	f := p.A.Clone()
	mat.AddMul(f, 1, p.B, k)
	solver := lyap.NewSolver(f.Rows) // it balances, as the evaluator does
	if err := solver.Factor(f); err != nil {
		return nil, err
	}
	poles := eigenvalues(solver.Schur().T)
	slices.SortStableFunc(poles, func(a, b [2]float64) int { return cmp.Compare(modulus(b), modulus(a)) })
	return poles, nil
}

func (s spectrum) radius() (largest float64) {
	for _, z := range s {
		largest = max(largest, modulus(z))
	}
	return largest
}

// format gives a line to each real eigenvalue and to each complex pair.
func (s spectrum) format() (lines []string) {
	for _, z := range s {
		switch {
		case math.Abs(z[1]) <= 1e-14*math.Abs(z[0]): // rounding may have split a double one
			lines = append(lines, formatRadius(z[0]))
		case z[1] > 0:
			lines = append(lines, report.Number(z[0])+" ± "+report.Number(z[1])+"i")
		}
	}
	return lines
}

// formatRadius adds digits where six would hide which side of the unit circle a pole lies on.
func formatRadius(r float64) string {
	if gap := math.Abs(1 - math.Abs(r)); 0 < gap && gap < 1e-5 {
		return fmt.Sprintf("%.*f", min(2-int(math.Log10(gap)), 16), r)
	}
	return report.Number(r)
}

// poleTable sets the largest poles of each loop side by side, under an optional header.
func poleTable(header []string, loops ...spectrum) report.Table {
	const mostRows = 12
	var table report.Table
	for column, poles := range loops {
		lines := poles.format()
		if len(lines) > mostRows {
			lines = append(lines[:mostRows-1], "and smaller ones")
		}
		for i, line := range lines {
			if i == len(table) {
				table.Add(make([]string, len(loops))...)
			}
			table[i][column] = line
		}
	}
	if header != nil {
		return slices.Insert(table, 0, header)
	}
	return table
}
