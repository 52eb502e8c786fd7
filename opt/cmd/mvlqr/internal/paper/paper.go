// Package paper recomputes the tables and figures of Teng, Wang and Gao, "Exact Variance of Random Return in
// Distributional LQR and Its Application to Mean-Variance Optimal Control".
package paper

import (
	"fmt"
	"strings"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/plot"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/problemfile"
)

// ReportName is the name of the Markdown report, which links to the figures beside it.
const ReportName = "report.md"

// A File is the report or one of its figures.
type File struct {
	Name string
	Data []byte
}

// A writer gathers the report's blocks and figures.
type writer struct {
	blocks  []string
	figures []File

	steering *dlqr.Problem
	options  opt.Options // with the paper's mu
	alpha    float64     // the paper's, where it does not vary
}

// Reproduce returns the figures, and last the report. It tells progress the title of each section as it begins.
func Reproduce(progress func(title string)) ([]File, error) {
	file, steering, err := example("steering")
	if err != nil {
		return nil, err
	}
	w := &writer{steering: steering, options: opt.Options{Mu: *file.Mu}, alpha: *file.Alpha}
	w.prose("# The paper's results, recomputed")
	w.prose("Teng, Wang and Gao, *Exact Variance of Random Return in Distributional LQR and Its Application to " +
		"Mean-Variance Optimal Control*. Columns headed \"printed\" are the paper's. `mvlqr paper` computed the rest.")
	for _, section := range []struct {
		title string
		write func() error
	}{
		{"Table 1: the variance and its bounds", w.bounds},
		{"The non-normal example", w.nonNormal},
		{"Table 2: the mean-variance gains", w.gains},
		{"Table 3: sensitivity to the barrier's weight", w.sensitivity},
		{"Figure 1: mean and variance against α", w.moments},
		{"Figure 2: the density of the cost", w.densities},
		{"Figure 3: violation probabilities", w.violations},
		{"Figure 4: the frontier against LEQG", w.frontier},
		{"Figure 5: time against size", w.timing},
	} {
		progress(section.title)
		w.prose("## %s", section.title)
		if err := section.write(); err != nil {
			return nil, fmt.Errorf("%s: %w", section.title, err)
		}
	}
	return append(w.figures, File{ReportName, []byte(strings.Join(w.blocks, "\n\n") + "\n")}), nil
}

func (w *writer) prose(format string, args ...any) {
	w.blocks = append(w.blocks, fmt.Sprintf(format, args...))
}

func (w *writer) table(t report.Table) { w.blocks = append(w.blocks, t.Markdown()) }

func (w *writer) figure(name string, f plot.Figure) {
	w.figures = append(w.figures, File{name, f.SVG()})
	w.prose("![%s](%s)", f.Title, name)
}

func example(name string) (*problemfile.File, *dlqr.Problem, error) {
	file, err := problemfile.ReadExample(name)
	if err != nil {
		return nil, nil, err
	}
	p, err := file.Problem()
	return file, p, err
}

// sweep solves the steering problem for each alpha.
func (w *writer) sweep(alphas []float64) ([]opt.Result, error) {
	var results []opt.Result
	for _, point := range opt.Frontier(w.steering, alphas, w.options) {
		if point.Err != nil {
			return nil, point.Err
		}
		results = append(results, point.Result)
	}
	return results, nil
}

// lqr returns the figures of the steering problem's LQR gain.
func (w *writer) lqr() (dlqr.Evaluation, error) {
	k, _, err := dlqr.LQR(w.steering)
	if err != nil {
		return dlqr.Evaluation{}, err
	}
	return dlqr.Evaluate(w.steering, k, dlqr.Objective{})
}
