package main

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"example.com/mvlqr/dlqr/audit"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
)

type auditFlags struct {
	gainSource
	options audit.Options
}

func auditCommand() command {
	return command{
		name: "audit", operand: "FILE",
		summary: "check one gain's figures by independent means",
		details: "Checks the mean, variance and gradient of one gain against oracles that share no solver with them, " +
			"and says how many of their digits are right. " + gainChoice + " A check that would take minutes is skipped. " +
			"If one fails, the exit status is 1.",
		example: "audit --example steering",
		define: func(set *flags.Set) action {
			f := &auditFlags{options: audit.Options{Seed: 1}}
			set.Seed(&f.options.Seed)
			f.defineGain(set)
			return f.run
		},
	}
}

type auditReport struct {
	study
	Checks     []check         `json:"checks"`
	Digits     digits          `json:"digits"`
	Condition  report.Optional `json:"condition"`
	ErrorBound report.Optional `json:"error_bound"`
	Passed     bool            `json:"passed"`
	Notes      notes           `json:"notes"`
}

type check struct {
	Name    string          `json:"name"`
	Value   report.Optional `json:"value"`
	Limit   report.Optional `json:"limit"`
	Passed  *bool           `json:"passed"` // nil if it was skipped
	Skipped string          `json:"skipped,omitempty"`
}

type digits struct {
	Mean     report.Optional `json:"mean"`
	Variance report.Optional `json:"variance"`
	Gradient report.Optional `json:"gradient"`
}

func (f *auditFlags) run(c *console, path string) (result, error) {
	st, err := f.givenOrLQR(c, path)
	if err != nil {
		return nil, err
	}
	c.status("auditing")
	found, err := audit.Run(st.problem, st.gain, st.objective, f.options)
	if err != nil {
		return nil, err
	}
	r := auditReport{
		study: st, Condition: report.Optional(found.Condition), ErrorBound: report.Optional(found.ErrorBound),
		Passed: found.Passed(), Notes: st.notes,
		Digits: digits{report.Optional(found.Digits.Mean), report.Optional(found.Digits.Variance), report.Optional(found.Digits.Gradient)},
	}
	var failed []string
	for _, ch := range found.Checks {
		passed := ch.Passed()
		if ch.Skipped != "" {
			r.Checks = append(r.Checks, check{ch.Name, none, none, nil, ch.Skipped})
			continue
		}
		r.Checks = append(r.Checks, check{ch.Name, report.Optional(ch.Value), report.Optional(ch.Limit), &passed, ""})
		if !passed {
			failed = append(failed, ch.Name)
		}
	}
	if !r.Passed {
		err = errors.New("the audit failed: " + strings.Join(failed, "; "))
	}
	return r, err
}

func (r auditReport) String() string {
	checks := report.Table{{"check", "value", "limit", "verdict"}}
	for _, ch := range r.Checks {
		switch value, limit := report.Short(float64(ch.Value), 2), report.Short(float64(ch.Limit), 2); {
		case ch.Passed == nil:
			checks.Add(ch.Name, "", "", "skipped: "+ch.Skipped)
		case *ch.Passed:
			checks.Add(ch.Name, value, limit, "passed")
		default:
			checks.Add(ch.Name, value, limit, "FAILED")
		}
	}
	text := r.begin()
	text.Table("", checks)
	text.Table("Digits that are right", report.Table{
		{"mean", formatDigits(r.Digits.Mean)}, {"variance", formatDigits(r.Digits.Variance)}, {"gradient", formatDigits(r.Digits.Gradient)},
	})
	text.Table("The Lyapunov equation of the cost matrix P", report.Table{
		{"condition number, estimated", report.Short(float64(r.Condition), 2)},
		{"relative error, estimated bound", report.Short(float64(r.ErrorBound), 2)},
	})
	if r.Passed {
		text.Paragraph("Every check that ran has passed.")
	} else {
		text.Paragraph("The audit failed.")
	}
	return r.Notes.finish(text)
}

func formatDigits(digits report.Optional) string {
	if math.IsNaN(float64(digits)) {
		return "unknown, as its check was skipped"
	}
	return fmt.Sprintf("%.1f", digits)
}
