// Package basis finds coordinates that a model's own data single out, and a gain at the
// centre of those whose poles are under an edge. A search that works in them takes the same
// steps whatever the user's coordinates were, and meets no ill-conditioning that is only theirs.
package basis

import (
	"math"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/dlqr/internal/moments"
	"example.com/mvlqr/dlqr/internal/riccati"
	"example.com/mvlqr/mat"
)

// A Basis is z = T x for a model's head, made in two steps:
//
//	K*, P* = LQR at γ        U = B (R + γBᵀP*B)⁻¹Bᵀ
//	X  = cov(Σ/⟨P*, Σ⟩ + U/⟨P*, U⟩, γ)        T₁ = chol(100 n X)⁻¹
//	K_c, P_c = LQR at 1/edge² for Q + I, in T₁x        R_c = R + BᵀP_c B/edge²
//	P_c = Vᵀdiag(d) V        T = diag(√d) V T₁.
//
// In T₁x the noise and the inputs move all states alike, and the weight I adds 1% to the
// cost. In z the centre's cost to go is I. In continuous time R stands for both its sums.
type Basis struct {
	T, Inverse *mat.Dense
	Centre     moments.Centre // in z

	own store // for Apply

	// Work, which nothing outlasts.
	riccati, dual *riccati.Solver
	equation      riccati.Equation // the head's, in some basis
	cost, work    *mat.Dense
	weighted      *mat.Dense // m×head
	values        []float64
	a, q, n, view mat.Dense // views of the model
	continuous    bool
}

const (
	spreadShare = 0.01 // of the cost, for the weight I

	// No direction counts as cheaper than costFloor times the dearest. Without that, one that is
	// nearly free makes a false minimum of the barrier.
	costFloor = 1e-4

	// The centre gives an input that R leaves free this share of the cost of its effect.
	freeInputShare = 1e-6

	maxWidenings = 8
)

// New returns a Basis for a model of shape s. Call TakeWork and TakeModel too.
func New(arena *mat.Arena, s *model.Shape) *Basis {
	b := &Basis{Centre: moments.Centre{Gain: arena.Matrix(s.Inputs, s.Head), Weight: arena.Matrix(s.Inputs, s.Inputs)}}
	model.Take(arena, s.Head, s.Head, &b.T, &b.Inverse)
	return b
}

// TakeWork takes the memory of LQR, Choose and Unseen, which others may use in between.
func (b *Basis) TakeWork(arena *mat.Arena, s *model.Shape) {
	n, m, e := s.Head, s.Inputs, &b.equation
	model.Take(arena, n, n, &e.A, &e.Q, &b.cost, &b.work)
	model.Take(arena, n, max(m, s.Sensors), &e.B, &e.N)
	e.R, b.weighted, b.values = arena.Matrix(max(m, s.Sensors), max(m, s.Sensors)), arena.Matrix(m, n), arena.Vector(2*n)
	arena.Overlay(
		func(a *mat.Arena) { b.riccati = riccati.New(a, n, m) },
		func(a *mat.Arena) {
			if s.Sensors > 0 {
				b.dual = riccati.New(a, n, s.Sensors)
			}
		})
}

// LQR sets k to the gain on the whole head that has the least mean cost.
func (b *Basis) LQR(k *mat.Dense, m *model.Model) error {
	b.riccati.Equation = b.headOf(m)
	return m.Clock.Solve(b.riccati, k, b.cost)
}

func (b *Basis) headOf(m *model.Model) riccati.Equation {
	n := m.B.Rows
	e := riccati.Equation{A: model.Block(&b.a, m.A, 0, 0, n, n), B: m.B, Q: model.Block(&b.q, m.Q, 0, 0, n, n), R: m.R, Discount: m.Discount}
	if b.continuous = m.Continuous; m.N != nil {
		e.N = model.Block(&b.n, m.N, 0, 0, n, m.B.Cols)
	}
	return e
}

// Choose sets the basis and the centre. s is the discount at which the cost becomes
// infinite at the edge. A mode that rules out a centre is a [*riccati.HiddenMode].
func (b *Basis) Choose(m *model.Model, s float64) error {
	// Rounding in T₁ can make a hidden mode seem reachable, so ask in the user's coordinates first.
	b.reset()
	err := b.solveCentre(m, s)
	if mode, ok := err.(*riccati.HiddenMode); ok && mode.Unreachable { //nolint:errorlint // it is not wrapped
		return err
	}
	if b.whiten(m) != nil || b.solveCentre(m, s) != nil {
		b.reset()
		// Under a tight edge P_c can outgrow R by more than a float's digits. The centre of a wider one must then do.
		for widenings := 0; b.solveCentre(m, s) != nil; widenings++ {
			if s = (s + 3*m.Discount) / 4; widenings == maxWidenings {
				return err
			}
		}
	}
	return b.normalise(s)
}

func (b *Basis) reset() {
	b.T.SetIdentity()
	b.Inverse.SetIdentity()
}

// whiten sets T = T₁.
func (b *Basis) whiten(m *model.Model) error {
	gain, n := b.Centre.Gain, b.T.Rows
	if err := b.LQR(gain, m); err != nil {
		return err
	}
	stiffness := b.Centre.Weight
	b.stiffen(stiffness, m.R, m.B, m.Discount)
	if err := mat.Cholesky(stiffness, stiffness); err != nil {
		return err
	}
	b.weighted.Transpose(m.B)
	mat.CholeskySolve(b.weighted, stiffness, b.weighted)
	mat.MulSym(b.work, m.B, b.weighted)
	e := b.resize(m.B.Cols, m.Discount)
	e.Q.Zero()
	for _, drive := range [...]*mat.Dense{b.work, model.Block(&b.view, m.Sigma, 0, 0, n, n)} {
		if cost := mat.Dot(b.cost, drive); cost > 0 {
			e.Q.AddScaled(float64(n)/spreadShare/cost, drive)
		}
	}
	e.Q.Symmetrize()
	b.work.Copy(&b.a)
	mat.AddMul(b.work, 1, m.B, gain)

	// cov(·, γ) is the cost to go of the transposed loop, with inputs that do nothing.
	e.A.Transpose(b.work)
	e.B.Zero()
	e.N.Zero()
	e.R.SetIdentity()
	b.riccati.Equation = *e
	if err := m.Clock.Solve(b.riccati, gain, b.cost); err != nil {
		return err
	}
	err := Root(b.Inverse, b.cost)
	b.T.Copy(b.Inverse)
	model.InvertLower(b.T)
	return err
}

// Root sets l to the Cholesky factor of a semidefinite X, with its diagonal raised by 1e-10 of itself, or by
// what that needs. A model then keeps six digits in the basis L⁻¹x. A 0 counts as a tiny entry.
func Root(l, x *mat.Dense) (err error) {
	largest := x.NormMax()
	for shift := 1e-10; shift < 1e3; shift *= 100 {
		l.Copy(x)
		for i := range x.Rows {
			if l.Set(i, i, (1+shift)*x.At(i, i)); x.At(i, i) <= 0 {
				l.Set(i, i, shift*largest)
			}
		}
		if err = mat.Cholesky(l, l); err == nil {
			break
		}
	}
	return err
}

// stiffen sets dst = R + s BᵀP B for the last P, or in continuous time R.
func (b *Basis) stiffen(dst, r, inputs *mat.Dense, s float64) {
	if dst.Copy(r); !b.continuous {
		mat.MulAtB(b.weighted, inputs, b.cost)
		mat.AddMul(dst, s, b.weighted, inputs)
		dst.Symmetrize()
	}
}

// solveCentre finds K_c and P_c in the basis T as it stands.
func (b *Basis) solveCentre(m *model.Model, s float64) error {
	head, e := b.headOf(m), b.resize(m.B.Cols, s)
	mat.Mul(b.work, head.A, b.Inverse)
	mat.Mul(e.A, b.T, b.work)
	mat.Mul(e.B, b.T, head.B)
	mat.Mul(b.work, head.Q, b.Inverse)
	mat.MulAtBSym(e.Q, b.Inverse, b.work)
	e.Q.AddDiagonal(1)
	if e.N.Zero(); head.N != nil {
		mat.MulAtB(e.N, b.Inverse, head.N)
	}
	mat.MulAtBSym(b.Centre.Weight, e.B, e.B)
	e.R.Copy(head.R)
	for i := 0; i < e.R.Rows && !m.Continuous; i++ {
		e.R.Row(i)[i] += freeInputShare * b.Centre.Weight.At(i, i)
	}
	b.riccati.Equation = *e
	return m.Clock.Solve(b.riccati, b.Centre.Gain, b.cost)
}

func (b *Basis) resize(inputs int, s float64) *riccati.Equation {
	e := &b.equation
	e.B, e.N, e.R, e.Discount = model.Reshape(e.B, e.A.Rows, inputs), model.Reshape(e.N, e.A.Rows, inputs), model.Reshape(e.R, inputs, inputs), s
	return e
}

// normalise follows solveCentre. It sets R_c, and goes on to the basis in which P_c is I. Each
// eigenvector's sign is that of the first input's effect on it, which leaves nothing to the user's coordinates.
func (b *Basis) normalise(s float64) error {
	n, forward, back := b.T.Rows, b.cost, b.equation.Q
	b.stiffen(b.Centre.Weight, b.equation.R, b.equation.B, s)
	values := b.values[:n]
	if err := mat.SymEigen(values, forward, forward, b.values[n:]); err != nil {
		return err
	}
	mat.Mul(b.equation.N, forward, b.equation.B)
	for i, value := range values {
		scale := math.Copysign(math.Sqrt(max(value, costFloor*values[n-1])), b.equation.N.At(i, 0))
		for j, entry := range forward.Row(i) {
			forward.Set(i, j, entry*scale)
			back.Set(j, i, entry/scale)
		}
	}
	mat.Mul(b.work, forward, b.T)
	b.T.Copy(b.work)
	mat.Mul(b.work, b.Inverse, back)
	b.Inverse.Copy(b.work)
	mat.Mul(b.weighted, b.Centre.Gain, back)
	b.Centre.Gain.Copy(b.weighted)
	return nil
}

// Unseen returns the error of the dual equation, for the discount s. Its unreachable modes
// are those that the model's C, which must not be nil, does not see.
func (b *Basis) Unseen(m *model.Model, s float64) error {
	head, e := b.headOf(m), b.resize(m.C.Rows, s)
	e.A.Transpose(head.A)
	e.B.Transpose(m.C)
	e.Q.SetIdentity()
	e.R.SetIdentity()
	b.dual.Equation = riccati.Equation{A: e.A, B: e.B, Q: e.Q, R: e.R, Discount: s}
	return m.Clock.Solve(b.dual, model.Reshape(e.N, m.C.Rows, m.C.Cols), b.cost)
}
