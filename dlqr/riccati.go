package dlqr

import (
	"example.com/mvlqr/dlqr/internal/riccati"
	"example.com/mvlqr/mat"
)

var errRiccatiSize = &mat.Error{Kind: mat.ErrShape, Text: "the problem does not have the Riccati solver's numbers of states and inputs"}

// LQR returns, in new matrices, the gain K that minimises the mean cost and the
// matrix P of its cost to go. See [Riccati.Solve]. Where p is sampled, or adds states to the
// plant, they are those of [Problem.Regulator].
func LQR(p *Problem) (k, cost *mat.Dense, err error) {
	if err := p.regulatorShape(); err != nil {
		return nil, nil, err
	}
	if !p.isPlain() {
		if p, err = p.Regulator(); err != nil {
			return nil, nil, err
		}
	}
	n, m := p.B.Rows, p.B.Cols
	k, cost = mat.New(m, n), mat.New(n, n)
	if err := NewRiccati(n, m).Solve(k, cost, p); err != nil {
		return nil, nil, err
	}
	return k, cost, nil
}

// A Riccati finds LQR gains for plants of one size. It does not allocate, and
// must not be used by two goroutines at once. Its arena's memory may be used for
// other things between two solves.
type Riccati struct {
	states, inputs int
	solver         *riccati.Solver
	failure        ModeError
	joint          *mat.Dense // (n+m)×(n+m), for validation
}

// NewRiccati returns a solver for plants of n states and m inputs.
func NewRiccati(n, m int) *Riccati { return NewRiccatiIn(nil, n, m) }

// NewRiccatiIn is [NewRiccati] with [RiccatiMemory] float64s taken from arena.
func NewRiccatiIn(arena *mat.Arena, n, m int) *Riccati {
	r := &Riccati{states: n, inputs: m}
	arena.Overlay(
		func(a *mat.Arena) { r.joint = a.Matrix(n+m, n+m) },
		func(a *mat.Arena) { r.solver = riccati.New(a, n, m) },
	)
	return r
}

// NewRoughRiccatiIn is [NewRiccatiIn].
//
// Deprecated: Use NewRiccatiIn.
func NewRoughRiccatiIn(arena *mat.Arena, n, m int) *Riccati { return NewRiccatiIn(arena, n, m) }

// RiccatiMemory returns how many float64s [NewRiccatiIn] takes.
func RiccatiMemory(n, m int) int { return mat.Measure(func(a *mat.Arena) { NewRiccatiIn(a, n, m) }) }

// Solve stores in cost (n×n) and k (m×n) the solution of
//
//	P = Q + γAᵀP A + (γAᵀP B + N) K,    K = −(R + γBᵀP B)⁻¹(γBᵀP A + Nᵀ)
//
// for which √γ (A + B K) is stable. With γ < 1, A + B K itself need not be. R may
// be singular, so long as R + γBᵀP B is positive definite. In continuous time R
// itself must be, the solution is that of
//
//	βP = Q + AᵀP + P A + (P B + N) K,    K = −R⁻¹(BᵀP + Nᵀ),
//
// and A + B K − βI/2 is stable. It reads only p's A, B, Q, R, N, Gamma, Time and
// Indefinite, so K always acts on the whole state.
//
// Where a mode rules out such a solution the error is a [*ModeError], which the
// next Solve overwrites. Where the weights do, as they leave an input free or the
// cost without a minimum, it is a [mat.ErrNotDefinite]. Where float64 cannot
// resolve the solution, it is a [mat.ErrNoConvergence]. After an error, k and cost
// are unchanged.
func (r *Riccati) Solve(k, cost *mat.Dense, p *Problem) error {
	if err := p.regulatorShape(); err != nil {
		return err
	}
	if !p.isPlain() {
		return errNotPlain
	}
	if p.B.Rows != r.states || p.B.Cols != r.inputs {
		return errRiccatiSize
	}
	if err := p.validateRegulator(r.joint); err != nil {
		return err
	}
	discount, _ := p.discount()
	r.solver.Equation = riccati.Equation{A: p.A, B: p.B, Q: p.Q, R: p.R, N: p.N, Discount: discount, Indefinite: p.Indefinite}
	err := p.time().riccati().Solve(r.solver, k, cost)
	return r.failure.name(err, ErrNotStabilizable, ErrUncostedMode)
}
