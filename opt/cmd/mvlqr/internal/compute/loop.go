package compute

import (
	"math"
	"math/cmplx"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/analysis"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/internal/words"
)

// A depth says how much of a loop's behaviour is wanted.
type depth int

const (
	polesOnly depth = iota
	withSpread
	withMargins
)

// The largest plant whose margins are given unasked. Four steps of delay count as a state.
const marginStates, marginInputs = 32, 8

func isSmall(p *dlqr.Problem) bool {
	states := float64(p.B.Rows)
	for _, delay := range p.Delay {
		states += delay / p.Step() / 4
	}
	return states <= marginStates && p.B.Cols <= marginInputs
}

// reportDepth is the depth of a report on a gain. margins asks for those whatever the plant's size.
func reportDepth(j *job.Job, margins bool) depth {
	if margins || isSmall(j.Problem) {
		return withMargins
	}
	return withSpread
}

// A closedLoop is what package analysis says of a plant under one gain. It does not keep the loop's many matrices.
type closedLoop struct {
	poles              []analysis.Pole
	poleTimes          []float64
	stable, stabilises bool
	undrivenStates     []int
	filter             *mat.Dense // its gain

	subject   result.Subject
	behaviour result.Behaviour
	depth     depth

	spreadErr, stepErr, marginsErr error
}

func closeLoop(d *job.Document, p *dlqr.Problem, k *mat.Dense, depth depth) (*closedLoop, error) {
	// The delay margin needs the plant as it was before sampling, and so do a filter and a small spread under white noise.
	whole := d.General(p)
	if _, v := p.Sensors(); whole != p && v == nil && (depth == polesOnly || depth == withSpread && d.G == nil && d.W == nil) {
		stepped := *p
		stepped.Time, whole = dlqr.Discrete{DT: whole.Step()}, &stepped
	}
	loop, err := analysis.Close(whole, k)
	if err != nil {
		return nil, err
	}
	return describe(d, p, loop, depth), nil
}

// describe finds the behaviour of a loop of p, or of one of its plants. Its times are in the file's unit if the loop is of d.General(p).
func describe(d *job.Document, p *dlqr.Problem, loop *analysis.Loop, depth depth) *closedLoop {
	l := &closedLoop{
		poles: loop.Poles(), stable: loop.Stable(), stabilises: loop.Stabilises(), undrivenStates: loop.UndrivenStates(),
		filter: loop.FilterGain(), subject: d.PlantSubject(p), depth: depth,
	}
	for _, pole := range l.poles {
		l.poleTimes = append(l.poleTimes, loop.PoleTime(pole))
	}
	l.behaviour = result.Behaviour{Stability: l.stability(loop.SettlingTime()), StepDeviation: result.None}
	if depth >= withSpread {
		l.findSpread(loop, d.Outputs)
	}
	if depth >= withMargins {
		l.findMargins(loop)
	}
	return l
}

func (l *closedLoop) Poles() []analysis.Pole { return l.poles }
func (l *closedLoop) Stable() bool           { return l.stable }
func (l *closedLoop) Stabilises() bool       { return l.stabilises }

// PoleTime is [analysis.Loop.PoleTime] for one of the Poles.
func (l *closedLoop) PoleTime(pole analysis.Pole) float64 {
	return l.poleTimes[slices.Index(l.poles, pole)]
}

func (l *closedLoop) findSpread(loop *analysis.Loop, outputs *mat.Dense) {
	var states, inputs, others []float64
	if states, inputs, l.spreadErr = loop.Spread(); l.spreadErr == nil && outputs != nil {
		others, l.spreadErr = loop.Deviations(outputs)
	}
	if l.spreadErr != nil {
		return
	}
	l.behaviour.RMS = &result.Spread{States: result.Optionals(states), Inputs: result.Optionals(inputs), Outputs: result.Optionals(others)}
	if l.Stable() && l.subject.LongRun() {
		var deviation float64
		if _, deviation, l.stepErr = loop.StepCost(); l.stepErr == nil {
			l.behaviour.StepDeviation = result.Optional(deviation)
		}
	}
}

func (l *closedLoop) findMargins(loop *analysis.Loop) {
	var margins []analysis.Margin
	margins, l.marginsErr = loop.Margins()
	for _, m := range margins {
		l.behaviour.Margins = append(l.behaviour.Margins, result.Margin{
			GainLow: m.GainLow, GainHigh: result.Optional(m.GainHigh), Phase: result.Optional(m.Phase), Delay: result.Optional(m.Delay), Disk: m.Disk,
		})
	}
}

func (l *closedLoop) stability(settlingTime float64) result.Stability {
	poles := l.Poles()
	r := result.Stability{SpectralRadius: result.None, Abscissa: result.None, Stable: l.Stable(), SettlingTime: result.Optional(settlingTime)}
	for _, pole := range poles {
		r.Poles = append(r.Poles, [2]float64{real(pole.Value), imag(pole.Value)})
	}
	if l.subject.Continuous {
		r.Abscissa = result.Optional(real(poles[0].Value))
	} else {
		r.SpectralRadius = result.Optional(cmplx.Abs(poles[0].Value))
	}
	return r
}

// slowestMoved returns the slowest pole that the limit on the poles is for, and that is not undriven.
func (l *closedLoop) slowestMoved() analysis.Pole {
	poles := l.Poles()
	return poles[max(slices.IndexFunc(poles, func(p analysis.Pole) bool { return isLimited(p) && !p.Undriven }), 0)]
}

func (l *closedLoop) fastestDecay() float64 {
	poles := l.Poles()
	return math.Abs(poles[len(poles)-1].Decay)
}

// filterGain returns L, or nil if there is no filter.
func (l *closedLoop) filterGain() [][]float64 {
	if l.filter != nil {
		return l.filter.ToRows()
	}
	return nil
}

// undrivenMode names the states of the modes that no input drives.
func (l *closedLoop) undrivenMode() string {
	const most = 6
	var names []string
	for _, state := range l.undrivenStates {
		names = append(names, l.subject.Names.States[state])
	}
	if len(names) > most {
		names = append(names[:most-1], "others")
	}
	if modes := slices.IndexFunc(l.Poles(), func(p analysis.Pole) bool { return !p.Undriven }); modes < len(l.undrivenStates) {
		return "a combination of " + words.List(names, "and")
	}
	return words.List(names, "and")
}

// noteUndriven says which states are set apart, if any are.
func (l *closedLoop) noteUndriven(notes *result.Notes) {
	if !l.Stable() && l.Stabilises() {
		notes.Add("No input drives %s, so no gain can stabilise that. It is taken for a disturbance, such as a set point or a load. "+
			"The rest of the loop is stable, and any margins, spread and settling time are those of the rest.", l.undrivenMode())
	}
}

// noteGaps says why the spread or the margins are missing.
func (l *closedLoop) noteGaps(notes *result.Notes) {
	if l.noteUndriven(notes); !l.Stabilises() {
		notes.Add("A loop that is not stable has no long-run spread and no margins.")
		return
	}
	if l.spreadErr != nil {
		notes.Add("There is no long-run spread: %v.", l.spreadErr)
	} else if rms := l.behaviour.RMS; rms != nil && slices.Contains(rms.States, result.Optional(math.Inf(1))) {
		notes.Add("The noise makes that disturbance drift without bound, so a signal that moves with it has no long-run spread. response gives the spread over time.")
	}
	if l.stepErr != nil {
		notes.Add("There is no standard deviation of one step's cost: %v.", l.stepErr)
	}
	if l.marginsErr != nil {
		notes.Add("There are no margins: %v.", l.marginsErr)
	}
	if l.depth < withMargins {
		notes.Add("Above %d states or %d inputs, or with a long delay, the margins need --margins.", marginStates, marginInputs)
	}
}

const thinMargins = "under 3 dB of gain margin or under 30° of phase margin: a small error in the model, or a delay, may make the loop unstable"

// thinInput returns the first input, from 1, that has less margin than the least that textbooks ask for, or 0.
func (l *closedLoop) thinInput() int {
	const leastFactor, leastPhase = 1.4, 30
	return 1 + slices.IndexFunc(l.behaviour.Margins, func(m result.Margin) bool {
		return m.GainLow > 1/leastFactor || m.GainHigh < leastFactor || m.Phase < leastPhase
	})
}

func (l *closedLoop) noteThinMargins(notes *result.Notes) {
	if input := l.thinInput(); input > 0 {
		notes.Add("Input %s has %s.", l.subject.Names.Inputs[input-1], thinMargins)
	}
}

// noteSlowFilter says so if the filter has the slowest pole.
func (l *closedLoop) noteSlowFilter(notes *result.Notes, s result.Subject) {
	if pole := l.Poles()[0]; pole.Filter && l.Stable() {
		notes.Add("The filter is slower than the feedback: it settles in about %s, and A + B K in about %s. "+
			"Only C, V and the plant's noise set its poles, so no K, radius or decay can hasten it.",
			s.Duration(l.PoleTime(pole)), s.Duration(l.PoleTime(l.slowestMoved())))
	}
}
