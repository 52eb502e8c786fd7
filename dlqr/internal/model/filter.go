package model

import (
	"example.com/mvlqr/dlqr/internal/riccati"
	"example.com/mvlqr/mat"
)

var errInnovation = &mat.Error{Kind: mat.ErrNotDefinite, Text: "some combination of the sensors has no noise"}

// A Riccati solves an equation in the model's kind of time.
type Riccati func(s *riccati.Solver, k, cost *mat.Dense) error

// A Kalman finds the steady Kalman gain for the sensors y = C x + v. The
// covariance X of the prediction's error solves the Riccati equation of
// (Aᵀ, Cᵀ, Σ, V) with no discount, and
//
//	L = X Cᵀ (C X Cᵀ + V)⁻¹,    or in continuous time    L = X Cᵀ V⁻¹.
type Kalman struct {
	L    *mat.Dense // n×p
	C, V *mat.Dense // set these before each Design

	solve      Riccati
	solver     *riccati.Solver
	dual       riccati.Equation
	x          *mat.Dense
	lT         *mat.Dense // p×n
	innovation *mat.Dense // p×p
}

// NewKalman returns a Kalman for n states and p sensors.
func NewKalman(arena *mat.Arena, n, p int, solve Riccati) *Kalman {
	return &Kalman{
		L: arena.Matrix(n, p), solve: solve, solver: riccati.New(arena, n, p),
		dual: riccati.Equation{A: arena.Matrix(n, n), B: arena.Matrix(n, p)},
		x:    arena.Matrix(n, n), lT: arena.Matrix(p, n), innovation: arena.Matrix(p, p),
	}
}

// Design sets L, for a model that has no tail. A mode that leaves no stable filter
// is a [*riccati.HiddenMode] of the dual equation.
func (k *Kalman) Design(m *Model) error {
	k.dual.A.Transpose(m.A)
	k.dual.B.Transpose(k.C)
	if k.dual.Q, k.dual.R, k.dual.Discount = m.Sigma, k.V, 1; m.Continuous {
		k.dual.Discount = 0
	}
	if m.Continuous && mat.Cholesky(k.innovation, k.V) != nil {
		return errInnovation
	}
	k.solver.Equation = k.dual
	if err := k.solve(k.solver, k.lT, k.x); err != nil {
		return err
	}
	if m.Continuous {
		k.lT.Scale(-1) // the dual's gain is −Lᵀ
	} else {
		mat.Mul(k.lT, k.C, k.x)
		k.innovation.Copy(k.V)
		mat.AddMul(k.innovation, 1, k.lT, k.dual.B)
		if mat.Cholesky(k.innovation, k.innovation) != nil {
			return errInnovation
		}
		mat.CholeskySolve(k.lT, k.innovation, k.lT)
	}
	k.L.Transpose(k.lT)
	return nil
}

// A filter puts the estimate x̂ in the head, and its error e = x − x̂ in the tail.
// The correction J e + L v, and in discrete time L C w, moves from one to the other:
//
//	A ← [ A    J   ]    w ← [ 0 ] w + [  L ] (C w + v)    Q ← [ Q  Q ]    N ← [ N ]
//	    [ 0  A − J ],       [ I ]     [ −L ],                 [ Q  Q ],       [ N ],
//
// with J = L C A. In continuous time J = L C, and there is no C w.
type filter struct {
	grown
	kalman *Kalman

	fromNoise *mat.Dense // 2n×n: what multiplies w
	inner     *mat.Dense // the covariance of the noise's sources, and then of v
	bias      *mat.Dense // 1×2n

	lc, j *mat.Dense // n×n
	half  *mat.Dense // of Mix's shape, scratch
	view  mat.Dense
}

// NewFilter returns the lift for a loop that runs on k's estimate, and enlarges s
// to suit. It comes before any other, and after k.Design.
func NewFilter(arena *mat.Arena, s *Shape, k *Kalman) Lift {
	n, p := k.L.Rows, k.L.Cols
	if s.Mixes == 0 {
		s.Mixes = n
	}
	s.Mixes += p
	return &filter{
		grown: newGrown(arena, s, n), kalman: k,
		fromNoise: arena.Matrix(2*n, n), inner: arena.Matrix(s.Mixes, s.Mixes), bias: arena.Matrix(1, 2*n),
		lc: arena.Matrix(n, n), j: arena.Matrix(n, n), half: arena.Matrix(2*n, s.Mixes),
	}
}

func (f *filter) Apply(m *Model) error {
	plant, n := *m, m.A.Rows
	f.pad(m)
	f.setDynamics(&plant)
	f.setNoise(m, &plant)
	Place(m.Q, 0, n, plant.Q)
	Place(m.Q, n, 0, plant.Q)
	Place(m.Q, n, n, plant.Q)
	if plant.N != nil {
		Place(m.N, n, 0, plant.N)
	}
	if plant.StartCovariance != nil { // the estimate starts at the mean
		m.StartCovariance.Zero()
		Place(m.StartCovariance, n, n, plant.StartCovariance)
	}
	m.Filtered = true
	return nil
}

func (f *filter) setDynamics(plant *Model) {
	n := plant.A.Rows
	if mat.Mul(f.lc, f.kalman.L, f.kalman.C); plant.Continuous {
		f.j.Copy(f.lc)
		f.lc.Zero()
	} else {
		mat.Mul(f.j, f.lc, plant.A)
	}
	setOpposed(f.fromNoise, f.lc)
	for i := range n {
		f.fromNoise.Row(n + i)[i]++
	}
	Place(f.a, 0, n, f.j)
	f.j.Scale(-1)
	f.j.AddScaled(1, plant.A)
	Place(f.a, n, n, f.j)
}

func (f *filter) setNoise(m, plant *Model) {
	size, p := f.mix.Rows, f.kalman.L.Cols
	sources := f.mix.Cols - p
	f.inner.SetIdentity()
	if plant.Mix == nil {
		Place(f.mix, 0, 0, f.fromNoise)
		Place(f.inner, 0, 0, plant.Sigma)
	} else {
		mat.Mul(Block(&f.view, f.mix, 0, 0, size, sources), f.fromNoise, plant.Mix)
		if plant.Inner != nil {
			Place(f.inner, 0, 0, plant.Inner)
		}
	}
	setOpposed(Block(&f.view, f.mix, 0, sources, size, p), f.kalman.L)
	Place(f.inner, sources, sources, f.kalman.V)
	m.Mix, m.Inner = f.mix, f.inner
	mat.Mul(f.half, f.mix, f.inner)
	mat.MulABt(m.Sigma, f.half, f.mix)
	m.Sigma.Symmetrize()
	if plant.Factor != nil {
		mat.Mul(m.Factor, f.fromNoise, plant.Factor)
	}
	if plant.Bias != nil {
		bias := Row(plant.Bias)
		mat.MulABt(f.bias, &bias, f.fromNoise)
		m.Bias = f.bias.Data
	}
}

// setOpposed sets dst = [A; −A].
func setOpposed(dst, a *mat.Dense) {
	for i := range a.Rows {
		for j, v := range a.Row(i) {
			dst.Set(i, j, v)
			dst.Set(a.Rows+i, j, -v)
		}
	}
}
