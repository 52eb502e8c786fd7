package render

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/internal/words"
)

// Solve returns the report of solve.
func Solve(r *result.Solve) string {
	text := new(report.Text)
	text.Lines(append(heading(r.Subject), goal(r), progress(r.Solution))...)
	title := "Gain K"
	if r.Error != "" {
		title = "The best gain K that was found"
	}
	addGain(text, title, r.Subject, r.K)
	baseline := r.LQR
	if r.IsBaseline {
		baseline = nil
	}
	c := newComparison(r.Subject, baseline)
	c.addMoments(float64(r.Mean), float64(r.Variance), r.Behaviour)
	if r.CVaR.Exists() {
		c.add(fmt.Sprint("CVaR at ", r.Level), float64(r.CVaR), float64(c.baseline.CVaR))
	}
	if r.Weight.Value > 0 {
		c.add("objective", float64(r.Objective), float64(c.baseline.Objective))
	}
	c.addCosts(text, r.Stability)
	c.addSurvey(text, r.Survey)
	c.addBehaviour(text, r.Behaviour)
	addVertices(text, r.Starts)
	c.addDetails(text, r.L, r.Poles)
	return finish(text, r.Notes)
}

// goal says what was minimised.
func goal(r *result.Solve) string {
	within := ""
	if r.Subject.Plants > 0 {
		within = " on the worst plant"
	}
	if r.Subject.Limits > 0 {
		within += ", within the limits"
	}
	switch {
	case r.Budget != nil:
		return fmt.Sprintf("Minimising the variance%s, for at most %s more mean than alpha = 0 has: %s.", within, words.Percent(r.Budget.Share), r.Weight.Setting())
	case r.CVaR.Exists():
		return fmt.Sprintf("Minimising the CVaR at %v along the frontier%s: %s.", r.Level, within, r.Weight.Setting())
	case r.Weight == result.Weight{}:
		return "Minimising the mean" + within + "."
	}
	return fmt.Sprintf("Minimising %v%s.", r.Weight, within)
}

// progress says how the search ended. Its counts are left to the trace and the JSON.
func progress(s result.Solution) string {
	line := "Status: " + s.Status
	if slices.ContainsFunc(s.Limits, func(l result.Limit) bool { return !l.Holds }) {
		line += ", but THE LIMITS DO NOT HOLD"
	}
	if s.Mu > 0 {
		line += ", with mu " + report.Short(float64(s.Mu), 6)
	}
	if s.MuCost >= 1e-4 {
		line += ". The barrier may cost " + words.Percent(float64(s.MuCost)) + " of the objective"
	}
	return line + "."
}

// TraceSummary closes the trace of a solve with its counts, and the attempts of the search that found its gain.
func TraceSummary(s result.Solution) string {
	table := report.Table{{"attempt", "from", "steps", "objective", "status"}}
	for i, a := range s.Attempts {
		table.Add(strconv.Itoa(i+1), a.Origin, strconv.Itoa(a.Steps), report.Short(float64(a.Objective), 9), a.Status)
	}
	var text report.Text
	text.Table(fmt.Sprintf("%s after %s (%s), from %s", s.Status,
		words.Count(s.Iterations, "step"), words.Count(s.Evaluations, "Schur form"), words.Count(s.StartsTried, "start")), table)
	return text.String()
}

// TraceHeader is the line above the steps of a traced solve.
func TraceHeader(subject result.Subject) string {
	return fmt.Sprintf("%7s  %6s  %22s  %13s  %9s  %s", "attempt", "step", "penalized objective", "gradient norm", "step size", slowestLabel(subject))
}

// TraceLine is one step of a traced solve.
func TraceLine(s opt.Step) string {
	return fmt.Sprintf("%7d  %6d  %#22.15g  %13.3e  %9.3g  %15.9f", s.Attempt+1, s.Iteration, s.Penalized, s.GradientNorm, s.StepSize, cmp.Or(s.SpectralRadius, s.Abscissa))
}
