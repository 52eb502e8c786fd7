package simulation

import (
	"math"
	"math/rand/v2"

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

	plant   *Plant
	k       *mat.Dense
	loop    *loop
	horizon *horizon

	discrete *discrete
	costs    sums
	outside  *mat.Dense // 1 where a state of a run has passed its limit
}

// New returns a Simulator for p, with memory from arena. It keeps p, and first
// reads it in SetGain.
func New(arena *mat.Arena, shape Shape, p *Plant) *Simulator {
	k := arena.Matrix(shape.Inputs, shape.gainColumns())
	return &Simulator{
		plant: p, k: k, loop: newLoop(arena, shape), horizon: newHorizon(arena, shape.loopStates()),
		discrete: newDiscrete(arena, shape, p, k), outside: arena.Matrix(shape.States, batchRuns),
	}
}

// SetGain takes a copy of k, and chooses the Schedule.
func (s *Simulator) SetGain(k *mat.Dense) (err error) {
	s.k.Copy(k)
	if err = s.loop.close(s.plant, k); err != nil {
		return err
	}
	s.Schedule, err = s.horizon.choose(s.loop.f, s.plant.Discount, s.plant.Bias != nil)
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

// runBatch fills s.costs. The states carry γ^(t/2) x[t], which stays in range
// even where the loop is unstable.
func (s *Simulator) runBatch(r *rand.Rand) error {
	clear(s.costs[:])
	s.discrete.begin(s.Schedule.BurnIn > 0, r)
	root := math.Sqrt(s.plant.Discount)
	for t, scale := 0, 1.0; t < s.Schedule.Steps; t, scale = t+1, scale*root {
		s.discrete.step(&s.costs, s.Schedule.weight(t), scale, r)
		if err := s.poll(t); err != nil {
			return err
		}
	}
	for _, cost := range &s.costs {
		if !isFinite(cost) {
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
