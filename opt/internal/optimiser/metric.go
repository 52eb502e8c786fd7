package optimiser

import (
	"math"

	"example.com/mvlqr/mat"
)

// A metric changes the variables from D to Y, so that the function's Curvature becomes
// the identity. That preconditions the Newton equation, and shapes the trust region. A unit
// step in Y changes J by about 1, whatever the coordinates of K. For the curvature D ↦ 2 R₀ D S,
//
//	D = LᵀY C,    with LᵀL = (2R₀)⁻¹ and CᵀC = S⁻¹.
//
// Under a pattern it keeps only the diagonal of R₀, and gives each row of K a C of its own,
// from the part of S that the row's free entries select. So no step leaves the pattern.
type metric struct {
	left, right *mat.Dense // L and C
	roots       []float64  // under a pattern, each row's C

	half           *mat.Dense // of K's shape, scratch
	units          []float64  // scratch
	factor         mat.Dense  // scratch, with room for L or C
	root, from, to mat.Dense  // views
}

// metricFloor is the least curvature that is believed, beside a unit diagonal.
const metricFloor = 1e-13

var errCurvature = &mat.Error{Kind: mat.ErrOverflow, Text: "the objective's curvature overflows"}

func (mt *metric) init(arena *mat.Arena, rows, cols int, patterned bool) {
	mt.left, mt.right, mt.half = arena.Matrix(rows, rows), arena.Matrix(cols, cols), arena.Matrix(rows, cols)
	if mt.units = arena.Vector(max(rows, cols)); patterned {
		mt.roots = arena.Vector(rows * cols * cols)
	}
}

// update takes the curvature where the function now stands.
func (mt *metric) update(f Function, mu float64, pattern *mat.Dense) error {
	if err := f.Curvature(mt.left, mt.right, mu); err != nil {
		return err
	}
	mt.left.Scale(2)
	found := pattern != nil || mt.inverseRoot(mt.left, nil) && mt.inverseRoot(mt.right, nil)
	for i := 0; pattern != nil && found && i < pattern.Rows; i++ {
		mt.rootOf(i).Copy(mt.right)
		found = mt.inverseRoot(&mt.root, pattern.Row(i))
		mt.root.Scale(unitOf(mt.left.At(i, i), 0))
	}
	if !found {
		return errCurvature
	}
	return nil
}

func (mt *metric) rootOf(row int) *mat.Dense {
	n := mt.right.Rows
	mt.root = mat.Dense{Rows: n, Cols: n, Stride: n, Data: mt.roots[row*n*n:][:n*n]}
	return &mt.root
}

// toGain sets dst to the step Y in K's own variables.
func (mt *metric) toGain(dst, y *mat.Dense) {
	if mt.roots != nil {
		mt.byRows(mat.Mul, dst, y)
		return
	}
	mat.MulAtB(mt.half, mt.left, y)
	mat.Mul(dst, mt.half, mt.right)
}

// fromGradient sets dst, which may be g, to a gradient in the new variables.
func (mt *metric) fromGradient(dst, g *mat.Dense) {
	if mt.roots != nil {
		mt.half.Copy(g)
		mt.byRows(mat.MulABt, dst, mt.half)
		return
	}
	mat.Mul(mt.half, mt.left, g)
	mat.MulABt(dst, mt.half, mt.right)
}

// byRows sets each row of dst to the product of that of a and its own C.
func (mt *metric) byRows(product func(dst, a, b *mat.Dense), dst, a *mat.Dense) {
	for i := range a.Rows {
		mt.to, mt.from = dst.View(i, 0, 1, a.Cols), a.View(i, 0, 1, a.Cols)
		product(&mt.to, &mt.from, mt.rootOf(i))
	}
}

// inverseRoot replaces the symmetric A by a C with CᵀC = A⁻¹: the inverse of its
// Cholesky factor. Where free is not nil, its zeros strike rows and columns from A,
// and columns from C.
func (mt *metric) inverseRoot(a *mat.Dense, free []float64) bool {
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
func (mt *metric) factorDefinite(a *mat.Dense) bool {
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

func (mt *metric) factorShifted(a *mat.Dense, shift float64) bool {
	l := &mt.factor
	l.Rows, l.Cols, l.Stride = a.Rows, a.Rows, a.Rows
	l.Copy(a)
	l.AddDiagonal(shift)
	return mat.Cholesky(l, l) == nil
}

// unitOf returns the factor whose square takes a diagonal entry to ±1.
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

func addMultiple(dst []float64, factor float64, x []float64) {
	for j, entry := range x[:len(dst)] {
		dst[j] += factor * entry
	}
}

func dot(x, y []float64) (sum float64) {
	for j, entry := range y[:len(x)] {
		sum += x[j] * entry
	}
	return sum
}
