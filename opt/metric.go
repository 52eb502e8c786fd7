package opt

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
// step in Y changes J_μ by about 1, whatever the units of states and inputs.
type metric struct {
	left, right *mat.Dense // L and C
	rightT      *mat.Dense // Cᵀ
	half        *mat.Dense // m×n, scratch

	units, values, work []float64 // scratch
}

// eigenvalueFloor is the least curvature that is believed, beside a unit diagonal.
const eigenvalueFloor = 1e-14

func newMetric(arena *mat.Arena, n, m int) metric {
	size := max(n, m)
	return metric{
		left: arena.Matrix(m, m), right: arena.Matrix(n, n), rightT: arena.Matrix(n, n), half: arena.Matrix(m, n),
		units: arena.Vector(size), values: arena.Vector(size), work: arena.Vector(size),
	}
}

// update takes the curvature where the landscape now stands.
func (mt *metric) update(l landscape) error {
	if err := l.Curvature(mt.left, mt.right); err != nil {
		return err
	}
	if err := mt.inverseRoot(mt.left); err != nil {
		return err
	}
	mt.left.Scale(math.Sqrt(0.5))
	err := mt.inverseRoot(mt.right)
	mt.rightT.Transpose(mt.right)
	return err
}

// inverseRoot replaces the symmetric A by a C with CᵀC = |A|⁻¹. Here |A| has the
// magnitudes of A's eigenvalues, taken in the units that give A a unit diagonal.
func (mt *metric) inverseRoot(a *mat.Dense) error {
	n := a.Rows
	units, values := mt.units[:n], mt.values[:n]
	floor := epsilon * epsilon * a.NormMax()
	for i := range units {
		units[i] = 1 / math.Sqrt(orDefault(max(math.Abs(a.At(i, i)), floor), 1))
	}
	for i, unit := range units {
		scaleRow(a.Row(i), unit, units)
	}
	if err := mat.SymEigen(values, a, a, mt.work[:n]); err != nil {
		return err
	}
	for i, value := range values {
		scaleRow(a.Row(i), 1/math.Sqrt(max(math.Abs(value), eigenvalueFloor)), units)
	}
	return nil
}

func scaleRow(row []float64, factor float64, columnFactors []float64) {
	for j, columnFactor := range columnFactors {
		row[j] = row[j] * factor * columnFactor
	}
}

// toGain sets dst = LᵀY C: a step, in the gain's own variables.
func (mt *metric) toGain(dst, y *mat.Dense) {
	mat.MulAtB(mt.half, mt.left, y)
	mat.Mul(dst, mt.half, mt.right)
}

// fromGradient sets dst = L G Cᵀ: a gradient, in the new variables. dst may be g.
func (mt *metric) fromGradient(dst, g *mat.Dense) {
	mat.Mul(mt.half, mt.left, g)
	mat.Mul(dst, mt.half, mt.rightT)
}
