// Package render lays results out: as readable reports, as CSV and as plots.
package render

import (
	"fmt"
	"math"
	"strings"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/internal/words"
)

// heading returns the first lines of a report: what the problem is, and how far its cost looks ahead.
func heading(s result.Subject) []string {
	parts := []string{words.Count(s.States, "state")}
	add := func(applies bool, part string) {
		if applies {
			parts = append(parts, part)
		}
	}
	add(s.Inputs > 0, words.Count(s.Inputs, "input"))
	add(s.Filter, "a Kalman filter on "+words.Count(s.Sensors, "sensor"))
	add(s.Sensors > 0 && !s.Filter, "feedback from "+words.Count(s.Sensors, "output"))
	add(s.Delay, "a delay")
	add(s.Names.Tracked != nil, "integral action on "+words.List(s.Names.Tracked, "and"))
	add(s.Pattern, "a pattern in K")
	add(s.Noise != "", s.Noise)
	add(s.SlowNoise, "slow disturbances")
	add(s.Limits > 0, words.Count(s.Limits, "limit"))
	add(s.Plants > 0, words.Count(s.Plants+1, "plant"))
	add(s.Vertices > 0, "the worst of "+words.Count(s.Vertices, "start"))
	add(s.GaussianStart, "a gaussian start")
	add(s.DT > 0, fmt.Sprintf("dt %g", s.DT))
	add(s.Continuous, "continuous time")
	add(!s.Continuous && s.Inputs > 0, "gamma "+discountFactor(s.Gamma))
	lines := []string{s.Title + ": " + strings.Join(parts, ", ")}
	switch {
	case !s.LongRun():
		return append(lines, "The discount looks "+s.Duration(s.LookAhead())+" ahead.")
	case s.Noise != "":
		return append(lines, "This is the long run: costs are per "+costUnit(s)+", and the same from every start.")
	}
	return lines
}

// discountFactor has enough digits to show how far gamma is from 1.
func discountFactor(gamma float64) string {
	return report.Short(gamma, min(17, max(6, 3-int(math.Log10(max(1-gamma, 1e-17))))))
}

func costUnit(s result.Subject) string {
	if s.Continuous {
		return "unit of time"
	}
	return "step"
}

// oneCost names what StepDeviation is the spread of.
func oneCost(s result.Subject) string {
	if s.Continuous {
		return "one instant's cost"
	}
	return "one step's cost"
}

// begin opens a report on one gain with the problem and the gain's origin.
func begin(s result.Study) *report.Text {
	text := new(report.Text)
	text.Lines(append(heading(s.Subject), "Using "+s.Provenance()+".")...)
	return text
}

// finish ends a report with its notes.
func finish(text *report.Text, notes result.Notes) string {
	for _, note := range notes {
		text.Paragraph("%s", note)
	}
	return text.String()
}
