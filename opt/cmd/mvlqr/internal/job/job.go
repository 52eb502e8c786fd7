// Package job holds what a request has read, for compute to work on.
package job

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/internal/words"
	"example.com/mvlqr/opt/problemfile"
)

// A Document is a problem file, with the flags' overrides applied.
type Document struct {
	*problemfile.File
	Origin string       // where it came from, for messages
	Notes  result.Notes // those that reading it called for, and then computing

	// Status says what is being done, where anybody is watching.
	Status func(string)
}

// Title returns the problem's name, or failing that its file's, without the directory.
func (d *Document) Title() string {
	const longest = 120
	switch name := []rune(strings.TrimSpace(d.Name)); {
	case len(name) == 0:
		return filepath.Base(d.Origin)
	case len(name) > longest:
		return string(name[:longest]) + "…"
	default:
		return string(name)
	}
}

// A Job is a whole, valid problem, as the file and the flags give it.
type Job struct {
	*Document
	Problem   *dlqr.Problem
	Objective dlqr.Objective

	Gain       *mat.Dense // the user's, or nil
	GainOrigin result.Origin
}

// NoiseName describes the noise, as in "laplace noise with a bias".
func (j *Job) NoiseName() string {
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

// Subject returns what a report says of the problem.
func (j *Job) Subject() result.Subject {
	s := j.PlantSubject(j.Problem)
	s.Noise = j.NoiseName()
	if !s.LongRun() {
		s.GaussianStart = j.X0Covariance != nil
		if j.X0Set != nil {
			s.Vertices = j.X0Set.Rows
		}
	}
	return s
}

// PlantSubject returns what a report says of p, leaving out its noise and its start.
func (d *Document) PlantSubject(p *dlqr.Problem) result.Subject {
	s := result.Subject{Title: d.Title(), States: p.B.Rows, Inputs: p.B.Cols, Pattern: p.Pattern() != nil, DT: d.DT, Gamma: p.Gamma}
	s.DiscountRate, s.Continuous = p.DiscountRate()
	if c, v := p.Sensors(); c != nil {
		s.Sensors, s.Filter = c.Rows, v != nil
	}
	s.Names = result.Names{States: numbered("x", s.States), Inputs: numbered("u", s.Inputs), Sensors: numbered("y", s.Sensors)}
	if s.Names.Columns = s.Names.States; s.Sensors > 0 && !s.Filter {
		s.Names.Columns = s.Names.Sensors
	}
	return s
}

func numbered(prefix string, count int) (names []string) {
	for i := range count {
		names = append(names, fmt.Sprint(prefix, i+1))
	}
	return names
}

// Warn adds the file's own remarks on the part of it that is used to the notes.
func (d *Document) Warn(use problemfile.Use) {
	for _, warning := range d.WarningsFor(use) {
		d.Notes.Add("%s.", warning)
	}
}

// Options returns the optimiser's options, so far as the problem file and its overrides set them.
func (j *Job) Options() opt.Options {
	return opt.Options{Mu: j.Objective.Mu, NoBarrier: j.Mu != nil && *j.Mu == 0, Radius: j.Objective.Radius, Decay: j.Objective.Decay, Start: j.K}
}
