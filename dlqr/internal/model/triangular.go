package model

import "example.com/mvlqr/mat"

// InvertLower inverts a lower triangular matrix in place, row by row.
func InvertLower(l *mat.Dense) {
	for i := range l.Rows {
		row := l.Row(i)[:i+1]
		reciprocal := 1 / row[i]
		for j := range i {
			weight := -row[j] * reciprocal
			row[j] = 0
			for k, entry := range l.Data[j*l.Stride:][:j+1] {
				row[k] += weight * entry
			}
		}
		row[i] = reciprocal
	}
}
