package mat

import "math"

var errExpOverflow = &Error{ErrOverflow, "the matrix exponential overflows"}

// Exp returns the exponential of the square matrix A, in a new matrix. See
// [Exponential.Exp] for the method and the errors.
func Exp(a *Dense) (*Dense, error) {
	e := New(a.order(), a.Rows)
	if err := NewExponential(a.Rows).Exp(e, a); err != nil {
		return nil, err
	}
	return e, nil
}

// An Exponential computes matrix exponentials without allocating. It keeps nothing
// between calls, and must not be used by two goroutines at once.
type Exponential struct {
	square, odd, even *Dense
	lu                LU // factors even in place
	delta, diagonal   []float64
}

// NewExponential returns the workspace for matrices of up to n×n.
func NewExponential(n int) *Exponential { return NewExponentialIn(nil, n) }

// NewExponentialIn is [NewExponential] with [ExponentialMemory] float64s taken from arena.
func NewExponentialIn(arena *Arena, n int) *Exponential {
	x := &Exponential{square: arena.Matrix(n, n), odd: arena.Matrix(n, n), even: arena.Matrix(n, n)}
	x.delta, x.diagonal, x.lu.factors = arena.Vector(n), arena.Vector(n), x.even
	return x
}

// ExponentialMemory returns how many float64s [NewExponentialIn] takes.
func ExponentialMemory(n int) int { return Measure(func(a *Arena) { NewExponentialIn(a, n) }) }

// Exp sets dst to the exponential of the square matrix A. dst may be a.
//
// It halves A until ‖A‖₁ < ½, where the [7/7] Padé approximant is exact to
// rounding, and squares the result as many times.
//
// The error is an [ErrNotFinite] if A holds a NaN or an infinity, and an
// [ErrOverflow] if the result would. After an error, dst holds nothing of use.
func (x *Exponential) Exp(dst, a *Dense) error {
	dst.Copy(a)
	if x.resize(dst.order()); !dst.IsFinite() {
		return errNotFinite
	}
	norm := dst.Norm1()
	if math.IsInf(norm, 0) {
		return errExpOverflow
	}
	_, exponent := math.Frexp(norm)
	halvings := max(exponent+1, 0)
	dst.Scale(math.Ldexp(1, -halvings))
	if err := x.padeMinusIdentity(dst); err != nil {
		return err
	}
	if x.squareRepeatedly(dst, halvings); !dst.IsFinite() {
		return errExpOverflow
	}
	return nil
}

// resize lays the workspace out for n×n matrices.
func (x *Exponential) resize(n int) {
	if n > len(x.delta) {
		panic(badShape)
	}
	for _, a := range [...]*Dense{x.square, x.odd, x.even} {
		a.Rows, a.Cols, a.Stride = n, n, n
	}
	x.lu.swaps = x.delta[:n]
}

// padeMinusIdentity replaces a small A by exp(A) − I. The approximant is
// (V − U)⁻¹(V + U), with V even and U odd in A, so the result is 2 (V − U)⁻¹U.
func (x *Exponential) padeMinusIdentity(a *Dense) error {
	u, v := x.odd, x.even
	Mul(x.square, a, a)
	cubic(v, u, x.square, [...]float64{1, 1512, 277200, 8648640})
	Mul(u, a, v)
	cubic(v, a, x.square, [...]float64{56, 25200, 1995840, 17297280})
	v.AddScaled(-1, u)
	if err := x.lu.Factor(v); err != nil {
		return err
	}
	x.lu.Solve(a, u)
	a.Scale(2)
	return nil
}

// cubic sets dst = c₀X³ + c₁X² + c₂X + c₃I, and spoils work.
func cubic(dst, work, x *Dense, c [4]float64) {
	dst.SetScaled(c[0], x)
	dst.AddDiagonal(c[1])
	Mul(work, dst, x)
	work.AddDiagonal(c[2])
	Mul(dst, work, x)
	dst.AddDiagonal(c[3])
}

// squareRepeatedly replaces e = E − I by E squared the given number of times.
//
// In a stiff plant the fast modes force many halvings, after which a slow mode
// is 1 + δ with δ far below 1. Storing that sum would lose δ's digits, so each
// diagonal entry is carried as δ for as long as it stays near 1.
func (x *Exponential) squareRepeatedly(e *Dense, times int) {
	n := e.Rows
	square, delta, diagonal := x.square, x.delta, x.diagonal[:n]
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
