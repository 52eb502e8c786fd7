package optimiser

import (
	"math"

	"example.com/mvlqr/mat"
)

// A metric changes the variables so that the landscape's Curvature,
// D ↦ 2 R₀ D S, becomes the identity:
//
//	D = LᵀY C,    with LᵀL = (2R₀)⁻¹ and CᵀC = |S|⁻¹.
//
// That preconditions the Newton equation, and shapes the trust region. A unit
// step in Y changes J_μ by about 1, whatever the units of K's rows and columns.
//
// Under a pattern L is diagonal, and each row of K has a C of its own, from the
// part of S that its free entries select.
type metric struct {
	left, right *mat.Dense // L and C
	rightT      *mat.Dense // Cᵀ
	half        *mat.Dense // of K's shape, scratch

	pattern  *mat.Dense // nil if K is free
	rowRoots []float64  // each row's C, one after another

	square  mat.Dense // a view of rowRoots
	scratch []float64 // for three vectors
	spare   mat.Dense // scratch, with room for L or C
}

// metricFloor is the least curvature that is believed, beside a unit diagonal.
const metricFloor = 1e-13

// init leaves half to its caller.
func (mt *metric) init(arena *mat.Arena, rows, cols int, patterned bool) {
	size := max(rows, cols)
	mt.left, mt.right, mt.rightT = arena.Matrix(rows, rows), arena.Matrix(cols, cols), arena.Matrix(cols, cols)
	mt.scratch, mt.spare.Data = arena.Vector(3*size), arena.Vector(size*size)
	if patterned {
		mt.rowRoots = arena.Vector(rows * cols * cols)
	}
}

// update takes the curvature where the landscape now stands.
func (mt *metric) update(l Landscape, pattern *mat.Dense) error {
	if err := l.Curvature(mt.left, mt.right); err != nil {
		return err
	}
	mt.left.Scale(2)
	if mt.pattern = pattern; pattern != nil {
		return mt.updateRows()
	}
	if err := mt.inverseRoot(mt.left, nil); err != nil {
		return err
	}
	err := mt.inverseRoot(mt.right, nil)
	mt.rightT.Transpose(mt.right)
	return err
}

// updateRows sets each row's C, with its entry of L folded in.
func (mt *metric) updateRows() error {
	for i := range mt.left.Rows {
		c := mt.rowRoot(i)
		c.Copy(mt.right)
		if err := mt.inverseRoot(c, mt.pattern.Row(i)); err != nil {
			return err
		}
		c.Scale(unitOf(mt.left.At(i, i), 0))
	}
	return nil
}

func (mt *metric) rowRoot(i int) *mat.Dense {
	n := mt.right.Rows
	mt.square = mat.Dense{Rows: n, Cols: n, Stride: n, Data: mt.rowRoots[i*n*n : (i+1)*n*n]}
	return &mt.square
}

// unitOf returns the factor whose square takes a diagonal entry to 1.
func unitOf(entry, floor float64) float64 {
	if size := max(math.Abs(entry), floor); size > 0 {
		return 1 / math.Sqrt(size)
	}
	return 1
}

// inverseRoot replaces the symmetric A by a C with CᵀC = |A|⁻¹. Here |A| has the
// magnitudes of A's eigenvalues, taken in the units that give A a unit diagonal.
// Where free is not nil, its zeros strike rows and columns from A, and columns from C.
func (mt *metric) inverseRoot(a *mat.Dense, free []float64) error {
	units, floor := mt.scratch[:a.Rows], epsilon*epsilon*a.NormMax()
	for i := range units {
		if units[i] = unitOf(a.At(i, i), floor); free != nil && free[i] == 0 {
			units[i] = 0
		}
	}
	for i, unit := range units {
		if scaleRow(a.Row(i), unit, units); unit == 0 {
			a.Set(i, i, 1)
		}
	}
	if !mt.invertFactor(a) {
		if err := mt.invertEigenvalues(a); err != nil {
			return err
		}
	}
	for i := range units {
		scaleRow(a.Row(i), 1, units)
	}
	return nil
}

// invertFactor replaces A by the inverse of its Cholesky factor, which is many
// times cheaper than its eigenvalues. It declines unless A is semidefinite.
func (mt *metric) invertFactor(a *mat.Dense) bool {
	n, l := a.Rows, &mt.spare
	l.Rows, l.Cols, l.Stride = n, n, n
	l.Copy(a)
	l.AddDiagonal(metricFloor)
	if mat.Cholesky(l, l) != nil {
		return false
	}
	a.SetIdentity()
	for i := range n {
		row, factors := a.Row(i)[:i+1], l.Row(i)
		for j, factor := range factors[:i] {
			addMultiple(row[:j+1], -factor, a.Row(j))
		}
		for j := range row {
			row[j] /= factors[i]
		}
	}
	return true
}

func (mt *metric) invertEigenvalues(a *mat.Dense) error {
	n := a.Rows
	values := mt.scratch[n : 2*n]
	err := mat.SymEigen(values, a, a, mt.scratch[2*n:3*n])
	for i, value := range values {
		row, factor := a.Row(i), unitOf(value, metricFloor)
		for j := range row {
			row[j] *= factor
		}
	}
	return err
}

// toGain sets dst = LᵀY C: a step, in K's own variables.
func (mt *metric) toGain(dst, y *mat.Dense) {
	if mt.pattern == nil {
		mat.MulAtB(mt.half, mt.left, y)
		mat.Mul(dst, mt.half, mt.right)
		return
	}
	dst.Zero()
	for i := range y.Rows {
		c := mt.rowRoot(i)
		for j, entry := range y.Row(i) {
			addMultiple(dst.Row(i), entry, c.Row(j))
		}
	}
}

// fromGradient sets dst = L G Cᵀ: a gradient, in the new variables.
func (mt *metric) fromGradient(dst, g *mat.Dense) {
	if mt.pattern == nil {
		mat.Mul(mt.half, mt.left, g)
		mat.Mul(dst, mt.half, mt.rightT)
		return
	}
	for i := range g.Rows {
		c := mt.rowRoot(i)
		for j := range g.Cols {
			dst.Set(i, j, dot(g.Row(i), c.Row(j)))
		}
	}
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
