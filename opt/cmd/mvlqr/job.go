package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/internal/words"
	"example.com/mvlqr/opt/problemfile"
)

// A job is a whole, valid problem, as the file and the flags give it.
type job struct {
	document
	problem   *dlqr.Problem
	objective dlqr.Objective
	notes     notes
}

func (s *source) load(c *console, path string) (*job, error) {
	d, err := s.read(c, path)
	if err != nil {
		return nil, err
	}
	j := &job{document: d}
	if j.problem, err = d.Problem(); err == nil {
		j.objective, err = d.Objective()
	}
	for _, warning := range d.Warnings() {
		j.notes.add("%s.", warning)
	}
	return j, blame(d.origin, err)
}

func (j *job) noiseName() string {
	noise := cmp.Or(j.Noise, "gaussian") + " noise"
	switch {
	case j.Samples != nil:
		noise = words.Count(j.Samples.Rows, "noise sample")
	case j.DOF != nil:
		noise += fmt.Sprintf(" of dof %g", *j.DOF)
	}
	if j.NoiseMean != nil {
		noise += " with a bias"
	}
	return noise
}

// heading is the first line of a report.
func (j *job) heading() string {
	parts := []string{dimensions(j.B.Rows, j.B.Cols), j.noiseName()}
	switch {
	case j.X0Set != nil:
		parts = append(parts, "the worst of "+words.Count(j.X0Set.Rows, "start"))
	case j.X0Covariance != nil:
		parts = append(parts, "a gaussian start")
	}
	if j.DT > 0 {
		parts = append(parts, fmt.Sprintf("dt %g", j.DT))
	}
	return fmt.Sprintf("%s: %s, gamma %g", j.title(), strings.Join(parts, ", "), j.problem.Gamma)
}

func dimensions(states, inputs int) string {
	return words.Count(states, "state") + ", " + words.Count(inputs, "input")
}

// figures evaluates a gain with no barrier, so that it need not stabilise.
func (j *job) figures(k *mat.Dense) (dlqr.Evaluation, error) {
	e, err := dlqr.Evaluate(j.problem, k, dlqr.Objective{Alpha: j.objective.Alpha})
	return e, withRadius(err, e.SpectralRadius, j.problem.Gamma)
}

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

	*job `json:"-"`
	gain *mat.Dense
}

// given returns the problem, with the gain if the user gave one.
func (s *gainSource) given(c *console, path string) (study, error) {
	j, err := s.load(c, path)
	if err != nil {
		return study{}, err
	}
	if s.gainFile == "" {
		return j.study(j.K, fromProblem), nil
	}
	var k *mat.Dense
	err = c.read(s.gainFile, func(r io.Reader) (err error) {
		k, err = problemfile.ReadGain(r, j.B.Cols, j.B.Rows)
		return err
	})
	return j.study(k, fromGainFile), err
}

// givenOrLQR is given, with the LQR gain to fall back on.
func (s *gainSource) givenOrLQR(c *console, path string) (study, error) {
	st, err := s.given(c, path)
	if err != nil || st.gain != nil {
		return st, err
	}
	k, _, err := dlqr.LQR(st.problem)
	return st.study(k, fromLQR), err
}

func (j *job) study(k *mat.Dense, origin gainOrigin) study {
	s := study{job: j, gain: k, Origin: origin}
	if k != nil {
		s.K = k.ToRows()
	}
	return s
}

// begin opens a report with the problem and the gain's origin.
func (s study) begin() *report.Text {
	text := new(report.Text)
	text.Lines(s.heading(), "Using "+s.Origin.String()+".")
	return text
}

// fixStart replaces a set of starts by its worst vertex under the gain, for work that needs one start.
// It returns the gain's figures.
func (s study) fixStart() (dlqr.Evaluation, error) {
	e, err := s.figures(s.gain)
	if err == nil && s.X0Set != nil {
		s.problem.Start, s.problem.X0 = nil, s.X0Set.Row(e.Vertex)
		s.notes.add("These figures are for row %d of x0_set, where mean + %g·variance is largest. "+
			"Another row may be worse by another measure.", e.Vertex+1, s.objective.Alpha)
	}
	return e, err
}
