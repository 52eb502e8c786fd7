// Package riccati finds the stabilising solution of an algebraic Riccati equation.
package riccati

import (
	"errors"
	"math"

	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

const epsilon = 0x1p-52

var errRiccati = &mat.Error{Kind: mat.ErrNoConvergence,
	Text: "the Riccati equation cannot be solved in float64: its solution overflows, R is lost beside BᵀP B, or the problem is too close to one with no stabilising solution"}

// An Equation is a plant and its weights, already validated.
type Equation struct {
	A, B, Q, R, N *mat.Dense // N may be nil
	Discount      float64    // γ, or in continuous time β
}

// A Solver solves equations of one size without allocating.
type Solver struct {
	doubling doubling
	modes    modeFinder
	lyap     *lyap.Solver
	failure  HiddenMode

	cost, k  *mat.Dense // the current P and its gain
	f        *mat.Dense // A + B K
	residual *mat.Dense // Q_K + γFᵀP F − P
	scale    []float64  // entry (i, j) of the residual has terms of up to scale[i]·scale[j]

	weight *mat.Dense // the Cholesky factor of R, or of R + γBᵀP B
	wide   *mat.Dense // m×n
	square *mat.Dense // n×n
}

// New returns a solver for n states and m inputs.
func New(arena *mat.Arena, n, m int) *Solver {
	r := &Solver{
		doubling: newDoubling(arena, n),
		lyap:     lyap.NewSolverIn(arena, n),
		cost:     arena.Matrix(n, n),
		k:        arena.Matrix(m, n),
		f:        arena.Matrix(n, n),
		residual: arena.Matrix(n, n),
		scale:    arena.Vector(n),
		weight:   arena.Matrix(m, m),
		wide:     arena.Matrix(m, n),
		square:   arena.Matrix(n, n),
	}
	r.modes = modeFinder{lyap: r.lyap, moved: r.f, first: r.residual}
	return r
}

// Discrete stores the stabilising solution and its gain in cost and k.
func (r *Solver) Discrete(k, cost *mat.Dense, p *Equation) error {
	if err := r.solve(p); err != nil {
		return err
	}
	k.Copy(r.k)
	cost.Copy(r.cost)
	return nil
}

// Continuous is Discrete for a plant in continuous time.
func (r *Solver) Continuous(_, _ *mat.Dense, _ *Equation) error { return errors.ErrUnsupported }

func (r *Solver) solve(p *Equation) error {
	if !r.reduce(p) {
		return errRiccati
	}
	if r.uncostedMode(p, tightMatch) || !r.iterate(p) && !r.iterateFromStabilizingGain(p) {
		return r.explainFailure(p)
	}
	// Rounding can move a mode that no input reaches just inside the circle.
	if math.Sqrt(p.Discount)*r.lyap.SpectralRadius() > 1-looseMatch && r.unreachableMode(p, tightMatch) {
		return &r.failure
	}
	return nil
}

// explainFailure returns the error for a problem that was not solved.
func (r *Solver) explainFailure(p *Equation) error {
	for _, tolerance := range [...]float64{tightMatch, looseMatch} {
		if r.unreachableMode(p, tolerance) || r.reduce(p) && r.uncostedMode(p, tolerance) {
			return &r.failure
		}
	}
	return errRiccati
}

// reduce removes the discount and the cross term, which leaves the equation
// P = H + ĀᵀP (I + G P)⁻¹Ā with
//
//	Ā = √γ (A − B R⁻¹Nᵀ),    G = γ B R⁻¹Bᵀ,    H = Q − N R⁻¹Nᵀ.
func (r *Solver) reduce(p *Equation) bool {
	d := &r.doubling
	r.weight.Copy(p.R)
	r.weight.Symmetrize()
	if mat.Cholesky(r.weight, r.weight) != nil {
		return false
	}
	r.wide.Transpose(p.B)
	mat.CholeskySolve(r.wide, r.weight, r.wide)
	mat.MulSym(d.g, p.B, r.wide)
	d.g.Scale(p.Discount)
	d.a.Copy(p.A)
	d.h.Copy(p.Q)
	if p.N != nil {
		r.wide.Transpose(p.N)
		mat.CholeskySolve(r.wide, r.weight, r.wide)
		mat.AddMul(d.a, -1, p.B, r.wide)
		mat.AddMul(d.h, -1, p.N, r.wide)
	}
	d.a.Scale(math.Sqrt(p.Discount))
	d.h.Symmetrize()
	return true
}

// iterate solves the reduced equation by doubling, and hands the result to
// Newton's method. It reports whether that ends at the stabilising solution.
func (r *Solver) iterate(p *Equation) bool {
	if !r.doubling.run() {
		return false
	}
	r.cost.Copy(r.doubling.h)
	return r.newton(p)
}

// iterateFromStabilizingGain serves where doubling fails: an unstable mode
// carries no cost, or G H swamps I. With H = I/‖G‖ neither is so, and Newton's
// method goes from that problem's gain to the stabilising solution of p.
func (r *Solver) iterateFromStabilizingGain(p *Equation) bool {
	if !r.reduce(p) {
		return false
	}
	d := &r.doubling
	d.h.Zero()
	d.h.AddDiagonal(1 / d.g.NormMax())
	return r.iterate(p)
}
