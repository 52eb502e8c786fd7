package simulation

import (
	"math/rand/v2"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A Simulator runs one plant under one gain at a time. Its methods do not
// allocate, and all but SetGain need a SetGain that succeeded.
type Simulator struct {
	// Interrupt, unless nil, is called every few hundred steps. An error from it
	// ends the simulation.
	Interrupt func() error

	// Schedule is what SetGain chose.
	Schedule Schedule

	k       *mat.Dense
	f, gain *mat.Dense // the loop without its noise, whose poles set the length of a run
	machine *machine
	horizon *horizon

	batch    batch
	discrete *discrete // the batch, or nil in continuous time
	costs    sums
}

// A batch is the runs that are simulated side by side, on one clock. Their states
// carry the square root of the discount, and so stay in range even where the loop
// is unstable.
type batch interface {
	// schedule prepares for the loop that has just been closed, and overwrites its F.
	schedule(h *horizon, f, gain *mat.Dense) (Schedule, error)
	// begin sets the first state, to the plant's start or to rest.
	begin(atRest bool, r *rand.Rand)
	// step adds weight times a step's cost to costs, and advances. The root of the
	// discount is scale so far, and falls by shrink.
	step(costs *sums, weight, shrink, scale float64, r *rand.Rand)
	// signals returns the plant's states and the commanded inputs.
	signals() (x, u *mat.Dense)
}

// New returns a Simulator for p, with memory from arena. It keeps p, and first
// reads it in SetGain.
func New(arena *mat.Arena, shape Shape, p *Plant) *Simulator {
	d := shape.loopStates()
	s := &Simulator{k: arena.Matrix(shape.Inputs, shape.Columns), f: arena.Matrix(d, d), gain: arena.Matrix(shape.Inputs, d)}
	if shape.Continuous {
		s.batch = newContinuous(arena, shape, p)
	}
	arena.Overlay(func(a *mat.Arena) { s.horizon = newHorizon(a, d) }, func(a *mat.Arena) {
		if shape.Continuous {
			s.machine = newMachine(a, shape, p, s.k, 1)
		} else {
			s.discrete = newDiscrete(a, shape, p, s.k)
			s.batch, s.machine = s.discrete, s.discrete.machine
		}
	})
	return s
}

// SetGain takes a copy of k, and chooses the Schedule.
func (s *Simulator) SetGain(k *mat.Dense) (err error) {
	s.k.Copy(k)
	if s.machine.probe(s.f, s.gain); !s.f.IsFinite() {
		return model.ErrLoopOverflow
	}
	s.Schedule, err = s.batch.schedule(s.horizon, s.f, s.gain)
	return err
}

// Costs fills dst with the costs of independent runs.
func (s *Simulator) Costs(dst []float64, r *rand.Rand) error {
	for len(dst) > 0 {
		if err := s.runBatch(r); err != nil {
			return err
		}
		dst = dst[copy(dst, s.costs[:]):]
	}
	return nil
}

// runBatch fills s.costs.
func (s *Simulator) runBatch(r *rand.Rand) error {
	clear(s.costs[:])
	s.batch.begin(s.Schedule.BurnIn > 0, r)
	shrink := s.Schedule.Shrink
	for t, scale := 0, 1.0; t < s.Schedule.Steps; t, scale = t+1, scale*shrink {
		s.batch.step(&s.costs, s.Schedule.weight(t), shrink, scale, r)
		if err := s.poll(t); err != nil {
			return err
		}
	}
	for _, cost := range &s.costs {
		if !model.IsFinite(cost) {
			return errOverflow
		}
	}
	return nil
}

// poll calls Interrupt if that is due after step t.
func (s *Simulator) poll(t int) error {
	const period = 256
	if s.Interrupt == nil || t%period != period-1 {
		return nil
	}
	return s.Interrupt()
}
