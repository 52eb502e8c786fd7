package dlqr

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/dlqr/internal/moments"
	"example.com/mvlqr/mat"
)

// A Start says what is uncertain about x[0]. It is a [GaussianStart] or a [WorstStart].
type Start interface {
	// spread returns the covariance of a random start, or else the vertices of a set.
	spread() (a *mat.Dense, random bool)
	// load validates the start, and puts it in the plant.
	load(*source) error
	// terms returns what the start adds to the moments.
	terms(*mat.Arena, *loopSource) moments.Start
}

// GaussianStart makes x[0] Gaussian around X0, and independent of the noise.
type GaussianStart struct {
	Covariance *mat.Dense // n×n, symmetric positive semidefinite
}

// WorstStart puts x[0] wherever in a polytope the objective is largest. That is
// at a vertex, for the objective is a convex quadratic in x[0]. The problem's
// X0 is not used, and its cost must not be Indefinite.
type WorstStart struct {
	Vertices *mat.Dense // one to a row
}

func (g GaussianStart) spread() (*mat.Dense, bool) { return g.Covariance, true }
func (w WorstStart) spread() (*mat.Dense, bool)    { return w.Vertices, false }

// A startLayout is all that the memory for a start depends on.
type startLayout struct {
	random   bool
	vertices int
}

var (
	inputStartCovariance = model.NewSymmetric("x0_covariance", statesByStates)
	inputVertices        = model.NewInput("x0_set", "a matrix with at least one row, and a column for each state")

	errConcave = &mat.Error{Kind: mat.ErrNotDefinite, Text: "x0_set needs a semidefinite cost: under an indefinite one the worst start need not be a vertex"}
)

func startLayoutOf(p *Problem) (l startLayout) {
	if _, longRun := p.discount(); longRun || p.Start == nil {
		return l
	}
	a, random := p.Start.spread()
	if l.random = random; !random && a != nil && inputVertices.CheckShape(a, a.Rows, a.Cols) == nil {
		l.vertices = a.Rows
	}
	return l
}

// loadStart validates the start, and puts it in the plant. The long run starts at 0.
func (s *source) loadStart() error {
	p, m := s.problem, &s.plant
	if _, longRun := p.discount(); longRun {
		clear(s.origin)
		m.Starts = model.Row(s.origin)
		return nil
	}
	if m.Starts = model.Row(p.X0); p.Start == nil {
		return inputX0.CheckVector(p.X0, s.n)
	}
	return p.Start.load(s)
}

func (g GaussianStart) load(s *source) error {
	s.plant.StartCovariance = g.Covariance
	return firstError(inputX0.CheckVector(s.problem.X0, s.n), inputStartCovariance.CheckSemidefinite(g.Covariance, s.n, s.work))
}

func (w WorstStart) load(s *source) error {
	if err := inputVertices.Check(w.Vertices, s.start.vertices, s.n); err != nil {
		return err
	}
	if s.plant.Starts = *w.Vertices; s.problem.Indefinite {
		return errConcave
	}
	return nil
}

func (GaussianStart) terms(arena *mat.Arena, s *loopSource) moments.Start {
	return moments.NewGaussianStart(arena, s.loop, &s.shape)
}

func (WorstStart) terms(arena *mat.Arena, s *loopSource) moments.Start {
	return moments.NewWorstStart(arena, s.loop, &s.shape)
}
