package render

import (
	"fmt"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// Examples returns a built-in problem's file, or the list of them.
func Examples(r *result.Examples) string {
	if r.File != nil {
		return string(r.File)
	}
	var terms [][2]string
	for _, e := range r.List {
		terms = append(terms, [2]string{e.Name, e.Description})
	}
	var text report.Text
	text.Definitions("Built-in problems:", terms)
	text.Paragraph(`"mvlqr example NAME" prints one, and "mvlqr solve --example NAME" solves it.`)
	return text.String()
}

// Paper lists the files that paper wrote.
func Paper(r *result.Paper) string {
	var table report.Table
	for _, path := range r.Files {
		table.Add(path)
	}
	var text report.Text
	text.Table("Wrote", table)
	return text.String()
}

// Version returns the line that version prints.
func Version(v *result.Version) string {
	return fmt.Sprintf("mvlqr %s, %s, %s, %s kernels\n", v.Version, v.Go, v.Platform, v.Kernels)
}
