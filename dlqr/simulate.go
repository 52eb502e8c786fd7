package dlqr

import (
	"errors"
	"math/rand/v2"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/dlqr/internal/simulation"
	"example.com/mvlqr/mat"
)

// ErrHorizon is the error for a cost that is spread over too many steps for a
// simulation, a [Distribution] or an [LEQG] to go through.
var ErrHorizon error = model.ErrHorizon

var errNoSteps = &mat.Error{Kind: unsupported{},
	Text: "limits and trajectories are followed step by step, which in continuous time needs a dt"}

var errNotSettled = &mat.Error{Kind: mat.ErrRange, Text: "limits hold in the long run: simulate them with no discount"}

// A Simulator runs the plant itself under random noise, and adds up its stage
// costs. It shares no formula with the [Evaluator], and so can check it. Package
// montecarlo runs simulators on all cores.
//
// Its methods do not allocate. It must not be used by two goroutines at once.
type Simulator struct {
	// Interrupt, unless nil, is called every few hundred steps of a long run. An
	// error from it ends the simulation, which returns that error.
	Interrupt func() error

	source *plantSource
	runner *simulation.Simulator
	err    error // why there is no gain to simulate
}

// NewSimulator returns a Simulator for p, or the error of [Problem.Validate]. A
// [WorstStart] is an [errors.ErrUnsupported]. It keeps p: after changing p, call
// SetGain again.
func NewSimulator(p *Problem) (*Simulator, error) { return NewSimulatorIn(nil, p) }

// NewSimulatorIn is [NewSimulator] with [SimulatorMemory] float64s taken from arena.
func NewSimulatorIn(arena *mat.Arena, p *Problem) (*Simulator, error) {
	if err := checkSimulated(p); err != nil {
		return nil, err
	}
	if arena != nil && !arena.Fits(SimulatorMemory(p)) {
		return nil, errArena
	}
	s := newSimulator(arena, p)
	if err := s.source.load(); err != nil {
		return nil, err
	}
	return s, nil
}

// SimulatorMemory returns how many float64s [NewSimulatorIn] takes, or 0 if the
// problem's shapes are wrong.
func SimulatorMemory(p *Problem) int {
	if err := checkSimulated(p); err != nil && !errors.Is(err, errors.ErrUnsupported) {
		return 0
	}
	return mat.Measure(func(arena *mat.Arena) { newSimulator(arena, p) })
}

func newSimulator(arena *mat.Arena, p *Problem) *Simulator {
	s := &Simulator{source: newPlantSource(arena, p), err: errNoGain}
	arena.Overlay(s.source.takeWork, func(a *mat.Arena) { s.runner = simulation.New(a, s.source.shape, &s.source.plant) })
	return s
}

// SetGain takes a copy of the gain, and chooses the horizon. With a discount the
// loop need not be stable. The error is [ErrInfiniteCost] if the cost has no
// finite mean, and [ErrHorizon] if a run would take over 2²⁴ steps.
func (s *Simulator) SetGain(k *mat.Dense) error {
	if s.err = s.source.load(); s.err == nil {
		s.err = s.source.checkGain(k)
	}
	if s.err == nil {
		s.err = s.runner.SetGain(k)
	}
	return s.err
}

// Horizon returns the number of steps in a run, or 0 if there is no gain. What
// lies beyond is about 10⁻⁸ of the noise's cost, and lost in the rounding of
// the rest.
func (s *Simulator) Horizon() int {
	if s.err != nil {
		return 0
	}
	return s.runner.Schedule.Steps
}

// BurnIn returns how many of a run's first steps do not count, which is none
// unless the problem is of the long run.
func (s *Simulator) BurnIn() int { return min(s.runner.Schedule.BurnIn, s.Horizon()) }

// Step returns the time between two steps under the present gain. It is 1 in
// discrete time. In continuous time it is a quarter of the fastest pole's time,
// or for a stiff loop about a thousandth of a run. Its length biases neither
// the mean nor the variance.
func (s *Simulator) Step() float64 { return s.runner.Schedule.Step }

// Tally returns an empty Tally for the costs of s under its present gain.
func (s *Simulator) Tally() Tally {
	return Tally{simulation.Tally{HeavyTailed: s.source.heavyTailed(), Span: s.runner.Schedule.Span()}}
}

// Costs fills dst with the costs of independent runs. It simulates 32 runs at a
// time, so a multiple of 32 wastes nothing.
//
// In the long run a run starts at rest, and its cost is a weighted average per
// step, or per unit of time, after the burn-in. The Tally of s turns the variance
// of these averages into a rate, with a bias of about 0.1%.
func (s *Simulator) Costs(dst []float64, r *rand.Rand) error {
	if s.err != nil {
		return s.err
	}
	s.runner.Interrupt = s.Interrupt
	return s.runner.Costs(dst, r)
}

// A Window asks whether |x_i[t]| > Limits[i] at some step From ≤ t ≤ To. A run starts at X0, and in
// the long run has settled after [Simulator.BurnIn] steps.
type Window struct {
	Limits   []float64 // one for each state; +Inf leaves that state free
	From, To int
}

// Violations simulates the given number of runs. It stores in counts[i] in how
// many of them state i passed its limit within the window, and in counts[n] in
// how many some state did. It panics unless counts has n+1 entries. In continuous
// time it is an [errors.ErrUnsupported].
func (s *Simulator) Violations(counts []int, w Window, runs int, r *rand.Rand) error {
	if len(counts) != s.source.shape.States+1 {
		panic("dlqr: counts must have an entry for each state, and one more")
	}
	if err := s.checkSteps(); err != nil {
		return err
	}
	s.runner.Interrupt = s.Interrupt
	return s.runner.Violations(counts, simulation.Window(w), runs, r)
}

// Chances simulates a run for each row of dst, and stores there the share of its settled
// steps at which each of the problem's Limits held. It needs the long run, in either kind
// of time. It panics unless dst has a column for each limit.
func (s *Simulator) Chances(dst *mat.Dense, r *rand.Rand) error {
	switch {
	case dst.Cols != s.source.limits:
		panic("dlqr: dst must have a column for each limit")
	case s.err != nil || dst.Cols == 0:
		return s.err
	case s.BurnIn() == 0:
		return errNotSettled
	}
	s.runner.Interrupt = s.Interrupt
	return s.runner.Chances(dst, s.source.watched, r)
}

// Trajectory simulates one run, and stores its states, measurements and inputs with
// a row for each step. x and y may be nil, and y must be if there are no sensors.
// Under a filter y[0] is C·X0, with no noise. u is the command, before any delay.
//
// It panics on a wrong shape. In continuous time it is an [errors.ErrUnsupported].
func (s *Simulator) Trajectory(x, y, u *mat.Dense, r *rand.Rand) error {
	shape := s.source.shape
	if u.Cols != shape.Inputs || x != nil && (x.Rows != u.Rows || x.Cols != shape.States) ||
		y != nil && (y.Rows != u.Rows || y.Cols != shape.Sensors) {
		panic("dlqr: x, y and u must have a row for each step, and a column for each state, sensor and input")
	}
	if err := s.checkSteps(); err != nil {
		return err
	}
	s.runner.Interrupt = s.Interrupt
	return s.runner.Trajectory(x, y, u, u.Rows, r)
}

// checkSteps returns an error unless there is a gain, and a loop that moves in steps.
func (s *Simulator) checkSteps() error {
	if s.err == nil && s.source.shape.Continuous {
		return errNoSteps
	}
	return s.err
}
