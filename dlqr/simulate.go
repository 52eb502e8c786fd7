package dlqr

import (
	"errors"
	"math"
	"math/rand/v2"

	"example.com/mvlqr/mat"
)

// batchRuns runs are simulated side by side, so that a step is a few matrix
// products.
const batchRuns = 32

var errSimulatedWorstStart = &mat.Error{Kind: errors.ErrUnsupported,
	Text: "a simulation needs a known or Gaussian start, not x0_set: choose one of its vertices as x0"}

// A Simulator runs the plant itself under random noise, and adds up its stage
// costs. It shares no formula with the [Evaluator], and so can check it. Package
// montecarlo runs simulators on all cores.
//
// Its methods do not allocate. It must not be used by two goroutines at once.
type Simulator struct {
	// Interrupt, unless nil, is called every few hundred steps of a long run. An
	// error from it ends the simulation, which returns that error.
	Interrupt func() error

	model   *model
	horizon horizon
	err     error // why there is no gain to simulate

	k           *mat.Dense
	startFactor *mat.Dense // nil if the start is known

	// Each column is one run of the batch.
	x, u      *mat.Dense
	next      *mat.Dense // n rows, scratch
	inputCost *mat.Dense // R u
	z         *mat.Dense
	outside   *mat.Dense // 1 where a state has passed its limit

	draws *mat.Dense // zᵀ
}

// NewSimulator returns a Simulator for p, or the error of [Problem.Validate]. A
// [WorstStart] is an [errors.ErrUnsupported]. It keeps p: after changing p, call
// SetGain again.
func NewSimulator(p *Problem) (*Simulator, error) { return NewSimulatorIn(nil, p) }

// NewSimulatorIn is [NewSimulator] with [SimulatorMemory] float64s taken from arena.
func NewSimulatorIn(arena *mat.Arena, p *Problem) (*Simulator, error) {
	switch err := p.regulatorShape(); {
	case err != nil:
		return nil, err
	case layoutOf(p).start.vertices > 0:
		return nil, errSimulatedWorstStart
	case arena != nil && !arena.Fits(SimulatorMemory(p)):
		return nil, errArena
	}
	s := newSimulator(arena, p)
	if err := s.model.load(); err != nil {
		return nil, err
	}
	return s, nil
}

// SimulatorMemory returns how many float64s [NewSimulatorIn] takes, or 0 if the
// shapes of A and B are wrong.
func SimulatorMemory(p *Problem) int {
	if p.regulatorShape() != nil {
		return 0
	}
	return mat.Measure(func(arena *mat.Arena) { newSimulator(arena, p) })
}

func newSimulator(arena *mat.Arena, p *Problem) *Simulator {
	mo := newModel(arena, p)
	n, m := mo.n, mo.m
	s := &Simulator{
		model: mo, horizon: newHorizon(arena, n), err: errNoGain,
		k: arena.Matrix(m, n),
		x: arena.Matrix(n, batchRuns), u: arena.Matrix(m, batchRuns),
		next: arena.Matrix(n, batchRuns), inputCost: arena.Matrix(m, batchRuns),
		z: arena.Matrix(n, batchRuns), outside: arena.Matrix(n, batchRuns),
		draws: arena.Matrix(batchRuns, n),
	}
	if mo.start.random {
		s.startFactor = arena.Matrix(n, n)
	}
	return s
}

// SetGain takes a copy of the gain of u = K x, and chooses the horizon. The loop
// need not be stable. The error is [ErrInfiniteCost] if the cost has no finite
// mean, and [ErrHorizon] if a run would take over 2²⁴ steps.
func (s *Simulator) SetGain(k *mat.Dense) error {
	mo := s.model
	if s.err = firstError(mo.load(), inputK.check(k, mo.m, mo.n)); s.err != nil {
		return s.err
	}
	s.k.Copy(k)
	if s.startFactor != nil {
		mat.CholeskySemidefinite(s.startFactor, mo.problem.Start.matrix())
	}
	s.err = s.horizon.choose(mo, k)
	return s.err
}

// Horizon returns the number of steps in a run, or 0 if there is no gain. What
// lies beyond is about 10⁻⁸ of the noise's cost, and lost in the rounding of
// the rest.
func (s *Simulator) Horizon() int {
	if s.err != nil {
		return 0
	}
	return s.horizon.steps
}

// Tally returns an empty Tally for the costs of s.
func (s *Simulator) Tally() Tally {
	switch law := s.model.law.(type) {
	case StudentT:
		return Tally{heavyTailed: law.DOF <= 8}
	case *StudentT:
		return Tally{heavyTailed: law.DOF <= 8}
	}
	return Tally{}
}

// Costs fills dst with the costs of independent runs. It simulates 32 runs at a
// time, so a multiple of 32 wastes nothing.
func (s *Simulator) Costs(dst []float64, r *rand.Rand) error {
	if s.err != nil {
		return s.err
	}
	// x carries γ^(t/2) x[t], which stays in range even where the loop is unstable.
	root := math.Sqrt(s.model.problem.Gamma)
	for len(dst) > 0 {
		var costs [batchRuns]float64
		s.begin(r)
		for t, scale := 0, 1.0; t < s.horizon.steps; t, scale = t+1, scale*root {
			s.addStageCosts(&costs)
			s.advance(root, scale, r)
			if err := s.poll(t); err != nil {
				return err
			}
		}
		for _, cost := range costs {
			if !isFinite(cost) {
				return errSimulationOverflow
			}
		}
		dst = dst[copy(dst, costs[:]):]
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

// begin sets x[0] and its input.
func (s *Simulator) begin(r *rand.Rand) {
	s.x.Zero()
	addToColumns(s.x, 1, s.model.problem.X0)
	if s.startFactor != nil {
		s.draw(nil, r)
		mat.AddMul(s.x, 1, s.startFactor, s.z)
	}
	mat.Mul(s.u, s.k, s.x)
}

// advance sets x ← shrink·(A x + B u + scale·w), and then u = K x.
func (s *Simulator) advance(shrink, scale float64, r *rand.Rand) {
	mo := s.model
	s.draw(mo.law, r)
	mat.Mul(s.next, mo.problem.A, s.x)
	mat.AddMul(s.next, 1, mo.problem.B, s.u)
	mat.AddMul(s.next, scale, mo.factor, s.z)
	addToColumns(s.next, scale, mo.bias)
	s.x.SetScaled(shrink, s.next)
	mat.Mul(s.u, s.k, s.x)
}

// draw fills z with a sample for each run. A nil law is Gaussian.
func (s *Simulator) draw(law Noise, r *rand.Rand) {
	if law == nil {
		Gaussian{}.Draw(s.z.Data, r)
		return
	}
	for run := range batchRuns {
		law.Draw(s.draws.Row(run), r)
	}
	s.z.Transpose(s.draws)
}

// addStageCosts adds xᵀ(Q x + 2 N u) + uᵀR u to each run's cost.
func (s *Simulator) addStageCosts(costs *[batchRuns]float64) {
	p := s.model.problem
	mat.Mul(s.next, p.Q, s.x)
	if p.N != nil {
		mat.AddMul(s.next, 2, p.N, s.u)
	}
	mat.Mul(s.inputCost, p.R, s.u)
	addColumnProducts(costs, s.x, s.next)
	addColumnProducts(costs, s.u, s.inputCost)
}

// addColumnProducts adds to sums[j] the inner product of column j of a and b.
func addColumnProducts(sums *[batchRuns]float64, a, b *mat.Dense) {
	for i := range a.Rows {
		left, right := a.Row(i)[:batchRuns], b.Row(i)[:batchRuns]
		for j := range sums {
			sums[j] += left[j] * right[j]
		}
	}
}

// addToColumns adds scale·v to each column of a. A nil v is 0.
func addToColumns(a *mat.Dense, scale float64, v []float64) {
	for i, entry := range v {
		row := a.Row(i)
		for j := range row {
			row[j] += scale * entry
		}
	}
}
