// Package request reads what a command line asks for: the flags that subcommands share, and the files they name.
package request

import (
	"io"
	"math"
	"slices"
	"strings"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
	"example.com/mvlqr/opt/problemfile"
)

// A Source is the flags that say where a problem comes from, and what to change in it.
type Source struct {
	Example   string
	Overrides problemfile.Overrides
	noiseLog  string
}

// DefineExample adds the flag that every command with a FILE has.
func (s *Source) DefineExample(set *flags.Set) {
	set.String(&s.Example, "example", "NAME", "use a built-in problem in place of FILE: "+
		strings.Join(problemfile.Examples(), ", "))
}

// DefineOverrides adds that flag and those that override a whole problem's keys.
func (s *Source) DefineOverrides(set *flags.Set) {
	s.DefineExample(set)
	o := &s.Overrides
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

// Read returns the file at path, or the example, with the overrides applied.
func (s *Source) Read(c *console.Console, path string) (*job.Document, error) {
	d, err := s.open(c, path)
	if err == nil && s.noiseLog != "" {
		c.Status("reading the noise log")
		err = c.Read(s.noiseLog, func(r io.Reader) (err error) {
			s.Overrides.Samples, err = readLog(r, d.A.Rows)
			return err
		})
	}
	if err != nil {
		return nil, err
	}
	c.Status("computing")
	return d, usage.Blame(d.Origin, d.Override(s.Overrides))
}

func (s *Source) open(c *console.Console, path string) (d *job.Document, err error) {
	d = &job.Document{Origin: console.Name(path), Status: c.Status}
	switch {
	case path != "" && s.Example != "":
		return nil, usage.Errorf("give FILE or --example, not both %q and --example %s", path, s.Example)
	case s.Example != "":
		d.Origin = "example " + s.Example
		d.File, err = problemfile.ReadExample(s.Example)
		return d, usage.Wrap(err)
	case path == "":
		return nil, usage.Errorf("no problem given: name a FILE, or - for standard input, or try --example steering")
	}
	c.Status("reading the problem")
	err = c.Read(path, func(r io.Reader) (err error) {
		d.File, err = problemfile.Read(r)
		return err
	})
	if d.File == nil && slices.Contains(problemfile.Examples(), path) {
		err = usage.Errorf("%w; for the built-in problem, write --example %s", err, path)
	}
	return d, err
}

// Load is Read for a command that needs the whole problem.
func (s *Source) Load(c *console.Console, path string) (*job.Job, error) {
	d, err := s.Read(c, path)
	if err != nil {
		return nil, err
	}
	return Complete(d)
}

// Complete returns the job of a document, or says what that lacks. Its gain is the file's K.
func Complete(d *job.Document) (j *job.Job, err error) {
	j = &job.Job{Document: d, Gain: d.K, GainOrigin: result.FromProblem}
	if j.Problem, err = d.Problem(); err == nil {
		j.Objective, err = d.Objective()
	}
	if err != nil {
		return nil, usage.Blame(d.Origin, err)
	}
	for _, warning := range d.Warnings() {
		j.Notes.Add("%s.", warning)
	}
	return j, nil
}

// ReadDynamics is Read for a command that needs only A, which it returns too.
func (s *Source) ReadDynamics(c *console.Console, path string) (*job.Document, *mat.Dense, error) {
	d, err := s.Read(c, path)
	if err != nil {
		return nil, nil, err
	}
	if d.DT > 0 {
		c.LogNotes([]string{"Time is continuous, so A stands here for exp(A·dt)."})
	}
	a, err := d.Dynamics()
	return d, a, usage.Blame(d.Origin, err)
}
