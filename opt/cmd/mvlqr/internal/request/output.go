package request

import (
	"fmt"
	"path/filepath"
	"strings"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
)

// Ending returns a path's extension in lower case, without its dot.
func Ending(path string) string { return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")) }

// Outputs is the flags that ask for a plot, or for a table as CSV.
type Outputs struct {
	Plot, CSV string // the files, or empty
	set       *flags.Set
}

// DefinePlot adds --plot. It refuses a name that promises another format.
func (o *Outputs) DefinePlot(set *flags.Set, help string) {
	set.Func("plot", "F.svg", help, func(value string) error {
		if format := Ending(value); format != "" && format != "svg" {
			return fmt.Errorf("writes SVG, so its file must end in .svg, unlike %q", value)
		}
		o.Plot = value
		return nil
	})
}

// DefineCSV adds --csv, whose file is optional. what names the table's rows.
func (o *Outputs) DefineCSV(set *flags.Set, what string) {
	o.set = set
	set.BoolOrString(&o.CSV, "csv", "F.csv", "write "+what+" as CSV, to this file or in place of the report",
		func(word string) bool { return Ending(word) == "csv" })
}

// PrintsCSV reports whether the CSV is to take the place of the report.
func (o *Outputs) PrintsCSV() bool { return o.set != nil && o.set.Given("csv") && o.CSV == "" }

// CheckOutputs refuses outputs that cannot be written. Call it after reading the inputs, and before the work.
func (o *Outputs) CheckOutputs(c *console.Console) error {
	if o.PrintsCSV() && o.set.Given("json") {
		return usage.Errorf("--csv and --json cannot both go to standard output: name a file, as in --csv points.csv")
	}
	return c.CheckOutputs(o.CSV, o.Plot)
}

// DefineMargins adds --margins.
func DefineMargins(set *flags.Set, wanted *bool) {
	set.Bool(wanted, "margins", "give the margins even above 32 states or 8 inputs, where they are slow")
}
