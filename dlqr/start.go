package dlqr

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A Start says what is uncertain about x[0]. It is a [GaussianStart] or a [WorstStart].
type Start interface {
	// spread returns the covariance of a random start, or else the vertices of a set.
	spread() (a *mat.Dense, random bool)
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
	inputStartCovariance = model.NewInput("x0_covariance", statesByStates)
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
	a, random := p.Start.spread()
	if random {
		m.StartCovariance = a
		return firstError(inputX0.CheckVector(p.X0, s.n), inputStartCovariance.CheckSemidefinite(a, s.n, s.work))
	}
	if err := inputVertices.Check(a, s.start.vertices, s.n); err != nil {
		return err
	}
	if m.Starts = *a; p.Indefinite {
		return errConcave
	}
	return nil
}
