package workload

import "example.com/mvlqr/mat"

// Product is the square matrix product C = A B. Its branches do not depend on
// the data, so every input of the cycle is the same.
type Product struct {
	A, B, C *mat.Dense
}

// NewProduct returns the workload for n×n matrices.
func NewProduct(n int) (*Product, error) {
	s := newSource(n)
	return &Product{A: s.gaussian(n, n), B: s.gaussian(n, n), C: mat.New(n, n)}, nil
}

// Run multiplies.
func (w *Product) Run(int) error {
	mat.Mul(w.C, w.A, w.B)
	return nil
}
