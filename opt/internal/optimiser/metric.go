package optimiser

import (
	"math"

	"example.com/mvlqr/mat"
)

// A metric changes the variables from D to Y, so that the landscape's Curvature
// becomes the identity. That preconditions the Newton equation, and shapes the trust
// region. A unit step in Y changes J_μ by about 1, whatever the units of K.
type metric interface {
	// update takes the curvature where the landscape now stands.
	update(l Landscape, pattern *mat.Dense) error

	toGain(dst, y *mat.Dense)       // gives a step in K's own variables
	fromGradient(dst, g *mat.Dense) // gives a gradient in the new ones
}

// A freeMetric is that of a K with no pattern. For the curvature D ↦ 2 R₀ D S,
//
//	D = LᵀY C,    with LᵀL = (2R₀)⁻¹ and CᵀC = S⁻¹.
type freeMetric struct {
	left, right *mat.Dense // L and C
	rightT      *mat.Dense // Cᵀ
	half        *mat.Dense // of K's shape, scratch

	units  []float64 // scratch
	factor mat.Dense // scratch, with room for L or C
}

// metricFloor is the least curvature that is believed, beside a unit diagonal.
const metricFloor = 1e-13

var errCurvature = &mat.Error{Kind: mat.ErrOverflow, Text: "the objective's curvature overflows"}

func (mt *freeMetric) init(arena *mat.Arena, rows, cols int) {
	size := max(rows, cols)
	mt.left, mt.half = arena.Matrix(rows, rows), arena.Matrix(rows, cols)
	mt.right, mt.rightT = arena.Matrix(cols, cols), arena.Matrix(cols, cols)
	mt.units, mt.factor.Data = arena.Vector(size), arena.Vector(size*size)
}

func (mt *freeMetric) update(l Landscape, _ *mat.Dense) error {
	if err := l.Curvature(mt.left, mt.right); err != nil {
		return err
	}
	if mt.left.Scale(2); !mt.inverseRoot(mt.left, nil) || !mt.inverseRoot(mt.right, nil) {
		return errCurvature
	}
	mt.rightT.Transpose(mt.right)
	return nil
}

func (mt *freeMetric) toGain(dst, y *mat.Dense) {
	mat.MulAtB(mt.half, mt.left, y)
	mat.Mul(dst, mt.half, mt.right)
}

func (mt *freeMetric) fromGradient(dst, g *mat.Dense) {
	mat.Mul(mt.half, mt.left, g)
	mat.Mul(dst, mt.half, mt.rightT)
}

// inverseRoot replaces the symmetric A by a C with CᵀC = A⁻¹: the inverse of its
// Cholesky factor. Where free is not nil, its zeros strike rows and columns from A,
// and columns from C.
func (mt *freeMetric) inverseRoot(a *mat.Dense, free []float64) bool {
	units, floor := mt.units[:a.Rows], epsilon*epsilon*a.NormMax()
	for i := range units {
		if units[i] = unitOf(a.At(i, i), floor); free != nil && free[i] == 0 {
			units[i] = 0
		}
	}
	for i, unit := range units {
		scaleRow(a.Row(i), unit, units)
	}
	if !mt.factorDefinite(a) {
		return false
	}
	a.Zero()
	for i, unit := range units {
		row, factors := a.Row(i), mt.factor.Row(i)
		row[i] = unit
		for j, factor := range factors[:i] {
			addMultiple(row[:j+1], -factor, a.Row(j))
		}
		for j := range i + 1 {
			row[j] /= factors[i]
		}
	}
	return true
}

// factorDefinite factors A, whose diagonal is ±1 or 0. To an indefinite A it adds
// the multiple of I that turns its least eigenvalue into about its magnitude.
func (mt *freeMetric) factorDefinite(a *mat.Dense) bool {
	if mt.factorShifted(a, metricFloor) {
		return true
	}
	low, high := metricFloor, 2*float64(a.Rows)*max(a.NormMax(), 1)
	for high > 2*low && high < math.MaxFloat64 {
		if middle := math.Sqrt(low) * math.Sqrt(high); mt.factorShifted(a, middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return mt.factorShifted(a, 1.5*high)
}

func (mt *freeMetric) factorShifted(a *mat.Dense, shift float64) bool {
	l := &mt.factor
	l.Rows, l.Cols, l.Stride = a.Rows, a.Rows, a.Rows
	l.Copy(a)
	l.AddDiagonal(shift)
	return mat.Cholesky(l, l) == nil
}

// unitOf returns the factor whose square takes a diagonal entry to ±1.
//
//go:noinline
func unitOf(entry, floor float64) float64 {
	if size := max(math.Abs(entry), floor); size > 0 {
		return 1 / math.Sqrt(size)
	}
	return 1
}

func scaleRow(row []float64, factor float64, columnFactors []float64) {
	for j, columnFactor := range columnFactors {
		row[j] = row[j] * factor * columnFactor
	}
}

//go:noinline
func addMultiple(dst []float64, factor float64, x []float64) {
	for j, entry := range x[:len(dst)] {
		dst[j] += factor * entry
	}
}

//go:noinline
func dot(x, y []float64) (sum float64) {
	for j, entry := range y[:len(x)] {
		sum += x[j] * entry
	}
	return sum
}
