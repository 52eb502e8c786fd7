package main

import (
	"cmp"
	"context"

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
	output, header string
}

func exportCommand() command {
	return command{
		name: "export", operand: "FILE",
		summary: "the controller, as Go or C99",
		details: "Writes a source file that needs no library: the gain, and a function that computes u = K x, or for a Kalman filter, a delay or track " +
			"one that steps the whole controller. " +
			"The controller is that of --gain, or else the file's K, or else the gain that solve finds, or for a file with only A, B, Q and R the LQR gain.",
		example: "export --example steering --lang c --name steering",
		define: func(set *flags.Set) action {
			f := new(exportFlags)
			set.Choice(&f.Lang, "lang", "go or c; by default what --output ends in, or else c with --header, or else go", "go", "c")
			set.String(&f.Name, "name", "NAME", "the Go package, or the prefix of the C names (default controller)")
			set.String(&f.output, "output", "F", "write to this file, in place of standard output")
			set.String(&f.header, "header", "F.h", "write the declarations to this file too, as a header for C and C++")
			set.Bool(&f.Float32, "float32", "use single precision alone, if the rounded controller still stabilises the plant, and prove that it does")
			f.DefineSolver(set)
			f.DefineGain(set)
			return rendered(f.run, f.render)
		},
	}
}

func (f *exportFlags) run(c *console.Console, path string) (*result.Export, error) {
	if err := f.chooseLanguage(); err != nil {
		return nil, err
	}
	j, err := f.LoadExport(c, path)
	if err := cmp.Or(err, c.CheckOutputs(f.output, f.header)); err != nil {
		return nil, err
	}
	if j.Gain != nil && j.GainOrigin == result.FromProblem && f.Overrides.Alpha != nil {
		j.Notes.Add("This gain was not solved for --alpha. For one that is, remove K from the file, or give --gain.")
	}
	// An unfinished gain is never exported, so Ctrl-C is left to end the program at once.
	r, err := compute.Export(j, f.ExportRequest, f.Options(context.Background(), c, j.Job))
	if err == nil && f.output != "" {
		err = outfile.Write(f.output, []byte(r.Source))
	}
	if err == nil && f.Header {
		err = outfile.Write(f.header, []byte(r.Header))
	}
	if err != nil {
		return nil, err
	}
	c.Log("mvlqr: exported " + r.Provenance())
	c.LogNotes(r.Notes)
	return r, nil
}

func (f *exportFlags) chooseLanguage() error {
	f.Lang = cmp.Or(f.Lang, request.Ending(f.output))
	if f.Header = f.header != ""; f.Header {
		f.Lang = cmp.Or(f.Lang, "c")
	}
	switch f.Lang = cmp.Or(f.Lang, "go"); {
	case f.Lang != "go" && f.Lang != "c":
		return usage.Errorf("%s ends in neither .go nor .c: choose the language with --lang", f.output)
	case f.Lang == "go" && f.Header:
		return usage.Errorf("--header is for C: leave it out, or give --lang c")
	case f.Lang == "go" && f.Name == "main":
		return usage.Errorf("--name: a package named main does not build without a func main: choose another name, and import the package")
	}
	return nil
}

func (f *exportFlags) render(r *result.Export) string {
	if f.output != "" {
		return ""
	}
	return r.Source
}
