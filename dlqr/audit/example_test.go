package audit_test

import (
	"fmt"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit"
	"example.com/mvlqr/mat"
)

func Example() {
	p := &dlqr.Problem{
		A: mat.FromRows([][]float64{{1, 0.2}, {0, 1}}), B: mat.FromRows([][]float64{{0.06}, {0.2}}),
		Q: mat.Diagonal(10, 10), R: mat.Diagonal(1), Gamma: 0.5,
		Sigma: mat.Diagonal(0.05, 0.05), X0: []float64{1, 2},
	}
	k := mat.FromRows([][]float64{{-1.9, -3.4}})
	report, err := audit.Run(p, k, dlqr.Objective{Alpha: 0.2}, audit.Options{})
	if err != nil {
		panic(err)
	}
	fmt.Println(len(report.Checks), "checks passed:", report.Passed())
	fmt.Println("the variance has 12 right digits or more:", report.Digits.Variance >= 12)
	// Output:
	// 16 checks passed: true
	// the variance has 12 right digits or more: true
}
