package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"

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
			set.Choice(&f.lang, "lang", "go or c; by default go, unless --output ends in .c", "go", "c")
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
	st, err := f.given(c, path)
	if err != nil {
		return nil, err
	}
	if err := c.checkOutputs(f.output); err != nil {
		return nil, err
	}
	origin := st.Origin.String()
	if st.gain == nil {
		if st, origin, err = f.solve(c, st.job); err != nil {
			return nil, err
		}
	}
	e, err := st.figures(st.gain)
	if err != nil {
		return nil, err
	}
	if e.SpectralRadius >= 1 {
		st.notes.add("This gain does not stabilise the plant: its spectral radius is %s.", formatRadius(e.SpectralRadius))
	}
	source, err := f.write(export.Controller{K: st.gain, Figures: e, Problem: st.title(), Origin: origin, DT: st.DT})
	if err != nil {
		return nil, err
	}
	c.log(fmt.Sprintf("mvlqr: exported %v", st.Origin))
	for _, note := range st.notes {
		c.log("mvlqr: " + note)
	}
	return exported{st, e.Mean, e.Variance, string(source), st.notes, f.output}, nil
}

// solve returns the mean-variance gain, and how it was found. A gain that is no minimum is not exported.
func (f *exportFlags) solve(c *console, j *job) (st study, origin string, err error) {
	r, err := opt.MeanVariance(j.problem, j.objective.Alpha, f.options(c.interruptible(), c, j))
	if err != nil {
		return st, "", err
	}
	if why := shortfall(r); why != "" {
		return st, "", errors.New("nothing was exported: " + why)
	}
	if j.Alpha == nil {
		j.notes.add("No alpha was given, so this gain minimises the mean alone.")
	}
	j.explain(r, nil)
	return j.study(r.K, fromSolve), fmt.Sprintf("solved for alpha %g, with mu %.6g", r.Alpha, r.Mu), nil
}

// write returns the source, having saved it if there is an output file.
func (f *exportFlags) write(controller export.Controller) ([]byte, error) {
	generate := controller.Go
	if f.lang == "c" || f.lang == "" && filepath.Ext(f.output) == ".c" {
		generate = controller.C
	}
	source, err := generate(cmp.Or(f.name, "controller"))
	if err != nil {
		return nil, blame("--name", err)
	}
	if f.output != "" {
		err = outfile.Write(f.output, source)
	}
	return source, err
}

func (r exported) String() string {
	if r.output != "" {
		return ""
	}
	return r.Source
}
