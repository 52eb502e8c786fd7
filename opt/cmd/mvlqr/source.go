package main

import (
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/problemfile"
)

// A source is the flags that say where a problem comes from, and what to change in it.
type source struct {
	example   string
	overrides problemfile.Overrides
	noiseLog  string
}

// define adds the flag that every command with a FILE has.
func (s *source) define(set *flags.Set) {
	set.String(&s.example, "example", "NAME", "use a built-in problem in place of FILE: "+
		strings.Join(problemfile.Examples(), ", "))
}

// defineOverrides adds that flag and those that override a whole problem's keys.
func (s *source) defineOverrides(set *flags.Set) {
	s.define(set)
	o := &s.overrides
	set.OptionalNumber(&o.Alpha, "alpha", "A", "risk aversion: the objective is mean + A·variance", flags.NonNegative)
	set.OptionalNumber(&o.Mu, "mu", "M", "weight of the barrier that keeps the loop stable; 0 for none", flags.NonNegative)
	set.OptionalNumber(&o.Gamma, "gamma", "G", "discount factor", flags.Fraction)
	set.OptionalNumber(&o.Radius, "radius", "R", "keep every closed-loop pole inside this radius", flags.UpToOne)
	set.Choice(&o.Noise, "noise", "gaussian, uniform, laplace, student-t or samples",
		"gaussian", "uniform", "laplace", "student-t", "samples")
	set.OptionalNumber(&o.DOF, "dof", "NU", "degrees of freedom of student-t noise", flags.Range{
		Name:     "a finite number above 4 (with no more, the cost's variance is infinite)",
		Contains: func(v float64) bool { return v > 4 && !math.IsInf(v, 0) },
	})
	set.String(&s.noiseLog, "noise-samples", "F.csv", "a log of recorded noise, one column a state, in place of Sigma")
}

// A document is a problem file, with the flags' overrides applied.
type document struct {
	*problemfile.File
	origin string // where it came from, for messages
}

// read returns the file at path, or the example.
func (s *source) read(c *console, path string) (d document, err error) {
	switch {
	case path != "" && s.example != "":
		return d, inputErrorf("give FILE or --example, not both %q and --example %s", path, s.example)
	case s.example != "":
		d.origin = "example " + s.example
		if d.File, err = problemfile.ReadExample(s.example); err != nil {
			return d, inputError{err}
		}
	case path == "":
		return d, inputErrorf("no problem given: name a FILE, or - for standard input, or try --example steering")
	default:
		d.origin = displayPath(path)
		c.status("reading the problem")
		err = c.read(path, func(r io.Reader) (err error) {
			d.File, err = problemfile.Read(r)
			return err
		})
		if d.File == nil && slices.Contains(problemfile.Examples(), path) {
			err = inputErrorf("%w; for the built-in problem, write --example %s", err, path)
		}
	}
	if err == nil && s.noiseLog != "" {
		c.status("reading the noise log")
		err = c.read(s.noiseLog, func(r io.Reader) (err error) {
			s.overrides.Samples, err = readLog(r, d.A.Rows)
			return err
		})
	}
	if err != nil {
		return d, err
	}
	c.status("computing")
	return d, blame(d.origin, d.Override(s.overrides))
}

// title returns the problem's name, or failing that its file's, without the directory.
func (d document) title() string {
	const longest = 120
	switch name := []rune(strings.TrimSpace(d.Name)); {
	case len(name) == 0:
		return filepath.Base(d.origin)
	case len(name) > longest:
		return string(name[:longest]) + "…"
	default:
		return string(name)
	}
}
