package main

import (
	"cmp"
	"fmt"
	"strings"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/words"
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

// caution says what is wrong with a gain of the given spectral radius, or is empty.
func (j *job) caution(gain string, spectralRadius float64) string {
	switch {
	case spectralRadius >= 1:
		return gain + " does not stabilise the plant: a discounted cost tolerates slow growth"
	case spectralRadius >= j.objective.Radius:
		return fmt.Sprintf("%s leaves a pole outside radius %g", gain, j.objective.Radius)
	}
	return ""
}

// signHint is for a user's gain that leaves a pole outside the radius. It returns a clause to end
// a sentence with, which is empty unless −k has every pole inside.
func (j *job) signHint(k *mat.Dense) string {
	negated := k.Clone()
	negated.Scale(-1)
	if poles, err := closedLoopPoles(j.problem, negated); err != nil || poles.radius() >= j.objective.Radius {
		return ""
	}
	return "; if it is for u = −K x, as in most toolboxes, negate it"
}
