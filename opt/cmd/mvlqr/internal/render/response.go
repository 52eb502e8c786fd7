package render

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// A report and a plot show the first of the states, and of each other kind of signal, up to these many.
const shownStates, shownOthers = 16, 8

// A signal is one state, input, output or tracked mix over time.
type signal struct {
	name            string
	mean, deviation []float64
	tracked         int // which set point it is to follow, or −1
}

// signalsOf returns all of a motion's signals, or none for a nil motion.
func signalsOf(r *result.Response, m *result.Motion) []signal {
	if m == nil {
		return nil
	}
	names := r.Subject.Names
	tracked := columns(m.Tracked, r.Tracked)
	for i := range tracked {
		tracked[i].name, tracked[i].tracked = "tracked "+tracked[i].name, i
	}
	return slices.Concat(columns(m.States, names.States), columns(m.Inputs, names.Inputs), columns(m.Outputs, names.Outputs), tracked)
}

func columns(s result.Signals, names []string) (signals []signal) {
	for i := 0; s.Mean != nil && i < len(s.Mean[0]); i++ {
		column := signal{name: names[i], tracked: -1}
		for t := range s.Mean {
			column.mean, column.deviation = append(column.mean, s.Mean[t][i]), append(column.deviation, s.Deviation[t][i])
		}
		signals = append(signals, column)
	}
	return signals
}

// shown returns the places of those of the gain's own signals that a report has room for, and a sentence on any
// others. A tracked signal that is just a state or an output is shown once: it gives that its set point.
func shown(r *result.Response, own []signal) (places []int, omission string) {
	first, names := 0, r.Subject.Names
	for _, kind := range [][2]int{{len(names.States), shownStates}, {len(names.Inputs), shownOthers}, {len(names.Outputs), shownOthers}, {len(r.SetPoint), shownOthers}} {
		for i := first; i < first+min(kind[0], kind[1]); i++ {
			twin := slices.IndexFunc(places, func(j int) bool { return own[i].tracked >= 0 && own[j].tracked < 0 && own[i].equals(own[j]) })
			if twin < 0 {
				places = append(places, i)
			} else {
				own[places[twin]].tracked = own[i].tracked
			}
		}
		if first += kind[0]; kind[0] > kind[1] {
			omission = fmt.Sprintf("Only the first %d states, and %d of each other kind of signal, are shown; the CSV and the JSON have all. ", shownStates, shownOthers)
		}
	}
	return places, omission
}

func (s signal) equals(other signal) bool {
	return slices.Equal(s.mean, other.mean) && slices.Equal(s.deviation, other.deviation)
}

// summary returns the mean that is furthest from 0, the last mean and the last standard deviation.
func (s signal) summary() [3]float64 {
	peak, last := slices.MaxFunc(s.mean, func(a, b float64) int { return cmp.Compare(math.Abs(a), math.Abs(b)) }), len(s.mean)-1
	return [3]float64{peak, s.mean[last], s.deviation[last]}
}

// Response returns the report of response.
func Response(r *result.Response) string {
	text := begin(r.Study)
	if r.SetPoint != nil {
		addTransients(text, r)
	}
	own, rival := signalsOf(r, &r.Motion), signalsOf(r, r.LQR)
	table := report.Table{{""}}
	for _, title := range []string{"peak mean", "last mean", "last std. dev."} {
		if table[0] = append(table[0], title); rival != nil {
			table[0] = append(table[0], r.Subject.Baseline())
		}
	}
	places, omission := shown(r, own)
	for _, i := range places {
		row := []string{own[i].name}
		for column, figure := range own[i].summary() {
			if row = append(row, report.Short(figure, 4)); rival != nil {
				row = append(row, report.Short(rival[i].summary()[column], 4))
			}
		}
		table.Add(row...)
	}
	text.Table(fmt.Sprintf("Response from time 0 to %g, %s", r.Time[len(r.Time)-1], timeUnit(r.Subject)), table)
	if r.Plants != nil {
		omission += "That table is for the file's own plant. "
	}
	text.Paragraph("%s--plot F.svg draws the response, and --csv or --json gives every time.", omission)
	return finish(text, r.Notes)
}

// addTransients sets the gain's step response above the baseline's and the other plants'.
func addTransients(text *report.Text, r *result.Response) {
	loops := []result.PlantMotion{{Name: "this gain", Motion: r.Motion}}
	if r.LQR != nil {
		loops = append(loops, result.PlantMotion{Name: r.Subject.Baseline(), Motion: *r.LQR})
	}
	for _, plant := range r.Plants {
		loops = append(loops, result.PlantMotion{Name: "this gain on " + plant.Name, Motion: plant.Motion})
	}
	for i, target := range r.SetPoint[:min(len(r.SetPoint), shownOthers)] {
		start := r.Motion.Tracked.Mean[0][i]
		title := fmt.Sprintf("Step of %s from %s to %s", r.Tracked[i], report.Short(start, 4), report.Exact(target))
		table := report.Table{{"", "rise time, 10 to 90%", "overshoot", "within 2% after"}}
		if start == target {
			title, table = fmt.Sprintf("Holding %s at %s", r.Tracked[i], report.Exact(target)), report.Table{{"", "strays to"}}
		}
		for _, l := range loops {
			switch t := l.Transients[i]; {
			case !l.Stable:
				table.Add(l.Name, "not stable")
			case start == target:
				table.Add(l.Name, report.Short(t.Peak, 3))
			default:
				table.Add(l.Name, reached(r.Subject, t.RiseTime), overshoot(t.Overshoot), reached(r.Subject, t.SettlingTime))
			}
		}
		text.Table(title, table)
	}
	inputs := min(r.Subject.Inputs, shownOthers)
	peaks := report.Table{append([]string{""}, r.Subject.Names.Inputs[:inputs]...)}
	for _, l := range loops {
		row := []string{l.Name}
		for _, peak := range l.PeakInput[:inputs] {
			row = append(row, report.Short(peak, 4))
		}
		if !l.Stable {
			row = append(row, "so far: not stable")
		}
		peaks.Add(row...)
	}
	text.Table("Peak input, with nothing clipped", peaks)
}

func reached(s result.Subject, time result.Optional) string {
	if !time.Exists() {
		return "not by the end"
	}
	return s.Duration(float64(time))
}

func overshoot(share result.Optional) string {
	return report.Short(math.Round(1000*float64(share))/10, 4) + "%"
}

func timeUnit(s result.Subject) string {
	if s.Continuous || s.DT > 0 {
		return "in " + cmp.Or(s.TimeUnit, "the plant's unit")
	}
	return "in steps"
}

// ResponseCSV returns a row for each time. The baseline's columns follow the gain's, and then come each other plant's.
func ResponseCSV(r *result.Response) []byte {
	table := report.Table{{"time"}}
	for _, time := range r.Time {
		table.Add(report.Exact(time))
	}
	add := func(prefix string, m *result.Motion) {
		for _, s := range signalsOf(r, m) {
			if s.tracked >= 0 {
				s.name = "tracked_" + r.Tracked[s.tracked]
			}
			table[0] = append(table[0], prefix+s.name+"_mean", prefix+s.name+"_deviation")
			for t := range r.Time {
				table[t+1] = append(table[t+1], report.Exact(s.mean[t]), report.Exact(s.deviation[t]))
			}
		}
	}
	add("", &r.Motion)
	add("lqr_", r.LQR)
	for i := range r.Plants {
		add(r.Plants[i].Name+"_", &r.Plants[i].Motion)
	}
	return table.CSV()
}
