package mat

import "math"

// epsilon is the spacing of float64s at 1.
const epsilon = 0x1p-52

// Dot returns the Frobenius inner product ⟨a, b⟩ = tr(aᵀb).
func Dot(a, b *Dense) float64 {
	b.mustBe(a.Rows, a.Cols)
	sum := 0.0
	count, length := runs(a, b)
	for i := range count {
		sum += dot(a.run(i, length), b.run(i, length))
	}
	return sum
}

// Trace returns the sum of the square matrix a's diagonal.
func (a *Dense) Trace() float64 {
	sum := 0.0
	for i := range a.order() {
		sum += a.At(i, i)
	}
	return sum
}

// IsFinite reports whether a holds no NaN and no infinity.
func (a *Dense) IsFinite() bool {
	// The sum of squares is quicker, and settles all but huge entries.
	return Dot(a, a) <= math.MaxFloat64 || a.NormMax() <= math.MaxFloat64
}

// IsSymmetric reports whether a is square and equals its transpose to within
// rounding, which is taken to be 100nε times its largest entry.
func (a *Dense) IsSymmetric() bool {
	if a.Rows != a.Cols {
		return false
	}
	asymmetry := 0.0
	for i := range a.Rows {
		for j, below := range a.Row(i)[:i] {
			if above := a.Data[j*a.Stride+i]; below != above {
				asymmetry = max(asymmetry, math.Abs(below-above))
			}
		}
	}
	return asymmetry == 0 || asymmetry <= 100*float64(a.Rows)*epsilon*a.NormMax()
}

// NormMax returns the largest magnitude of an entry, or NaN if one is NaN.
func (a *Dense) NormMax() float64 {
	// Magnitudes are ordered as their bit patterns are, with NaN on top.
	var largest uint64
	count, length := runs(a, a)
	for i := range count {
		for _, v := range a.run(i, length) {
			largest = max(largest, math.Float64bits(v)&^(1<<63))
		}
	}
	return math.Float64frombits(largest)
}

// Norm1 returns the largest sum of magnitudes in a column.
func (a *Dense) Norm1() float64 {
	largest := 0.0
	for j := range a.Cols {
		sum := 0.0
		for i := range a.Rows {
			sum += math.Abs(a.Data[i*a.Stride+j])
		}
		largest = max(largest, sum)
	}
	return largest
}

// NormFrobenius returns the root of the sum of the squared entries. It
// overflows or underflows only where the result does.
func (a *Dense) NormFrobenius() float64 {
	if sum := Dot(a, a); sum > 0x1p-900 && sum <= math.MaxFloat64 {
		return math.Sqrt(sum)
	}
	largest := a.NormMax()
	if largest == 0 || math.IsInf(largest, 0) {
		return largest
	}
	sum := 0.0
	for i := range a.Rows {
		for _, v := range a.Row(i) {
			sum += (v / largest) * (v / largest)
		}
	}
	return largest * math.Sqrt(sum)
}

// Norm2 returns the spectral norm of a, its largest singular value. It
// allocates its workspace.
func Norm2(a *Dense) (float64, error) {
	if !a.IsFinite() {
		return 0, errNotFinite
	}
	if a.NormMax() == 0 {
		return 0, nil
	}
	n := min(a.Rows, a.Cols)
	scaled, gram, values := a.Clone(), New(n, n), make([]float64, n)
	exponent := scaled.normalize()
	if n == a.Cols {
		MulAtBSym(gram, scaled, scaled)
	} else {
		MulABt(gram, scaled, scaled)
	}
	if err := SymEigen(values, gram, gram, make([]float64, n)); err != nil {
		return 0, err
	}
	return math.Ldexp(math.Sqrt(values[n-1]), exponent), nil
}

// normalize divides a by the power of two that brings its largest entry into
// [½, 1), and returns the exponent.
func (a *Dense) normalize() int {
	_, exponent := math.Frexp(a.NormMax())
	a.Scale(math.Ldexp(1, -exponent/2)) // in two steps, as 2^−exponent may overflow
	a.Scale(math.Ldexp(1, exponent/2-exponent))
	return exponent
}
