package main

import (
	"cmp"

	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/compute"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/outfile"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/request"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
)

type exportFlags struct {
	request.GainSource
	request.Solver
	compute.ExportRequest
	output string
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
			set.Choice(&f.Lang, "lang", "go or c; by default what --output ends in, or else go", "go", "c")
			set.String(&f.Name, "name", "NAME", "the Go package, or the prefix of the C names (default controller)")
			set.String(&f.output, "output", "F", "write to this file, in place of standard output")
			f.DefineSolver(set)
			f.DefineGain(set)
			return rendered(f.run, f.render)
		},
	}
}

func (f *exportFlags) run(c *console.Console, path string) (*result.Export, error) {
	if f.Lang = cmp.Or(f.Lang, request.Ending(f.output), "go"); f.Lang != "go" && f.Lang != "c" {
		return nil, usage.Errorf("%s ends in neither .go nor .c: choose the language with --lang", f.output)
	}
	j, err := f.Load(c, path)
	if err := cmp.Or(err, c.CheckOutputs(f.output)); err != nil {
		return nil, err
	}
	if j.Gain != nil && j.GainOrigin == result.FromProblem && f.Overrides.Alpha != nil {
		j.Notes.Add("This gain was not solved for --alpha. For one that is, remove K from the file, or give --gain.")
	}
	r, err := compute.Export(j, f.ExportRequest, func() opt.Options { return f.Options(c.Interruptible(), c, j) })
	if err == nil && f.output != "" {
		err = outfile.Write(f.output, []byte(r.Source))
	}
	if err != nil {
		return nil, err
	}
	c.Log("mvlqr: exported " + r.Provenance())
	c.LogNotes(r.Notes)
	return r, nil
}

func (f *exportFlags) render(r *result.Export) string {
	if f.output != "" {
		return ""
	}
	return r.Source
}
