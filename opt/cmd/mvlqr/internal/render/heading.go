// Package render lays results out: as readable reports, as CSV and as plots.
package render

import (
	"fmt"
	"strings"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/internal/words"
)

// heading is the first line of a report.
func heading(s result.Subject) string {
	parts := []string{words.Count(s.States, "state"), words.Count(s.Inputs, "input")}
	if s.Noise != "" {
		parts = append(parts, s.Noise)
	}
	switch {
	case s.Vertices > 0:
		parts = append(parts, "the worst of "+words.Count(s.Vertices, "start"))
	case s.GaussianStart:
		parts = append(parts, "a gaussian start")
	}
	if s.DT > 0 {
		parts = append(parts, fmt.Sprintf("dt %g", s.DT))
	}
	return fmt.Sprintf("%s: %s, gamma %g", s.Title, strings.Join(parts, ", "), s.Gamma)
}

// begin opens a report on one gain with the problem and the gain's origin.
func begin(s result.Study) *report.Text {
	text := new(report.Text)
	text.Lines(heading(s.Subject), "Using "+s.Provenance()+".")
	return text
}

// finish ends a report with its notes.
func finish(text *report.Text, notes result.Notes) string {
	for _, note := range notes {
		text.Paragraph("%s", note)
	}
	return text.String()
}
