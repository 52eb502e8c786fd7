package simulation

import (
	"math"
	"math/bits"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// MaxSteps is the most steps in a run.
const MaxSteps = 1 << 24

// The shares of the cost that a run may leave out. That of the noise is under
// the sampling error of 10¹² runs. The start and the bias have no sampling
// error, so theirs is under rounding.
const (
	randomCutOff  = 1e-8
	certainCutOff = 1e-16
)

// A run of the long run averages over memorySpans times the loop's memory: the
// steps in which it forgets all but memoryCutOff of a squared state. A single
// pole then lowers the variance by 0.08%, and a pure delay by up to 0.3%.
const (
	memorySpans  = 24
	memoryCutOff = 1e-2
)

// A Schedule says how long a run is, and what each of its steps counts for.
//
// With a discount, a run's cost is the discounted sum. In the long run it is the
// average after a burn-in, under the weights of half a sine wave. For T steps of
// a loop with memory τ, a flat average would bias the variance by τ/T, and this
// one does so by (πτ/T)².
type Schedule struct {
	Steps  int     // in a run, with the burn-in
	BurnIn int     // 0 with a discount, and positive in the long run
	Step   float64 // the time that a step takes; 1 in discrete time
	Shrink float64 // the square root of a step's discount
}

// weight returns what the cost of step t counts for, beyond any discount.
func (s Schedule) weight(t int) float64 {
	switch {
	case s.BurnIn == 0:
		return 1
	case t < s.BurnIn:
		return 0
	}
	angle := math.Pi / float64(s.Steps-s.BurnIn)
	return math.Sin(angle/2) * math.Sin(angle*(float64(t-s.BurnIn)+0.5)) / s.Step
}

// Span returns what turns the variance of the runs' costs into that of the
// problem. In the long run it is the effective time of the average, 1/Σ weight²
// in steps. With a discount it is 1.
func (s Schedule) Span() float64 {
	if s.BurnIn == 0 {
		return 1
	}
	steps := float64(s.Steps - s.BurnIn)
	height := math.Sin(math.Pi / steps / 2)
	return 2 * s.Step / (steps * height * height)
}

// A horizon chooses Schedules.
type horizon struct {
	solver         *lyap.Solver
	power, product *mat.Dense
}

func newHorizon(arena *mat.Arena, size int) *horizon {
	return &horizon{solver: lyap.NewSolverIn(arena, size), power: arena.Matrix(size, size), product: arena.Matrix(size, size)}
}

// chooseStep returns the time between samples of dz/dt = F z, where the discount
// β is already part of F. That is a quarter of the fastest pole's time, or for a
// stiff loop whatever makes a run take about stiffSteps.
func (h *horizon) chooseStep(f *mat.Dense, beta float64) (float64, error) {
	const stiffSteps = 1000
	if err := h.solver.Factor(f); err != nil {
		return 0, err
	}
	decay := math.Inf(1) // of the squared state
	for i := range f.Rows {
		decay = min(decay, -2*real(schur.Eigenvalue(h.solver.Schur().T, i)))
	}
	if !(decay > 0) {
		return 0, model.ErrInfiniteCost
	}
	duration := -(math.Log(randomCutOff) + memorySpans*math.Log(memoryCutOff)) / decay
	if beta > 0 {
		duration = max(-math.Log(randomCutOff)/beta, -math.Log(certainCutOff)/decay)
	}
	if !model.IsFinite(duration * f.Norm1()) {
		return 0, model.ErrHorizon
	}
	return max(0.25/max(h.solver.SpectralRadius(), beta), duration/stiffSteps), nil
}

// choose schedules the loop z ← F z, where √γ is already part of F. With a
// discount it takes enough steps t for γᵗ to cut off the noise, and for ‖Fᵗ‖² to
// cut off the start.
func (h *horizon) choose(f *mat.Dense, gamma, step float64, biased bool) (Schedule, error) {
	if err := h.solver.Factor(f); err != nil {
		return Schedule{}, err
	}
	if !(h.solver.SpectralRadius() < 1) {
		return Schedule{}, model.ErrInfiniteCost
	}
	cutOff := randomCutOff
	if biased {
		cutOff = certainCutOff
	}
	s := Schedule{Step: step, Shrink: math.Sqrt(gamma)}
	if gamma == 1 {
		s.BurnIn = h.settle(cutOff, 0, 0)
		s.Steps = s.BurnIn + memorySpans*h.settle(memoryCutOff, 0, 0)
	} else {
		// Noise can take n steps to reach the cost, and only then does its share count.
		s.Steps = h.settle(certainCutOff, math.Log(cutOff)/math.Log(gamma), f.Rows)
	}
	if s.Steps > MaxSteps {
		return Schedule{}, model.ErrHorizon
	}
	return s, nil
}

// settle returns a number of steps t with ‖Fᵗ‖² ≤ cutOff, or one above MaxSteps.
// The search starts a delay beyond least, or beyond what the spectral radius
// needs, which falls short for a non-normal loop.
func (h *horizon) settle(cutOff, least float64, delay int) int {
	steps := max(least, math.Log(cutOff)/math.Log(h.solver.SpectralRadius())/2) + float64(delay)
	for steps = max(steps, 1); steps < MaxSteps; steps *= 1.125 {
		if h.remainder(int(steps)+1) <= cutOff {
			return int(steps) + 1
		}
	}
	return MaxSteps + 1
}

// remainder returns ‖T^steps‖², for the Schur form T of the loop.
func (h *horizon) remainder(steps int) float64 {
	h.power.SetIdentity()
	for bit := bits.Len(uint(steps)) - 1; bit >= 0; bit-- {
		mat.Mul(h.product, h.power, h.power)
		if steps>>bit&1 == 0 {
			h.power.Copy(h.product)
		} else {
			mat.Mul(h.power, h.product, h.solver.Schur().T)
		}
	}
	return mat.Dot(h.power, h.power)
}
