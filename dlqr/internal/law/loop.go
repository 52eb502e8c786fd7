// Package law gives the exact distribution of a closed loop's discounted cost
// under Gaussian noise, and the LEQG objective. It knows nothing of plants, gains
// or sensors: its whole input is a [Loop].
package law

import (
	"math"
	"math/cmplx"

	"example.com/mvlqr/mat"
)

// A Loop is x ← F x + L z, with standard normal z, and the cost G = Σ γᵗ xᵀQ_K x.
// That is a quadratic form in standard normal variables. The caller fills in the
// exported fields anew for each use, in the basis of a real Schur form of F.
type Loop struct {
	F         *mat.Dense // with γ·ρ(F)² < 1
	T         *mat.Dense // F but for rounding, in standardised form; it is spoilt
	StageCost *mat.Dense // Q_K, symmetric and semidefinite
	Gamma     float64    // 0 < γ < 1

	// Each row is a column of a factor L: of Σ, and of the start's covariance.
	NoiseFactor *mat.Dense
	StartFactor *mat.Dense // nil if the start is known

	X []float64 // the start's mean

	size     int
	logGamma float64
	fT       *mat.Dense // Fᵀ, in the place of T
}

// NewLoop returns a loop of zeros whose factors have the given numbers of rows.
// A start with none is known.
func NewLoop(arena *mat.Arena, size, noiseRows, startRows int) *Loop {
	g := &Loop{
		F:           arena.Matrix(size, size),
		T:           arena.Matrix(size, size),
		StageCost:   arena.Matrix(size, size),
		NoiseFactor: arena.Matrix(noiseRows, size),
		X:           arena.Vector(size),
		size:        size,
	}
	if startRows > 0 {
		g.StartFactor = arena.Matrix(startRows, size)
	}
	return g
}

// mostRows returns the number of rows of the taller factor.
func (g *Loop) mostRows() int {
	if g.StartFactor == nil {
		return g.NoiseFactor.Rows
	}
	return max(g.NoiseFactor.Rows, g.StartFactor.Rows)
}

// discount returns γᵗ.
func (g *Loop) discount(t int) float64 {
	if t == 1 {
		return g.Gamma
	}
	return exp(float64(t) * g.logGamma)
}

// discountGap returns 1 − γᵗ, without cancellation.
func (g *Loop) discountGap(t int) float64 { return -math.Expm1(float64(t) * g.logGamma) }

// atStart returns xᵀΠ x.
func (g *Loop) atStart(pi *mat.Dense) (form float64) {
	for i, xi := range g.X {
		for j, entry := range pi.Row(i) {
			form += xi * entry * g.X[j]
		}
	}
	return form
}

// stepBack sets Π ← weight·Q_K + FᵀΠ F.
func (g *Loop) stepBack(pi *mat.Dense, weight float64, work *mat.Dense) {
	mat.Mul(work, pi, g.F)
	mat.MulSym(pi, g.fT, work)
	pi.AddScaled(weight, g.StageCost)
}

// leastCost returns a lower bound on the cost: that of the first step, if the
// start is known.
func (g *Loop) leastCost() float64 {
	if g.StartFactor != nil {
		return 0
	}
	return g.atStart(g.StageCost)
}

// exp is math.Exp, with the same bits on every processor.
func exp(x float64) float64 { return math.Exp2(x * math.Log2E) }

func complexExp(z complex128) complex128 { return cmplx.Rect(exp(real(z)), imag(z)) }
