package main

import (
	"cmp"
	"errors"
	"fmt"

	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/outfile"
	"example.com/mvlqr/opt/export"
)

type exportFlags struct {
	gainSource
	solverFlags
	lang, name, output string
}

func exportCommand() command {
	return command{
		name: "export", operand: "FILE",
		summary: "the gain and a control function, as Go or C99",
		details: "Writes a source file that needs no library: the gain, and a function that computes u = K x. " +
			"The gain is that of --gain, or else the file's K, or else the one that solve finds.",
		example: "export --example steering --lang c --name steering",
		define: func(set *flags.Set) action {
			f := new(exportFlags)
			set.Choice(&f.lang, "lang", "go or c; by default what --output ends in, or else go", "go", "c")
			set.String(&f.name, "name", "NAME", "the Go package, or the prefix of the C names (default controller)")
			set.String(&f.output, "output", "F", "write to this file, in place of standard output")
			f.defineSolver(set)
			f.defineGain(set)
			return f.run
		},
	}
}

type exported struct {
	study
	Mean     float64 `json:"mean"`
	Variance float64 `json:"variance"`
	Source   string  `json:"source"`
	Notes    notes   `json:"notes"`

	output string
}

func (f *exportFlags) run(c *console, path string) (result, error) {
	generate, err := f.generator()
	if err != nil {
		return nil, err
	}
	j, err := f.load(c, path)
	if err != nil {
		return nil, err
	}
	k, origin, err := f.given(c, j)
	if err := cmp.Or(err, c.checkOutputs(f.output)); err != nil {
		return nil, err
	}
	provenance := origin.String()
	if k == nil {
		r, err := f.solve(c, j)
		if err != nil {
			return nil, err
		}
		k, origin, provenance = r.K, fromSolve, fmt.Sprintf("solved for alpha %g, with mu %.6g", r.Alpha, r.Mu)
	}
	if origin == fromProblem && f.overrides.Alpha != nil {
		j.notes.add("This gain was not solved for --alpha. For one that is, remove K from the file, or give --gain.")
	}
	st, err := j.study(k, origin)
	if err != nil {
		return nil, err
	}
	controller := export.Controller{K: k, Figures: st.figures, Problem: j.title(), Origin: provenance, DT: j.DT}
	source, err := generate(controller, cmp.Or(f.name, "controller"))
	if err != nil {
		return nil, blame("--name", err)
	}
	if f.output != "" {
		if err := outfile.Write(f.output, source); err != nil {
			return nil, err
		}
	}
	c.log(fmt.Sprintf("mvlqr: exported %v", origin))
	c.logNotes(j.notes)
	return exported{st, st.figures.Mean, st.figures.Variance, string(source), j.notes, f.output}, nil
}

// generator returns the writer of the language that --lang names, or failing that the ending of --output.
func (f *exportFlags) generator() (func(c export.Controller, name string) ([]byte, error), error) {
	switch cmp.Or(f.lang, ending(f.output), "go") {
	case "go":
		return export.Controller.Go, nil
	case "c":
		return export.Controller.C, nil
	}
	return nil, inputErrorf("%s ends in neither .go nor .c: choose the language with --lang", f.output)
}

// solve finds the mean-variance gain. One that is no minimum is not exported.
func (f *exportFlags) solve(c *console, j *job) (opt.Result, error) {
	r, err := opt.MeanVariance(j.problem, j.objective.Alpha, f.options(c.interruptible(), c, j))
	if err != nil {
		return r, err
	}
	if why := shortfall(r); why != "" {
		return r, errors.New("nothing was exported: " + why)
	}
	if j.Alpha == nil {
		j.notes.add("No alpha was given, so this gain minimises the mean alone.")
	}
	j.explain(r)
	return r, nil
}

func (r exported) String() string {
	if r.output != "" {
		return ""
	}
	return r.Source
}
