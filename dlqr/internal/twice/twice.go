// Package twice is the arithmetic of [mat.Twice] matrices with each other. An
// operand whose Lo is nil is a plain float64 matrix.
package twice

import (
	"math"

	"example.com/mvlqr/mat"
)

// Of returns a as an operand.
func Of(a *mat.Dense) mat.Twice { return mat.Twice{Hi: a} }

// Zero sets t = 0.
func Zero(t mat.Twice) {
	t.Hi.Zero()
	t.Lo.Zero()
}

// Copy sets dst = src, which has a Lo.
func Copy(dst, src mat.Twice) {
	dst.Hi.Copy(src.Hi)
	dst.Lo.Copy(src.Lo)
}

// AddScaled adds alpha·B to dst.
func AddScaled(dst mat.Twice, alpha float64, b mat.Twice) {
	if b.Lo != nil {
		dst.Lo.AddScaled(alpha, b.Lo)
	}
	dst.AddScaled(alpha, b.Hi)
}

// AddMul adds A B to dst.
func AddMul(dst, a, b mat.Twice) {
	if a.Lo != nil {
		mat.AddMul(dst.Lo, 1, a.Lo, b.Hi)
	}
	if b.Lo != nil {
		mat.AddMul(dst.Lo, 1, a.Hi, b.Lo)
	}
	dst.AddMul(a.Hi, b.Hi)
}

// AddMulAtB adds AᵀB to dst.
func AddMulAtB(dst, a, b mat.Twice) {
	if a.Lo != nil {
		mat.AddMulAtB(dst.Lo, 1, a.Lo, b.Hi)
	}
	if b.Lo != nil {
		mat.AddMulAtB(dst.Lo, 1, a.Hi, b.Lo)
	}
	dst.AddMulAtB(a.Hi, b.Hi)
}

// Mul sets dst = A B.
func Mul(dst, a, b mat.Twice) {
	Zero(dst)
	AddMul(dst, a, b)
}

// Scale multiplies t by alpha.
func Scale(t mat.Twice, alpha float64) {
	for i := range t.Hi.Rows {
		hi, lo := t.Hi.Row(i), t.Lo.Row(i)
		for j, v := range hi {
			hi[j] = alpha * v
			lo[j] = alpha*lo[j] + math.FMA(alpha, v, -hi[j])
		}
	}
}

// Transpose replaces the square t by its transpose.
func Transpose(t mat.Twice) {
	for _, a := range [...]*mat.Dense{t.Hi, t.Lo} {
		for i := range a.Rows {
			row := a.Row(i)
			for j := range i {
				above := &a.Data[j*a.Stride+i]
				row[j], *above = *above, row[j]
			}
		}
	}
}

// Trace returns tr(A B) for square matrices, rounded to a float64. Both have a Lo.
func Trace(a, b mat.Twice) float64 {
	var trace, lost float64
	for i := range a.Hi.Rows {
		for j, x := range a.Hi.Row(i) {
			y := b.Hi.Data[j*b.Hi.Stride+i]
			term := float64(x * y) // the conversion keeps it from being fused with the sum
			sum := trace + term
			fromTerm := sum - trace
			lost += (trace - (sum - fromTerm)) + (term - fromTerm) + math.FMA(x, y, -term)
			lost += a.Lo.Data[i*a.Lo.Stride+j]*y + x*b.Lo.Data[j*b.Lo.Stride+i]
			trace = sum
		}
	}
	return trace + lost
}
