package dlqr

import (
	"math"
	"math/bits"

	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

// ErrHorizon is the error for a cost that is spread over too many steps for a
// simulation, a [Distribution] or an [LEQG] to go through.
var ErrHorizon error = &mat.Error{Kind: mat.ErrRange,
	Text: "the cost is spread over too many steps: gamma, or gamma times the squared spectral radius, is too close to 1"}

const (
	maxHorizon = 1 << 24

	// The shares of the cost that a run may leave out. That of the noise is under
	// the sampling error of 10¹² runs. The start and the bias have no sampling
	// error, so theirs is under rounding.
	randomCutOff  = 1e-8
	certainCutOff = 1e-16
)

// A horizon chooses how many steps a run takes.
type horizon struct {
	steps          int
	solver         *lyap.Solver
	power, product *mat.Dense
}

func newHorizon(arena *mat.Arena, n int) horizon {
	return horizon{solver: lyap.NewSolverIn(arena, n), power: arena.Matrix(n, n), product: arena.Matrix(n, n)}
}

// choose takes enough steps t for γᵗ to cut off the noise, and for γᵗ‖Fᵗ‖² to cut
// off the start. The spectral radius gives a first guess at the second, which
// falls short for a non-normal loop.
func (h *horizon) choose(mo *model, k *mat.Dense) error {
	p := mo.problem
	h.product.Copy(p.A)
	if mat.AddMul(h.product, 1, p.B, k); !h.product.IsFinite() {
		return errLoopOverflow
	}
	if err := h.solver.Factor(h.product); err != nil {
		return err
	}
	rho := h.solver.SpectralRadius()
	rate := p.Gamma * rho * rho
	if !(rate < 1) {
		return ErrInfiniteCost
	}
	cutOff := randomCutOff
	if mo.biased {
		cutOff = certainCutOff
	}
	// Noise can take n steps to reach the cost, and only then does its share count.
	steps := max(math.Log(cutOff)/math.Log(p.Gamma), math.Log(certainCutOff)/math.Log(rate)) + float64(mo.n)
	for ; steps < maxHorizon; steps *= 1.125 {
		if h.steps = int(steps) + 1; h.remainder(p.Gamma) <= certainCutOff {
			return nil
		}
	}
	return ErrHorizon
}

// remainder returns ‖(√γ T)^steps‖², for the Schur form T of the loop.
func (h *horizon) remainder(gamma float64) float64 {
	h.power.SetIdentity()
	for bit := bits.Len(uint(h.steps)) - 1; bit >= 0; bit-- {
		mat.Mul(h.product, h.power, h.power)
		if h.steps>>bit&1 == 0 {
			h.power.Copy(h.product)
			continue
		}
		mat.Mul(h.power, h.product, h.solver.Schur().T)
		h.power.Scale(math.Sqrt(gamma))
	}
	return mat.Dot(h.power, h.power)
}
