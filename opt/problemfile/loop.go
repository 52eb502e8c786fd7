package problemfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/words"
)

// gainColumns counts the kinds of K's columns, in their order.
type gainColumns struct {
	seen       int
	noun       string // of what is seen: "state", "sensor", or "estimate" for a model of another size
	slowNoises []int  // the components of z that a filter estimates
	past       []int  // for each input
	sums       int
}

// measured returns how many signals the controller measures, and what they are.
func (f *File) measured() (count int, noun string) {
	if f.C != nil {
		return f.C.Rows, "sensor"
	}
	return f.A.Rows, "state"
}

func (f *File) gainColumns() (g gainColumns) {
	g.seen, g.noun = f.measured()
	track, filtered := f.Track, f.V != nil
	for _, delay := range f.Delay {
		g.past = append(g.past, f.pastValues(delay))
	}
	if c := f.Controller; c != nil {
		g.past, track, filtered = c.Past, c.Track, c.A != nil
	}
	if track != nil {
		g.sums = track.Rows
	}
	if !filtered {
		return g
	}
	g.seen, g.noun = f.A.Rows, "state"
	for i, tau := range f.NoiseTime {
		if tau > 0 {
			g.slowNoises = append(g.slowNoises, i)
		}
	}
	if c := f.Controller; c != nil && c.A.Rows != g.seen+len(g.slowNoises) {
		g.seen, g.noun, g.slowNoises = c.A.Rows, "estimate", nil
	}
	return g
}

// added lists the columns that are not for what is seen, as in "2 past inputs for delay".
func (g gainColumns) added() (count int, parts []string) {
	past := 0
	for _, values := range g.past {
		past += values
	}
	for _, part := range []struct {
		count     int
		noun, key string
	}{{len(g.slowNoises), "slow noise", "noise_time"}, {past, "past input", "delay"}, {g.sums, "sum", "track"}} {
		if part.count > 0 {
			count, parts = count+part.count, append(parts, words.Count(part.count, part.noun)+" for "+part.key)
		}
	}
	return count, parts
}

func (g gainColumns) count() int {
	added, _ := g.added()
	return g.seen + added
}

// meaning explains K's shape.
func (g gainColumns) meaning() string {
	if _, parts := g.added(); parts != nil {
		return "a row for each input, and columns for " + words.List(slices.Insert(parts, 0, words.Count(g.seen, g.noun)), "and")
	}
	return "inputs × " + g.noun + "s"
}

func (g gainColumns) checkCount() error {
	if added, parts := g.added(); g.seen+added > MaxDimension {
		remedy := "use a smaller model"
		if slices.ContainsFunc(g.past, func(values int) bool { return values > 1 }) {
			remedy = "lengthen dt, so that the delay is fewer steps, or use a smaller model"
		}
		return faultf(mat.ErrRange, "%s and %s take the loop past the limit of 1,000 states: %s",
			words.Count(g.seen, g.noun), strings.Join(parts, " and "), remedy)
	}
	return nil
}

func (g gainColumns) labels(n Names) []string {
	labels := orNumbered(map[string][]string{"state": n.States, "sensor": n.Sensors}[g.noun], g.noun, g.seen)
	for _, i := range g.slowNoises {
		labels = append(labels, fmt.Sprint("noise", i+1))
	}
	for i, values := range g.past[:min(len(g.past), len(n.Inputs))] {
		for age := range values {
			labels = append(labels, fmt.Sprintf("%s[t-%d]", n.Inputs[i], age+1))
		}
	}
	for _, name := range n.Tracked {
		labels = append(labels, "sum("+name+")")
	}
	return labels
}

// pastValues returns how many commands are on their way under a delay.
func (f *File) pastValues(delay float64) int {
	return int(min(math.Ceil(f.inSteps(delay)), MaxDimension+1))
}

// inSteps returns a delay in steps. One that is whole but for the rounding of its digits is whole.
func (f *File) inSteps(delay float64) float64 {
	steps := delay / f.step()
	if whole := math.Round(steps); math.Abs(steps-whole) <= 1e-9*steps {
		return whole
	}
	return steps
}

// checkDelay refuses a key's delays unless the file's plant can have them.
func (f *File) checkDelay(key string, delays []float64) error {
	if unlessZero(delays) == nil {
		return nil
	}
	if f.Continuous {
		return fmt.Errorf("%s needs dt, as a controller allows for it by remembering its last commands: add dt, the controller's sample time", key)
	}
	inputs, states := orNumbered(f.names.Inputs, "u", len(delays)), float64(f.A.Rows)
	for i, delay := range delays {
		steps := f.inSteps(delay)
		if f.DT == 0 && steps != math.Floor(steps) {
			return faultf(mat.ErrRange, `%s is %.9g steps for "%s", but a discrete plant needs whole steps: make it %.12g or %.12g, or give the plant with "time": "continuous" and dt%s`,
				key, steps, inputs[i], math.Floor(steps)*f.step(), math.Ceil(steps)*f.step(), f.unitHint())
		}
		states += math.Ceil(steps)
	}
	if states > MaxDimension {
		remedy := "lengthen dt, so that the delay is fewer steps"
		if f.DT == 0 {
			remedy = "model the plant in longer steps"
		}
		return faultf(mat.ErrRange, "%s adds a state for each step of %v that each input is late, %.6g in all, which takes the loop past the limit of 1,000 states: %s",
			key, f.step(), states-float64(f.A.Rows), remedy)
	}
	return nil
}

func (f *File) unitHint() string {
	if f.StepLength != 0 {
		return ""
	}
	return `; for a delay in seconds, add "time": "discrete" and dt`
}

// unlessZero returns nil for a list of nothing but zeros.
func unlessZero(list []float64) []float64 {
	if slices.ContainsFunc(list, func(v float64) bool { return v != 0 }) {
		return list
	}
	return nil
}

// setSums gives p the integral action: the file's own, or that of its Controller.
func (f *File) setSums(p *dlqr.Problem) error {
	if c := f.Controller; c != nil {
		if p.Controller = c; f.weighsSumsOf(c) {
			p.Qi = f.Qi
		}
		return checkSemidefinite("Qi", p.Qi)
	}
	switch {
	case f.Track == nil:
		return nil
	case f.Track.Rows > f.B.Cols:
		return faultf(mat.ErrShape, "track has %d rows, for %s, but %s can hold no more than %s: track fewer signals, or add inputs to B",
			f.Track.Rows, words.List(quoteAll(f.Names().Tracked), "and"), words.Count(f.B.Cols, "input"), words.Count(f.B.Cols, "set point"))
	case f.Qi == nil:
		return errors.New("track needs Qi, the weight of its sums: try 1/(e·t)², for an error e that you would accept for a time t")
	}
	p.Track, p.Qi = f.Track, f.Qi
	return cmp.Or(checkSemidefinite("Qi", f.Qi), f.checkTrack())
}

func (f *File) weighsSumsOf(c *dlqr.Controller) bool {
	return c.Track != nil && f.Qi != nil && f.Qi.Rows == c.Track.Rows
}

// checkTrack names a row of track that no constant input can hold at a set point.
func (f *File) checkTrack() error {
	if f.canHold(0, f.Track.Rows) {
		return nil
	}
	last := sort.Search(f.Track.Rows-1, func(i int) bool { return !f.canHold(0, i+1) })
	names := quoteAll(f.Names().Tracked[last : last+1])
	if last > 0 && f.canHold(last, 1) {
		return faultf(mat.ErrRange, "track, row %d: no constant inputs hold %s at a set point of its own, as at rest it follows from %s, "+
			"which is a zero of the plant that blocks tracking: leave that row out of track and Qi", last+1, names[0], words.List(quoteAll(f.Names().Tracked[:last]), "and"))
	}
	return faultf(mat.ErrRange, "track, row %d: no constant input holds %s away from 0, as the plant has a zero that blocks tracking: "+
		"track a signal that a constant input can hold, or leave that row out. To hold a speed, leave its position out of the states", last+1, names[0])
}

// canHold reports whether the plant has a steady state for any set points of so many rows of track.
func (f *File) canHold(first, rows int) bool {
	track := f.Track.View(first, 0, rows, f.Track.Cols)
	p := dlqr.Problem{A: f.A, B: f.B, Track: &track, Qi: mat.Identity(rows)}
	if f.C != nil {
		p.Feedback = dlqr.OutputFeedback{C: f.C}
	}
	if f.Continuous || f.DT != 0 { // sampling moves no steady state
		p.Time = dlqr.Continuous{}
	}
	_, err := p.ControllerFor(mat.New(p.GainSize()))
	return !errors.Is(err, mat.ErrRange)
}
