package dlqr

import (
	"math"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

const (
	maxPlants     = 64
	maxLoopStates = 1000 // to which a delay may take a loop
)

// A layout is all that the memory for a problem depends on.
type layout struct {
	n, m, sensors, limits int
	model.Parts
	continuous, sampled bool
	filtered            bool // by a filter that is designed for this plant
	given               bool // there is a Controller
	noiseLayout
	start startLayout
}

// layoutOf returns the layout of p, which must have passed regulatorShape.
func layoutOf(p *Problem) layout {
	c := p.clock()
	parts := p.parts()
	return layout{
		n: p.B.Rows, m: p.B.Cols, sensors: p.sensing().count, limits: len(p.Limits), Parts: parts,
		continuous: c.continuous, sampled: c.sampled, filtered: parts.Designed, given: p.Controller != nil,
		noiseLayout: noiseLayoutOf(p), start: startLayoutOf(p),
	}
}

// wired reports whether the loop has more states than the plant's and a constant one.
func (l *layout) wired() bool { return l.Slow+l.Estimates+l.Line+l.Sums > 0 }

// parts counts the parts of p's loop. It needs only that B is not nil.
func (p *Problem) parts() model.Parts {
	f, c := p.sensing(), p.Controller
	parts := model.Parts{States: p.B.Rows, Slow: p.slowNoises(), Inputs: p.B.Cols, Measured: p.B.Rows, Noisy: f.filtered}
	if f.sensed {
		parts.Measured = f.count
	}
	for j := 0; j < p.B.Cols && (p.Delay != nil || c != nil); j++ {
		parts.Line += p.lineOf(j)
	}
	if c != nil && c.K != nil {
		seen, _, sums := c.sizes()
		if parts.Columns, parts.Sums = c.K.Cols, sums; c.L != nil {
			parts.Estimates = seen
		}
		return parts
	}
	seen := parts.Measured
	if f.filtered {
		seen = parts.States + parts.Slow
		parts.Estimates, parts.Designed = seen, true
	}
	if p.Track != nil {
		parts.Sums = p.Track.Rows
	}
	parts.Columns = seen + parts.Line + parts.Sums
	return parts
}

func (p *Problem) slowNoises() (count int) {
	for _, tau := range p.NoiseTime {
		if tau != 0 {
			count++
		}
	}
	return count
}

// delayOf returns how late input j acts, in steps.
func (p *Problem) delayOf(j int) (whole int, fraction float64) {
	if j >= len(p.Delay) {
		return 0, 0
	}
	return inSteps(p.Delay[j], p.Step())
}

// inSteps splits a delay. One that is a whole number of steps but for rounding has no
// fraction. One that is not valid is 0, or too long for any loop.
func inSteps(delay, dt float64) (whole int, fraction float64) {
	if !(delay > 0 && dt > 0) {
		return 0, 0
	}
	steps := min(delay/dt, maxLoopStates)
	if nearest := math.Round(steps); math.Abs(steps-nearest) <= 1e-9*steps {
		return int(nearest), 0
	}
	return int(steps), steps - math.Floor(steps)
}

// lineOf returns how many past values of input j the plant or the Controller needs.
func (p *Problem) lineOf(j int) int {
	count, fraction := p.delayOf(j)
	if fraction > 0 {
		count++
	}
	if c := p.Controller; c != nil && j < len(c.Past) {
		return max(count, c.Past[j])
	}
	return count
}

var (
	inputDelay = model.NewInput("delay", "a vector with an entry for each input")
	inputTrack = model.NewInput("track", "a matrix with at least one row, and a column for each sensor, or without C for each state")

	errDelayRange   = &mat.Error{Kind: mat.ErrRange, Text: "delay must not be negative"}
	errDelayFlows   = &mat.Error{Kind: unsupported{}, Text: "delay needs a dt, for a loop in continuous time cannot hold one: add the controller's sample time as dt"}
	errDelayInSteps = &mat.Error{Kind: mat.ErrRange,
		Text: "a discrete plant's delay must be a whole number of steps: round it, or give the continuous plant with its dt, which may have any delay"}
	errDelayLong = &mat.Error{Kind: mat.ErrRange,
		Text: "delay takes the loop past 1,000 states, as each input keeps one for each step that it is late: lengthen dt, or shorten delay"}
	errTrackRows = &mat.Error{Kind: mat.ErrRange,
		Text: "track has more rows than the plant has inputs, and each input can hold only one set point: track fewer outputs"}
	errManyPlants = &mat.Error{Kind: mat.ErrRange, Text: "plants may hold at most 64: keep those at the corners of the range"}
)

// loopShape checks all that adds states to the loop. The shapes of A and B must have passed.
func (p *Problem) loopShape() error {
	if c := p.clock(); !c.continuous && !isPositive(c.dt) {
		return errSampleInterval
	}
	if err := firstError(p.checkDelay(), p.checkController()); err != nil {
		return err
	}
	parts := p.parts()
	if p.Track != nil && p.Controller == nil {
		if err := inputTrack.CheckShape(p.Track, p.Track.Rows, parts.Measured); err != nil {
			return err
		}
		if parts.Sums > parts.Inputs {
			return errTrackRows
		}
	}
	switch {
	case parts.Line > 0 && parts.States+parts.Slow+parts.Line+parts.Sums > maxLoopStates:
		return errDelayLong
	case len(p.Plants) > maxPlants:
		return errManyPlants
	}
	return nil
}

func (p *Problem) checkDelay() error {
	if p.Delay == nil {
		return nil
	}
	if err := inputDelay.CheckVector(p.Delay, p.B.Cols); err != nil {
		return err
	}
	for j, delay := range p.Delay {
		switch _, fraction := p.delayOf(j); {
		case delay < 0:
			return errDelayRange
		case delay > 0 && p.clock().continuous:
			return errDelayFlows
		case fraction > 0 && !p.clock().sampled:
			return errDelayInSteps
		}
	}
	return nil
}
