// Package job holds what a request has read, for compute to work on.
package job

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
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

// A Job is a whole, valid problem, as the file and the flags give it. A controller from --gain is its Problem's, and
// never the File's.
type Job struct {
	*Document
	Problem   *dlqr.Problem
	Objective dlqr.Objective

	Gain       *mat.Dense // the user's, or nil
	GainOrigin result.Origin

	StepLimit int // the fewest steps at which --max-iterations, or its default, can have stopped a solve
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
	s := result.Subject{Title: d.Title(), States: p.B.Rows, Inputs: p.B.Cols, Pattern: p.Pattern() != nil, DT: d.Interval(), TimeUnit: d.TimeUnit, Gamma: p.Gamma}
	s.DiscountRate, s.Continuous = p.DiscountRate()
	if c, v := p.Sensors(); c != nil {
		s.Sensors, s.Filter = c.Rows, v != nil
	}
	s.Saved, s.Limits, s.Plants = p.Controller != nil, len(p.Limits), len(p.Plants)
	s.Delay, s.SlowNoise = anyPositive(p.Delay), anyPositive(p.NoiseTime)
	s.Names = d.Running(p.Controller).Names()
	return s
}

func anyPositive(values []float64) bool {
	return slices.ContainsFunc(values, func(v float64) bool { return v > 0 })
}

// Running returns the file with a saved controller in the place of the one that it describes, unless that is nil.
func (d *Document) Running(c *dlqr.Controller) *problemfile.File {
	file := *d.File
	file.Controller = c
	return &file
}

// Names are those of the job's signals, and of the columns of its gain.
func (j *Job) Names() problemfile.Names { return j.Running(j.Problem.Controller).Names() }

// Own returns the job of the file alone, for which a controller is designed and not taken from a saved result.
func (j *Job) Own() (_ *Job, err error) {
	if j.Problem.Controller == nil {
		return j, nil
	}
	own := *j
	own.Gain, own.GainOrigin = j.K, result.FromProblem
	own.Problem, err = j.File.Problem()
	return &own, err
}

// Warn adds the file's own remarks on the part of it that is used to the notes.
func (d *Document) Warn(use problemfile.Use) { d.Notes.AddAll(d.WarningsFor(use)) }

// Options returns the optimiser's options, so far as the problem file and its overrides set them.
func (j *Job) Options() opt.Options {
	return opt.Options{Mu: j.Objective.Mu, NoBarrier: j.Mu != nil && *j.Mu == 0, Radius: j.Objective.Radius, Decay: j.Objective.Decay, Start: j.K}
}
