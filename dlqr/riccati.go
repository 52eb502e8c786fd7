package dlqr

import (
	"math"

	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

var (
	errRiccatiSize = &mat.Error{Kind: mat.ErrShape, Text: "the problem does not have the Riccati solver's numbers of states and inputs"}
	errRiccati     = &mat.Error{Kind: mat.ErrNoConvergence,
		Text: "the Riccati equation cannot be solved in float64: its solution overflows, R is lost beside BᵀP B, or the problem is too close to one with no stabilising solution"}
)

// LQR returns, in new matrices, the gain K that minimises the mean cost and the
// matrix P of its cost to go. See [Riccati.Solve].
func LQR(p *Problem) (k, cost *mat.Dense, err error) {
	if err := p.regulatorShape(); err != nil {
		return nil, nil, err
	}
	n, m := p.B.Rows, p.B.Cols
	k, cost = mat.New(m, n), mat.New(n, n)
	if err := NewRiccati(n, m).Solve(k, cost, p); err != nil {
		return nil, nil, err
	}
	return k, cost, nil
}

// A Riccati finds LQR gains for plants of one size. It does not allocate, and
// must not be used by two goroutines at once.
type Riccati struct {
	doubling doubling
	modes    modeFinder
	lyap     *lyap.Solver
	failure  ModeError

	cost, k  *mat.Dense // the current P and its gain
	f        *mat.Dense // A + B K
	residual *mat.Dense // Q_K + γFᵀP F − P
	scale    []float64  // entry (i, j) of the residual has terms of up to scale[i]·scale[j]

	weight *mat.Dense // the Cholesky factor of R, or of R + γBᵀP B
	wide   *mat.Dense // m×n
	square *mat.Dense // n×n
	joint  *mat.Dense // (n+m)×(n+m)
}

// NewRiccati returns a solver for plants of n states and m inputs.
func NewRiccati(n, m int) *Riccati { return NewRiccatiIn(nil, n, m) }

// NewRiccatiIn is [NewRiccati] with [RiccatiMemory] float64s taken from arena.
func NewRiccatiIn(arena *mat.Arena, n, m int) *Riccati {
	r := &Riccati{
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
		joint:    arena.Matrix(n+m, n+m),
	}
	r.modes = modeFinder{lyap: r.lyap, moved: r.f, first: r.residual}
	return r
}

// RiccatiMemory returns how many float64s [NewRiccatiIn] takes.
func RiccatiMemory(n, m int) int { return mat.Measure(func(a *mat.Arena) { NewRiccatiIn(a, n, m) }) }

// Solve stores in cost (n×n) and k (m×n) the solution of
//
//	P = Q + γAᵀP A + (γAᵀP B + N) K,    K = −(R + γBᵀP B)⁻¹(γBᵀP A + Nᵀ)
//
// for which √γ (A + B K) is stable. With γ < 1, A + B K itself need not be. It
// reads only p's A, B, Q, R, N and Gamma, which may be 1.
//
// Where there is no such solution the error is a [*ModeError], which the next
// Solve overwrites. Where float64 cannot resolve it, the error is a
// [mat.ErrNoConvergence]. After an error, k and cost are unchanged.
func (r *Riccati) Solve(k, cost *mat.Dense, p *Problem) error {
	if err := p.regulatorShape(); err != nil {
		return err
	}
	if p.B.Rows != r.k.Cols || p.B.Cols != r.k.Rows {
		return errRiccatiSize
	}
	if err := p.validateRegulator(r.joint); err != nil {
		return err
	}
	if err := r.solve(p); err != nil {
		return err
	}
	k.Copy(r.k)
	cost.Copy(r.cost)
	return nil
}

func (r *Riccati) solve(p *Problem) error {
	if !r.reduce(p) {
		return errRiccati
	}
	if r.uncostedMode(p, tightMatch) || !r.iterate(p) && !r.iterateFromStabilizingGain(p) {
		return r.explainFailure(p)
	}
	// Rounding can move a mode that no input reaches just inside the circle.
	if math.Sqrt(p.Gamma)*r.lyap.SpectralRadius() > 1-looseMatch && r.unreachableMode(p, tightMatch) {
		return &r.failure
	}
	return nil
}

// explainFailure returns the error for a problem that was not solved.
func (r *Riccati) explainFailure(p *Problem) error {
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
func (r *Riccati) reduce(p *Problem) bool {
	d := &r.doubling
	r.weight.Copy(p.R)
	r.weight.Symmetrize()
	if mat.Cholesky(r.weight, r.weight) != nil {
		return false
	}
	r.wide.Transpose(p.B)
	mat.CholeskySolve(r.wide, r.weight, r.wide)
	mat.MulSym(d.g, p.B, r.wide)
	d.g.Scale(p.Gamma)
	d.a.Copy(p.A)
	d.h.Copy(p.Q)
	if p.N != nil {
		r.wide.Transpose(p.N)
		mat.CholeskySolve(r.wide, r.weight, r.wide)
		mat.AddMul(d.a, -1, p.B, r.wide)
		mat.AddMul(d.h, -1, p.N, r.wide)
	}
	d.a.Scale(math.Sqrt(p.Gamma))
	d.h.Symmetrize()
	return true
}

// iterate solves the reduced equation by doubling, and hands the result to
// Newton's method. It reports whether that ends at the stabilising solution.
func (r *Riccati) iterate(p *Problem) bool {
	if !r.doubling.run() {
		return false
	}
	r.cost.Copy(r.doubling.h)
	return r.newton(p)
}

// iterateFromStabilizingGain serves where doubling fails: an unstable mode
// carries no cost, or G H swamps I. With H = I/‖G‖ neither is so, and Newton's
// method goes from that problem's gain to the stabilising solution of p.
func (r *Riccati) iterateFromStabilizingGain(p *Problem) bool {
	if !r.reduce(p) {
		return false
	}
	d := &r.doubling
	d.h.Zero()
	d.h.AddDiagonal(1 / d.g.NormMax())
	return r.iterate(p)
}
