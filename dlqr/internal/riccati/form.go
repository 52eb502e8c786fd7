package riccati

import (
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// A form is the real Schur form of a balanced matrix, S⁻¹F S = U T Uᵀ.
type form struct {
	t, u       *mat.Dense
	balancer   *schur.Balancer
	schur      *schur.Solver
	triangular *lyap.Triangular
}

func (f *form) allocate(arena *mat.Arena, n int) {
	f.t, f.u = arena.Matrix(n, n), arena.Matrix(n, n)
	f.balancer, f.schur, f.triangular = schur.NewBalancerIn(arena, n), schur.NewSolverIn(arena, n), lyap.NewTriangularIn(arena, n)
}

// factor reports whether it could factor F.
func (f *form) factor(a *mat.Dense) bool {
	f.balancer.Balance(f.t, a)
	return f.schur.Decompose(f.u, f.t, f.t) == nil
}

// bases gives the change of basis for a cost matrix, where F was scaled to D F D⁻¹
// before it was factored: C̃ = intoᵀ·C·into, and X = backᵀ·X̃·back. A state with
// a 0 in the diagonal D has no cost, and is left out. It overwrites U with back.
func (f *form) bases(into, work *mat.Dense, d []float64) (back *mat.Dense) {
	for i := range d {
		state, scale := f.balancer.Column(i)
		down, up := 0.0, d[state]/scale
		if up > 0 {
			down = 1 / up
		}
		to, from := into.Row(state), work.Row(state)
		for j, v := range f.u.Row(i) {
			to[j], from[j] = v*down, v*up
		}
	}
	f.u.Transpose(work)
	return f.u
}
