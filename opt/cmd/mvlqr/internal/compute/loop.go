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
)

// A depth says how much of a loop's behaviour is wanted.
type depth int

const (
	polesOnly depth = iota
	withSpread
	withMargins
)

// The largest plant whose margins are given unasked.
const marginStates, marginInputs = 32, 8

func isSmall(p *dlqr.Problem) bool { return p.B.Rows <= marginStates && p.B.Cols <= marginInputs }

// reportDepth is the depth of a report on a gain. margins asks for those whatever the plant's size.
func reportDepth(j *job.Job, margins bool) depth {
	if margins || isSmall(j.Problem) {
		return withMargins
	}
	return withSpread
}

// A closedLoop is a plant under one gain, as package analysis describes it.
type closedLoop struct {
	*analysis.Loop
	behaviour             result.Behaviour
	depth                 depth
	discounted            bool
	setPoints             bool // constant states alone keep it from being stable
	spreadErr, marginsErr error
}

func closeLoop(d *job.Document, p *dlqr.Problem, k *mat.Dense, depth depth) (*closedLoop, error) {
	loop, err := analysis.Close(p, k)
	if err != nil {
		return nil, err
	}
	l := &closedLoop{Loop: loop, depth: depth, discounted: !d.PlantSubject(p).LongRun()}
	l.behaviour.Stability = stability(d.PlantSubject(p), loop)
	if depth >= withSpread && !loop.Stable() {
		if rest := withoutSetPoints(p, k); rest != nil {
			loop, l.setPoints = rest, true
		}
	}
	if depth >= withSpread {
		var spread result.Spread
		if spread.States, spread.Inputs, l.spreadErr = loop.Spread(); l.spreadErr == nil {
			l.behaviour.RMS = &spread
		}
	}
	if depth >= withMargins {
		l.findMargins(loop)
	}
	return l, nil
}

func (l *closedLoop) findMargins(loop *analysis.Loop) {
	var margins []analysis.Margin
	margins, l.marginsErr = loop.Margins()
	for _, m := range margins {
		l.behaviour.Margins = append(l.behaviour.Margins,
			result.Margin{GainLow: m.GainLow, GainHigh: result.Optional(m.GainHigh), Phase: result.Optional(m.Phase)})
	}
}

func stability(s result.Subject, loop *analysis.Loop) result.Stability {
	poles := loop.Poles()
	r := result.Stability{SpectralRadius: result.None, Abscissa: result.None, Stable: loop.Stable(), SettlingTime: result.None}
	for _, pole := range poles {
		r.Poles = append(r.Poles, [2]float64{real(pole.Value), imag(pole.Value)})
	}
	if s.Continuous {
		r.Abscissa = result.Optional(real(poles[0].Value))
	} else {
		r.SpectralRadius = result.Optional(cmplx.Abs(poles[0].Value))
	}
	if r.Stable {
		r.SettlingTime = result.Optional(settlingTime(s, poles[0]))
	}
	return r
}

// settlingTime is four time constants, in which the pole's mode falls to 2%. No mode dies in less than a step.
func settlingTime(s result.Subject, pole analysis.Pole) float64 {
	if s.Continuous {
		return 4 / pole.Decay
	}
	return max(4/pole.Decay, 1) * s.Step()
}

// slowestMoved returns the slowest pole that is not a filter's.
func (l *closedLoop) slowestMoved() analysis.Pole {
	poles := l.Poles()
	return poles[slices.IndexFunc(poles, func(p analysis.Pole) bool { return !p.Filter })]
}

func (l *closedLoop) fastestDecay() float64 {
	poles := l.Poles()
	return math.Abs(poles[len(poles)-1].Decay)
}

// filterGain returns L, or nil if there is no filter.
func (l *closedLoop) filterGain() [][]float64 {
	if gain := l.FilterGain(); gain != nil {
		return gain.ToRows()
	}
	return nil
}

// noteGaps says why the spread or the margins are missing.
func (l *closedLoop) noteGaps(notes *result.Notes) {
	if l.setPoints {
		notes.Add("Apart from its constant states, such as a set point, the loop is stable. The spread and margins are those of the rest.")
	} else if !l.Stable() {
		notes.Add("A loop that is not stable has no long-run spread and no margins.")
		return
	}
	if l.spreadErr != nil {
		notes.Add("There is no long-run spread: %v.", l.spreadErr)
	}
	if l.marginsErr != nil {
		notes.Add("There are no margins: %v.", l.marginsErr)
	}
	if l.depth < withMargins {
		notes.Add("Above %d states or %d inputs, the margins need --margins.", marginStates, marginInputs)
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
		notes.Add("Input %d has %s.", input, thinMargins)
	}
}

// noteSlowFilter says so if the filter has the slowest pole.
func (l *closedLoop) noteSlowFilter(notes *result.Notes, s result.Subject) {
	if pole := l.Poles()[0]; pole.Filter && l.Stable() {
		notes.Add("The filter is slower than the feedback: it settles in about %s, and A + B K in about %s. "+
			"Only C, V and the plant's noise set its poles, so no K, radius or decay can hasten it.",
			s.Duration(settlingTime(s, pole)), s.Duration(settlingTime(s, l.slowestMoved())))
	}
}
