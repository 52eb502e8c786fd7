package render

import (
	"cmp"
	"fmt"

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
	c := newComparison(r.Subject, r.LQR)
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
	switch {
	case r.Budget != nil:
		return fmt.Sprintf("Minimising the variance for at most %s more mean than alpha = 0 has: %s.", words.Percent(r.Budget.Share), r.Weight.Setting())
	case r.CVaR.Exists():
		return fmt.Sprintf("Minimising the CVaR at %v along the frontier: %s.", r.Level, r.Weight.Setting())
	}
	return fmt.Sprintf("Minimising %v.", r.Weight)
}

// progress says how the search ended. Its counts are left to the trace and the JSON.
func progress(s result.Solution) string {
	line := "Status: " + s.Status
	if s.Mu > 0 {
		line += ", with mu " + report.Short(float64(s.Mu), 6)
	}
	if s.MuCost >= 1e-4 {
		line += ". The barrier may cost " + words.Percent(float64(s.MuCost)) + " of the objective"
	}
	return line + "."
}

// TraceSummary closes the trace of a solve.
func TraceSummary(s result.Solution) string {
	return fmt.Sprintf("%s after %s (%s)", s.Status, words.Count(s.Iterations, "step"), words.Count(s.Evaluations, "Schur form"))
}

// TraceHeader is the line above the steps of a traced solve.
func TraceHeader(subject result.Subject) string {
	return fmt.Sprintf("%6s  %22s  %13s  %9s  %9s  %s", "step", "penalized objective", "gradient norm", "mu", "step size", slowestLabel(subject))
}

// TraceLine is one step of a traced solve.
func TraceLine(s opt.Step) string {
	return fmt.Sprintf("%6d  %#22.15g  %13.3e  %9.3g  %9.3g  %15.9f", s.Iteration, s.Penalized, s.GradientNorm, s.Mu, s.StepSize, cmp.Or(s.SpectralRadius, s.Abscissa))
}
