package render

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/chart"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/plot"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// A report and a plot show the first of the states and inputs, up to these many.
const shownStates, shownInputs = 16, 8

// A signal is one state or input over time.
type signal struct {
	name, key       string // as in "state 1" and "x1"
	mean, deviation []float64
}

// signalsOf returns at most the given numbers of a motion's states and inputs, or none for a nil motion.
func signalsOf(m *result.Motion, states, inputs int) []signal {
	if m == nil {
		return nil
	}
	return append(columns(m.States, "state", "x", states), columns(m.Inputs, "input", "u", inputs)...)
}

func columns(s result.Signals, name, letter string, most int) (signals []signal) {
	for i := range min(len(s.Mean[0]), most) {
		column := signal{name: fmt.Sprint(name, " ", i+1), key: fmt.Sprint(letter, i+1)}
		for t := range s.Mean {
			column.mean, column.deviation = append(column.mean, s.Mean[t][i]), append(column.deviation, s.Deviation[t][i])
		}
		signals = append(signals, column)
	}
	return signals
}

// summary returns the mean that is furthest from 0, the last mean and the last standard deviation.
func (s signal) summary() [3]float64 {
	peak, last := slices.MaxFunc(s.mean, func(a, b float64) int { return cmp.Compare(math.Abs(a), math.Abs(b)) }), len(s.mean)-1
	return [3]float64{peak, s.mean[last], s.deviation[last]}
}

// Response returns the report of response.
func Response(r *result.Response) string {
	own, rival := signalsOf(&r.Motion, shownStates, shownInputs), signalsOf(r.LQR, shownStates, shownInputs)
	table := report.Table{{""}}
	for _, title := range []string{"peak mean", "last mean", "last std. dev."} {
		if table[0] = append(table[0], title); rival != nil {
			table[0] = append(table[0], r.Subject.Baseline())
		}
	}
	for i, s := range own {
		row := []string{s.name}
		for column, figure := range s.summary() {
			if row = append(row, report.Short(figure, 4)); rival != nil {
				row = append(row, report.Short(rival[i].summary()[column], 4))
			}
		}
		table.Add(row...)
	}
	text := begin(r.Study)
	text.Table(fmt.Sprintf("Response from time 0 to %g, %s", r.Time[len(r.Time)-1], timeUnit(r.Subject)), table)
	text.Paragraph("%s--plot F.svg draws the response, and --csv or --json gives every time.", omission(r.Subject))
	return finish(text, r.Notes)
}

func timeUnit(s result.Subject) string {
	if s.Continuous || s.DT > 0 {
		return "in seconds"
	}
	return "in steps"
}

// omission is a sentence on the signals that are not shown, if there are any.
func omission(s result.Subject) string {
	if s.States <= shownStates && s.Inputs <= shownInputs {
		return ""
	}
	return fmt.Sprintf("Only the first %d states and %d inputs are shown; the CSV and the JSON have all. ", shownStates, shownInputs)
}

// ResponseCSV returns a row for each time.
func ResponseCSV(r *result.Response) []byte {
	signals := signalsOf(&r.Motion, math.MaxInt, math.MaxInt)
	for _, s := range signalsOf(r.LQR, math.MaxInt, math.MaxInt) {
		s.key = "lqr_" + s.key
		signals = append(signals, s)
	}
	table := report.Table{{"time"}}
	for _, s := range signals {
		table[0] = append(table[0], s.key+"_mean", s.key+"_deviation")
	}
	for t, time := range r.Time {
		row := []string{report.Exact(time)}
		for _, s := range signals {
			row = append(row, report.Exact(s.mean[t]), report.Exact(s.deviation[t]))
		}
		table.Add(row...)
	}
	return table.CSV()
}

// ResponsePlot returns a panel for each state and input as SVG.
func ResponsePlot(r *result.Response) []byte {
	names, rival := gainNames(r.Study), signalsOf(r.LQR, shownStates, shownInputs)
	figure := plot.Figure{Title: "Response: " + r.Subject.Title, Note: omission(r.Subject), Columns: 2}
	for i, s := range signalsOf(&r.Motion, shownStates, shownInputs) {
		series := chart.Course{Name: names[0], Time: r.Time, Mean: s.mean, Deviation: s.deviation}.Band()
		if rival != nil {
			series = append(series, chart.Course{Name: names[1], Time: r.Time, Mean: rival[i].mean, Deviation: rival[i].deviation}.Outline())
		}
		figure.Panels = append(figure.Panels, plot.Panel{X: plot.Axis{Label: "time, " + timeUnit(r.Subject)}, Y: plot.Axis{Label: s.name}, Series: series})
	}
	if len(figure.Panels) == 3 || len(figure.Panels) > 6 {
		figure.Columns = 3
	}
	return figure.SVG()
}
