package render

import (
	"example.com/mvlqr/opt/cmd/mvlqr/internal/chart"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/plot"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// The styles of a response. The gain's own band has the first, and a limit is black.
const rivalStyle, setPointStyle, limitStyle = 1, 2, 3

// plantStyles tell so many other plants apart. More share the first.
var plantStyles = [...]int{1, 4, 5, 6, 2}

// An overlay is a loop that is drawn on top of the gain's own band.
type overlay struct {
	name    string
	style   int
	stable  bool
	signals []signal
}

// overlays returns the other plants, or where there are none the baseline.
func overlays(r *result.Response) (all []overlay) {
	for i := range r.Plants {
		plant := &r.Plants[i]
		o := overlay{"the other plants", plantStyles[0], plant.Stable, signalsOf(r, &plant.Motion)}
		if len(r.Plants) <= len(plantStyles) {
			o.name, o.style = plant.Name, plantStyles[i]
		}
		if !o.stable {
			if o.name += " (not stable)"; len(r.Plants) > len(plantStyles) {
				o.style = plantStyles[1]
			}
		}
		all = append(all, o)
	}
	if all == nil && r.LQR != nil {
		all = append(all, overlay{gainNames(r.Study)[1], rivalStyle, r.LQR.Stable, signalsOf(r, r.LQR)})
	}
	return all
}

// ResponsePlot returns a panel for each signal as SVG.
func ResponsePlot(r *result.Response) []byte {
	own, others := signalsOf(r, &r.Motion), overlays(r)
	places, omission := shown(r, own)
	figure := plot.Figure{Title: "Response: " + r.Subject.Title, Note: omission, Columns: 2}
	for _, i := range places {
		figure.Panels = append(figure.Panels, responsePanel(r, own[i], others, i))
	}
	if len(figure.Panels) == 3 || len(figure.Panels) > 4 {
		figure.Columns = 3
	}
	return figure.SVG()
}

// responsePanel draws the signal s, which has the given place among the overlays' signals too.
func responsePanel(r *result.Response, s signal, others []overlay, place int) plot.Panel {
	course := func(name string, s signal) chart.Course {
		return chart.Course{Name: name, Time: r.Time, Mean: s.mean, Deviation: s.deviation}
	}
	series := course(gainNames(r.Study)[0], s).Band()
	if s.tracked >= 0 {
		series = append(series, chart.Levels("set point", setPointStyle, r.Time, r.SetPoint[s.tracked]))
	}
	if limit, ok := r.Limits[s.name]; ok {
		series = append(series, chart.Levels("limit", limitStyle, r.Time, -limit, limit))
	}
	var growing []plot.Series
	for _, o := range others {
		if outline := course(o.name, o.signals[place]).Outline(o.style); o.stable || !r.Stable {
			series = append(series, outline...)
		} else {
			growing = append(growing, outline...)
		}
	}
	if series = append(series, chart.Cropped(growing, series)...); r.Plants != nil {
		series = append(series, series[1]) // its mean once more, so that the others' do not hide it
	}
	return plot.Panel{X: plot.Axis{Label: "time, " + timeUnit(r.Subject)}, Y: plot.Axis{Label: s.name}, Series: series}
}
