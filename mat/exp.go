package mat

import "math"

var errExpOverflow = &Error{ErrOverflow, "the matrix exponential overflows"}

// Exp returns the exponential of the square matrix A, in a new matrix.
//
// It halves A until ‖A‖₁ < ½, where the [7/7] Padé approximant is exact to
// rounding, and squares the result as many times.
func Exp(a *Dense) (*Dense, error) {
	if a.order(); !a.IsFinite() {
		return nil, errNotFinite
	}
	norm := a.Norm1()
	if math.IsInf(norm, 0) {
		return nil, errExpOverflow
	}
	_, exponent := math.Frexp(norm)
	halvings := max(exponent+1, 0)
	small := a.Clone()
	small.Scale(math.Ldexp(1, -halvings))
	e, err := padeMinusIdentity(small)
	if err != nil {
		return nil, err
	}
	if squareRepeatedly(e, halvings); !e.IsFinite() {
		return nil, errExpOverflow
	}
	return e, nil
}

// padeMinusIdentity returns exp(A) − I for a small A. The approximant is
// (V − U)⁻¹(V + U), with V even and U odd in A, so the result is 2 (V − U)⁻¹U.
func padeMinusIdentity(a *Dense) (*Dense, error) {
	n := a.Rows
	square, u := New(n, n), New(n, n)
	Mul(square, a, a)
	v := polynomial(square, 56, 25200, 1995840, 17297280)
	Mul(u, a, polynomial(square, 1, 1512, 277200, 8648640))
	v.AddScaled(-1, u)
	lu := NewLU(n)
	if err := lu.Factor(v); err != nil {
		return nil, err
	}
	lu.Solve(u, u)
	u.Scale(2)
	return u, nil
}

// polynomial evaluates one of degree 1 or more at X, highest coefficient first.
func polynomial(x *Dense, coefficients ...float64) *Dense {
	sum, next := x.Clone(), New(x.Rows, x.Rows)
	sum.Scale(coefficients[0])
	sum.AddDiagonal(coefficients[1])
	for _, c := range coefficients[2:] {
		Mul(next, sum, x)
		next.AddDiagonal(c)
		sum, next = next, sum
	}
	return sum
}

// squareRepeatedly replaces e = E − I by E squared the given number of times.
//
// In a stiff plant the fast modes force many halvings, after which a slow mode
// is 1 + δ with δ far below 1. Storing that sum would lose δ's digits, so each
// diagonal entry is carried as δ for as long as it stays near 1.
func squareRepeatedly(e *Dense, times int) {
	n := e.Rows
	square, delta, diagonal := New(n, n), make([]float64, n), make([]float64, n)
	for i := range n {
		delta[i], diagonal[i] = e.At(i, i), 1+e.At(i, i)
		e.Set(i, i, 0)
	}
	for ; times > 0 && e.IsFinite(); times-- {
		Mul(square, e, e) // e holds what lies off the diagonal
		for i := range n {
			for j, v := range e.Row(i) {
				e.Set(i, j, square.At(i, j)+(diagonal[i]+diagonal[j])*v)
			}
		}
		for i := range n {
			e.Set(i, i, 0)
			delta[i] = delta[i]*(2+delta[i]) + square.At(i, i)
			diagonal[i] = diagonal[i]*diagonal[i] + square.At(i, i)
			if math.Abs(delta[i]) < 0.5 {
				diagonal[i] = 1 + delta[i]
			}
		}
	}
	for i, v := range diagonal {
		e.Set(i, i, v)
	}
}
