// Package mat provides the dense float64 matrices that the rest of the kernel
// is built on: views, products, norms, the Cholesky, LU and symmetric
// eigenvalue decompositions, and the exponential.
//
// The destination of an operation comes first, and a transposition is part of
// the name: [MulAtB] stores AᵀB. Inputs are never changed, and only a function
// that returns a new matrix allocates. Bad data is an error whose [Kind]
// errors.Is tells apart. Mismatched shapes, and a destination that overlaps an
// input where the documentation does not allow it, are a programmer's mistake
// and panic.
package mat
