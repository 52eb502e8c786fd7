package workload

import (
	"slices"

	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// Reorder moves the eigenvalues with a negative real part, about half of them, to the top of
// a copy of the Schur form (U₀, T₀).
type Reorder struct {
	U0, T0 []*mat.Dense
	U, T   *mat.Dense
	Count  int
}

// NewReorder returns the workload for n states.
func NewReorder(n int) (*Reorder, error) {
	forms, err := NewSchur(n)
	w := &Reorder{U: mat.New(n, n), T: mat.New(n, n)}
	for i := 0; err == nil && i < len(forms.A); i++ {
		err = forms.Run(i)
		w.U0, w.T0 = append(w.U0, forms.U.Clone()), append(w.T0, forms.T.Clone())
	}
	return w, err
}

// Run reorders form i.
func (w *Reorder) Run(i int) (err error) {
	w.U.Copy(w.U0[i])
	w.T.Copy(w.T0[i])
	w.Count, err = schur.Reorder(w.U, w.T, func(z complex128) bool { return real(z) < 0 })
	return err
}

// Sylvester is the equation X − A X B = C, or A X + X B = C, both factorisations included.
type Sylvester struct {
	A, B       []*mat.Dense
	C, X       *mat.Dense
	Continuous bool
	solver     *lyap.SylvesterSolver
}

// NewSylvester returns the workload for n×n matrices.
func NewSylvester(n int) (w *Sylvester, err error) {
	s := newSource(n)
	w = &Sylvester{C: s.gaussian(n, n), X: mat.New(n, n), solver: lyap.NewSylvesterSolver(n, n)}
	if w.A, err = s.withRadius(n, stableRadius); err == nil {
		w.B, err = s.withRadius(n, stableRadius)
	}
	return w, err
}

// NewContinuousSylvester is [NewSylvester] for A X + X B = C, with A − I and B − I.
func NewContinuousSylvester(n int) (*Sylvester, error) {
	w, err := NewSylvester(n)
	w.Continuous = true
	for _, a := range slices.Concat(w.A, w.B) {
		a.AddDiagonal(-1)
	}
	return w, err
}

// Run factors A[i] and B[i], and solves their equation.
func (w *Sylvester) Run(i int) error {
	if err := w.solver.Factor(w.A[i], w.B[i]); err != nil {
		return err
	}
	if w.Continuous {
		return w.solver.Sylvester(w.X, w.C)
	}
	return w.solver.DiscreteSylvester(w.X, w.C)
}

// Gramian is the factor L of the X in X − F X Fᵀ = G Gᵀ or F X + X Fᵀ + G Gᵀ = 0, Schur form included.
type Gramian struct {
	F          []*mat.Dense
	G, L       *mat.Dense
	Continuous bool
	solver     *lyap.Hammarling
}

// NewGramian returns the workload for n states and ⌈n/3⌉ inputs.
func NewGramian(n int) (*Gramian, error) {
	s := newSource(n)
	f, err := s.withRadius(n, stableRadius)
	return &Gramian{F: f, G: s.gaussian(n, inputs(n)), L: mat.New(n, n), solver: lyap.NewHammarling(n, inputs(n))}, err
}

// NewContinuousGramian is [NewGramian] in continuous time, with F − I for F.
func NewContinuousGramian(n int) (*Gramian, error) {
	w, err := NewGramian(n)
	w.Continuous = true
	for _, f := range w.F {
		f.AddDiagonal(-1)
	}
	return w, err
}

// Run factors F[i] and finds its L.
func (w *Gramian) Run(i int) error {
	if err := w.solver.Factor(w.F[i]); err != nil {
		return err
	}
	if w.Continuous {
		return w.solver.ContinuousCovarianceFactor(w.L, w.G, 0)
	}
	return w.solver.CovarianceFactor(w.L, w.G, 1)
}
