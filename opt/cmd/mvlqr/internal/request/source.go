// Package request reads what a command line asks for: the flags that subcommands share, and the files they name.
package request

import (
	"io"
	"math"
	"slices"
	"strings"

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
	columns   []string
	only      []string
}

// DefineExample adds the flags that every command with a FILE has.
func (s *Source) DefineExample(set *flags.Set) {
	set.String(&s.Example, "example", "NAME", "use a built-in problem in place of FILE: "+
		strings.Join(problemfile.Examples(), ", "))
	set.Func("only", "LIST", "read just these variables of a .mat or .npz file, as in A,B,Q,R", func(value string) error {
		s.only = strings.Split(value, ",")
		return nil
	})
}

// DefineDiscount adds the two flags that override the discount.
func (s *Source) DefineDiscount(set *flags.Set) {
	set.OptionalNumber(&s.Overrides.Gamma, "gamma", "G", "discount factor per step; 1 for the long run", flags.UpToOne)
	set.OptionalNumber(&s.Overrides.DiscountTime, "discount-time", "T",
		"in place of gamma: the time in which the cost's weight falls by e, in steps, or for a continuous plant in its unit of time", flags.Positive)
}

// DefineOverrides adds --example, and the flags that override a whole problem's keys.
func (s *Source) DefineOverrides(set *flags.Set) {
	s.DefineExample(set)
	o := &s.Overrides
	set.OptionalNumber(&o.Alpha, "alpha", "A", "risk aversion: the objective is mean + A·variance", flags.NonNegative)
	set.OptionalNumber(&o.Mu, "mu", "M", "weight of the barrier that keeps the loop stable; 0 for none", flags.NonNegative)
	s.DefineDiscount(set)
	set.OptionalNumber(&o.Radius, "radius", "R", "keep every closed-loop pole inside this radius", flags.Positive)
	set.OptionalNumber(&o.Decay, "decay", "RATE", "in place of radius: every mode must die as fast as exp(−RATE·t)", flags.Finite)
	set.Choice(&o.Noise, "noise", "gaussian, uniform, laplace, student-t or samples",
		"gaussian", "uniform", "laplace", "student-t", "samples")
	set.OptionalNumber(&o.DOF, "dof", "NU", "degrees of freedom of student-t noise", flags.Range{
		Name:     "a finite number above 4 (with no more, the cost's variance is infinite)",
		Contains: func(v float64) bool { return v > 4 && !math.IsInf(v, 0) },
	})
	set.String(&s.noiseLog, "noise-samples", "F.csv", "a log of recorded noise, as CSV or .npy, one column a state, in place of Sigma")
	set.Func("columns", "LIST", "the log's columns to take, by name or number, in the order of the states", func(value string) error {
		s.columns = strings.Split(value, ",")
		return nil
	})
}

// Read returns the file at path, or the example, with the overrides applied.
func (s *Source) Read(c *console.Console, path string) (*job.Document, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	d, err := s.open(c, path)
	if err == nil && s.noiseLog != "" {
		err = s.readNoise(c, d)
	}
	if err != nil {
		return nil, err
	}
	c.Status("computing")
	c.Explain = d.Explain
	return d, usage.Blame(d.Origin, d.Override(s.Overrides))
}

// check refuses flags that do not go together.
func (s *Source) check() error {
	switch o := s.Overrides; {
	case o.Gamma != nil && o.DiscountTime != nil:
		return usage.Errorf("--gamma and --discount-time both set the discount: give one")
	case o.Radius != nil && o.Decay != nil:
		return usage.Errorf("--radius and --decay both limit the poles: give one")
	case s.only != nil && s.Example != "":
		return usage.Errorf("--only picks the variables of a .mat or .npz file, and an example is neither")
	case s.columns != nil && s.noiseLog == "":
		return usage.Errorf("--columns picks the columns of a log, and needs --noise-samples")
	}
	return nil
}

func (s *Source) readNoise(c *console.Console, d *job.Document) error {
	c.Status("reading the noise log")
	return c.Read(s.noiseLog, func(r io.Reader) error {
		log, err := readLog(r, d.A.Rows, s.columns)
		s.Overrides.Samples = log.Samples
		d.Notes.AddAll(log.Notes)
		return err
	})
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
		d.File, err = problemfile.ReadOnly(r, s.only)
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
	return assemble(d, nil, problemfile.ForProblem)
}

// assemble returns the job of as much of a document as is used: the whole problem, or its regulator. Its gain is
// the saved one, or if that is nil the file's K.
func assemble(d *job.Document, saved *problemfile.Result, use problemfile.Use) (j *job.Job, err error) {
	j = &job.Job{Document: d, Gain: d.K, GainOrigin: result.FromProblem}
	file := d.File
	if saved != nil {
		j.Gain, j.GainOrigin, file = saved.K, result.FromGainFile, d.Running(saved.Controller)
		d.Notes.AddAll(saved.Warnings)
	}
	if use == problemfile.ForProblem {
		j.Problem, err = file.Problem()
	} else {
		j.Problem, err = file.Regulator()
	}
	if err == nil {
		j.Objective, err = file.Objective()
	}
	if err != nil {
		return nil, usage.Blame(d.Origin, err)
	}
	if _, v := j.Problem.Sensors(); v != nil { // a filter needs more of the noise than sampling it beforehand leaves
		j.Problem = d.General(j.Problem)
	}
	d.Notes.AddAll(file.WarningsFor(use))
	return j, nil
}
