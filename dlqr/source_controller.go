package dlqr

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A design is the part of a source that holds its controller.
type design struct {
	designed Controller // unused if the problem gives one. Its K has only a shape
	whole    Controller // what controllerFor returned

	resting                  *mat.Dense // the plant's steady states
	unwind, solution, system *mat.Dense // Unwind, its transpose, and the equations for that
	gain, view               mat.Dense
}

var (
	inputQi = model.NewSymmetric("Qi", "given with track, as a matrix with a row and a column for each row of track")

	errTrackBlocked = &mat.Error{Kind: mat.ErrRange,
		Text: "no steady input holds every row of track at a set point: the plant has a zero that blocks it, as when a speed is tracked and its position " +
			"is a state too, or one row follows from the others. Track other outputs, or fewer"}
)

// controller returns the one that runs around the plant. Its K and Unwind do not count.
func (s *source) controller() *Controller {
	if s.given {
		return s.problem.Controller
	}
	return &s.designed
}

func (s *source) initController(arena *mat.Arena) {
	if s.Sums > 0 {
		s.unwind, s.solution, s.system = arena.Matrix(s.Sums, s.m), arena.Matrix(s.m, s.Sums), arena.Matrix(s.Sums, s.m+s.Sums)
	}
	if s.given {
		return
	}
	c := &s.designed
	s.gain.Rows, s.gain.Cols = s.m, s.Columns
	c.K, c.Past, c.Track = &s.gain, s.lines, s.problem.Track
	if s.Sums > 0 {
		c.Steady, c.SteadyInput = arena.Matrix(s.Columns, s.Sums), arena.Matrix(s.m, s.Sums)
		s.resting = arena.Matrix(s.n, s.Sums)
	}
}

// loadController validates the integral action, and sets all of a designed controller but its gains.
func (s *source) loadController() error {
	p, c, work := s.problem, &s.designed, s.work
	if p.Indefinite {
		work = nil
	}
	if s.given && s.Sums > 0 && p.Qi != nil || !s.given && (s.Sums > 0 || p.Qi != nil) {
		if err := inputQi.CheckSemidefinite(p.Qi, s.Sums, work); err != nil {
			return err
		}
	}
	if s.given {
		return nil
	}
	if c.DT, c.Track = p.Step(), p.Track; s.filtered {
		s.filter.load()
	}
	if s.Sums == 0 {
		return nil
	}
	if err := inputTrack.Check(p.Track, s.Sums, s.Measured); err != nil {
		return err
	}
	return s.loadSteadyState()
}

// loadSteadyState solves [A − I, B; Track·C, 0]·(x, u) = (0, r) for the least u. A sampled
// plant rests where the continuous one does, which has A for A − I and loses no digits.
func (s *source) loadSteadyState() error {
	p, c, n, sums := s.problem, &s.designed, s.n, s.Sums
	sensors := s.plant.C
	system := model.Reshape(s.work, n+sums, n+s.m+sums)
	system.Zero()
	model.Place(system, 0, 0, p.A)
	model.Place(system, 0, n, p.B)
	if !s.sampled && !s.continuous {
		model.AddDiagonal(system, 0, 0, n, -1)
	}
	if sensors == nil {
		model.Place(system, n, 0, p.Track)
	} else {
		mat.Mul(model.Block(&s.view, system, n, 0, sums, n), p.Track, sensors)
	}
	model.AddDiagonal(system, n, n+s.m, sums, 1)
	if !model.SolveSteady(s.resting, c.SteadyInput, system, &s.view) {
		return errTrackBlocked
	}

	c.Steady.Zero()
	if sensors == nil || s.filtered {
		model.Place(c.Steady, 0, 0, s.resting)
	} else {
		mat.Mul(model.Block(&s.view, c.Steady, 0, 0, s.sensors, sums), sensors, s.resting)
	}
	row := s.Columns - sums - s.Line
	for j, count := range s.lines {
		for range count {
			copy(c.Steady.Row(row), c.SteadyInput.Row(j))
			row++
		}
	}
	return nil
}

// controllerFor returns the whole controller for a gain that has passed checkGain, after
// designFilter. It shares k, the problem's matrices and the source's storage.
func (s *source) controllerFor(k *mat.Dense) *Controller {
	s.whole = *s.controller()
	if s.whole.K = k; s.Sums > 0 {
		s.system.Zero()
		for i := range s.Sums {
			for j := range s.m {
				s.system.Set(i, j, k.At(j, s.Columns-s.Sums+i))
			}
		}
		model.AddDiagonal(s.system, 0, s.m, s.Sums, 1)
		model.LeastNorm(s.solution, s.system) // a sum that moves no input stays as it is
		s.unwind.Transpose(s.solution)
		s.whole.Unwind = s.unwind
	}
	return &s.whole
}

// ControllerFor returns, in new storage, the whole controller that the gain K stands for.
// It needs no weights, discount or start, and without a filter no noise.
func (p *Problem) ControllerFor(k *mat.Dense) (*Controller, error) {
	s, err := p.designedSource(k)
	if err != nil {
		return nil, err
	}
	c := new(Controller)
	c.Copy(s.controllerFor(k))
	return c, nil
}
