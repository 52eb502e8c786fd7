package main

import (
	"errors"
	"fmt"
	"io"
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/problemfile"
)

const gainChoice = "The gain is that of --gain, or else the file's K, or else the LQR gain."

// A gainSource is the flags of a command that studies one gain.
type gainSource struct {
	source
	gainFile string
}

func (s *gainSource) defineGain(set *flags.Set) {
	set.String(&s.gainFile, "gain", "F", `take the gain from a file that "solve --json" wrote, in place of the problem's K`)
	s.defineOverrides(set)
}

// A gainOrigin says where a command found its gain.
type gainOrigin string

const (
	fromGainFile gainOrigin = "gain-file"
	fromProblem  gainOrigin = "problem-file"
	fromLQR      gainOrigin = "lqr"
	fromSolve    gainOrigin = "solve"
)

func (o gainOrigin) String() string {
	switch o {
	case fromGainFile:
		return "the gain from --gain"
	case fromProblem:
		return "the problem file's K"
	case fromLQR:
		return "the LQR gain, as no other was given"
	}
	return "the mean-variance gain, solved for as no other was given"
}

// A study is the part of a result that says which gain it is about.
type study struct {
	K      [][]float64 `json:"K"`
	Origin gainOrigin  `json:"gain_source"`

	*job      `json:"-"`
	gain      *mat.Dense
	figures   dlqr.Evaluation // with no barrier, so that the gain need not stabilise
	evaluator *dlqr.Evaluator // at the gain
}

// given returns the user's gain, or nil if there is none.
func (s *gainSource) given(c *console, j *job) (k *mat.Dense, origin gainOrigin, err error) {
	if s.gainFile == "" {
		return j.K, fromProblem, nil
	}
	err = c.read(s.gainFile, func(r io.Reader) (err error) {
		k, err = problemfile.ReadGain(r, j.B.Cols, j.B.Rows)
		return err
	})
	return k, fromGainFile, err
}

// givenOrLQR loads the problem, and studies the user's gain or else the LQR gain.
func (s *gainSource) givenOrLQR(c *console, path string) (study, error) {
	j, err := s.load(c, path)
	if err != nil {
		return study{}, err
	}
	k, origin, err := s.given(c, j)
	if err == nil && k == nil {
		origin = fromLQR
		k, _, err = dlqr.LQR(j.problem)
	}
	if err != nil {
		return study{}, err
	}
	return j.study(k, origin)
}

// study evaluates a gain, and notes what is wrong with its poles.
func (j *job) study(k *mat.Dense, origin gainOrigin) (study, error) {
	evaluator, err := dlqr.NewEvaluator(j.problem)
	if err != nil {
		return study{}, err
	}
	e, err := evaluator.Evaluate(k, dlqr.Objective{Alpha: j.objective.Alpha})
	if errors.Is(err, dlqr.ErrInfiniteCost) {
		return study{}, fmt.Errorf("%w (the spectral radius is %s, and must be below 1/√gamma = %s)%s",
			err, formatRadius(e.SpectralRadius), formatRadius(1/math.Sqrt(j.problem.Gamma)), j.signHint(k))
	}
	if err != nil {
		return study{}, err
	}
	if caution := j.caution("This gain", e.SpectralRadius); caution != "" {
		if origin != fromLQR {
			caution += j.signHint(k)
		}
		j.notes.add("%s.", caution)
	}
	return study{k.ToRows(), origin, j, k, e, evaluator}, nil
}

// begin opens a report with the problem and the gain's origin.
func (s study) begin() *report.Text {
	text := new(report.Text)
	text.Lines(s.heading(), "Using "+s.Origin.String()+".")
	return text
}

// fixStart replaces a set of starts by its worst vertex under the gain, for work that needs one start.
func (s study) fixStart() {
	if s.X0Set != nil {
		s.problem.Start, s.problem.X0 = nil, s.X0Set.Row(s.figures.Vertex)
		s.notes.add("These figures are for row %d of x0_set, where mean + %g·variance is largest. "+
			"Another row may be worse by another measure.", s.figures.Vertex+1, s.objective.Alpha)
	}
}
