package dlqr

import (
	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/dlqr/internal/moments"
	"example.com/mvlqr/mat"
)

// A Start says what is uncertain about x[0]. It is a [GaussianStart] or a [WorstStart].
type Start interface {
	layout() startLayout
	// load validates the start, and puts it in m. work has room for n² entries.
	load(p *Problem, m *model.Model, work *mat.Dense) error
	newStart(arena *mat.Arena, l *loop.Loop, s *model.Shape) moments.Start
}

// A startLayout is all that the memory for a start depends on.
type startLayout struct {
	random   bool
	vertices int
}

// startOf returns the Start that counts, which in the long run is nil.
func startOf(p *Problem) Start {
	if _, longRun := p.discount(); longRun {
		return nil
	}
	return p.Start
}

// loadX0 serves the paper's case: x[0] = X0.
func loadX0(p *Problem, m *model.Model) error {
	m.Starts = model.Row(p.X0)
	return inputX0.CheckVector(p.X0, p.A.Rows)
}

// GaussianStart makes x[0] Gaussian around X0, and independent of the noise.
type GaussianStart struct {
	Covariance *mat.Dense // n×n, symmetric positive semidefinite
}

var inputStartCovariance = model.NewInput("x0_covariance", statesByStates)

func (GaussianStart) layout() startLayout { return startLayout{random: true} }

func (g GaussianStart) load(p *Problem, m *model.Model, work *mat.Dense) error {
	m.StartCovariance = g.Covariance
	return firstError(loadX0(p, m), inputStartCovariance.CheckSemidefinite(g.Covariance, p.A.Rows, work))
}

func (GaussianStart) newStart(arena *mat.Arena, l *loop.Loop, s *model.Shape) moments.Start {
	return moments.NewGaussianStart(arena, l, s)
}

// WorstStart puts x[0] wherever in a polytope the objective is largest. That is
// at a vertex, for the objective is a convex quadratic in x[0]. The problem's
// X0 is not used, and its cost must not be Indefinite.
type WorstStart struct {
	Vertices *mat.Dense // one to a row
}

var (
	inputVertices = model.NewInput("x0_set", "a matrix with at least one row, and a column for each state")
	errConcave    = &mat.Error{Kind: mat.ErrNotDefinite, Text: "x0_set needs a semidefinite cost: under an indefinite one the worst start need not be a vertex"}
)

func (w WorstStart) layout() startLayout {
	if v := w.Vertices; v != nil && inputVertices.CheckShape(v, v.Rows, v.Cols) == nil {
		return startLayout{vertices: v.Rows}
	}
	return startLayout{}
}

func (w WorstStart) load(p *Problem, m *model.Model, _ *mat.Dense) error {
	if err := inputVertices.Check(w.Vertices, w.layout().vertices, p.A.Rows); err != nil {
		return err
	}
	if m.Starts = *w.Vertices; p.Indefinite {
		return errConcave
	}
	return nil
}

func (WorstStart) newStart(arena *mat.Arena, l *loop.Loop, s *model.Shape) moments.Start {
	return moments.NewWorstStart(arena, l, s)
}
