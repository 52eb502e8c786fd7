package montecarlo

import (
	"context"
	"encoding/binary"
	"math/rand/v2"
	"sync"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// A chunk takes some milliseconds where it can: long enough to hide the cost of
// handing it over, and short enough for frequent reports of progress.
const (
	chunkWork    = 1 << 19 // states × steps × runs
	minChunkRuns = 32      // what a simulator runs side by side
	maxChunkRuns = 4096
)

// A chunk is the outcome of some consecutive runs.
type chunk struct {
	costs      []float64 // or for each run, the share of its steps at which each limit held
	violations []int
	err        error
}

// A team of workers simulates the chunks. Worker w takes the chunks w,
// w + workers, w + 2·workers and so on.
type team struct {
	Options
	first      *dlqr.Simulator
	simulators []*dlqr.Simulator // one for each worker
	chunkRuns  int
	chunks     int
	events     int // the violation counts of a chunk; 0 without a window
	limits     int // if not 0, it finds their chances in place of costs
}

func newTeam(p *dlqr.Problem, k *mat.Dense, o Options) (*team, error) {
	first, err := newSimulator(p, k)
	if err != nil {
		return nil, err
	}
	t := &team{Options: o, first: first, simulators: []*dlqr.Simulator{first}}
	states, steps := p.A.Rows, first.Horizon()
	if o.Window.Limits != nil {
		t.events = states + 1
		steps = max(steps, o.Window.To)
	}
	t.chunkRuns = min(max(chunkWork/states/steps/minChunkRuns, 1)*minChunkRuns, maxChunkRuns)
	t.chunks = (o.Runs-1)/t.chunkRuns + 1
	for len(t.simulators) < min(o.Workers, t.chunks) {
		s, err := newSimulator(p, k)
		if err != nil {
			return nil, err
		}
		t.simulators = append(t.simulators, s)
	}
	return t, nil
}

func newSimulator(p *dlqr.Problem, k *mat.Dense) (*dlqr.Simulator, error) {
	s, err := dlqr.NewSimulator(p)
	if err != nil {
		return nil, err
	}
	return s, s.SetGain(k)
}

// run hands the chunks to collect in order. It returns once every worker has.
func (t *team) run(ctx context.Context, collect func(*chunk)) error {
	var workers sync.WaitGroup
	defer workers.Wait()
	working, stop := context.WithCancel(ctx)
	defer stop()

	outputs := make([]chan *chunk, len(t.simulators))
	for w := range outputs {
		outputs[w] = make(chan *chunk, lead)
		workers.Add(1)
		go func() {
			defer workers.Done()
			t.work(working, w, outputs[w])
		}()
	}
	for i := range t.chunks {
		if err := ctx.Err(); err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case c := <-outputs[i%len(outputs)]:
			if c.err != nil {
				return c.err
			}
			collect(c)
		}
	}
	return nil
}

// lead is how many finished chunks a worker may have waiting.
const lead = 4

// work simulates worker w's chunks. Its buffers go round: besides those that
// wait, one is being filled and one collected.
func (t *team) work(ctx context.Context, w int, output chan<- *chunk) {
	var buffers [lead + 2]chunk
	for i := range buffers {
		buffers[i] = chunk{costs: make([]float64, t.chunkRuns*max(t.limits, 1)), violations: make([]int, t.events)}
	}
	var source rand.PCG
	var mixer rand.ChaCha8
	s, r := t.simulators[w], rand.New(&source)
	s.Interrupt = ctx.Err
	for turn, i := 0, w; i < t.chunks && ctx.Err() == nil; turn, i = turn+1, i+len(t.simulators) {
		// The cipher turns neighbouring numbers into unrelated states.
		var key [32]byte
		binary.LittleEndian.PutUint64(key[:], t.Seed)
		binary.LittleEndian.PutUint64(key[8:], uint64(i))
		mixer.Seed(key)
		source.Seed(mixer.Uint64(), mixer.Uint64())

		c := &buffers[turn%len(buffers)]
		t.simulate(c, s, min(t.chunkRuns, t.Runs-i*t.chunkRuns), r)
		select {
		case output <- c:
		case <-ctx.Done():
		}
	}
}

// simulate fills c. The costs come first, so that a window does not change them.
func (t *team) simulate(c *chunk, s *dlqr.Simulator, runs int, r *rand.Rand) {
	if c.costs = c.costs[:runs*max(t.limits, 1)]; t.limits > 0 {
		c.err = s.Chances(mat.Wrap(runs, t.limits, c.costs), r)
		return
	}
	if c.err = s.Costs(c.costs, r); c.err == nil && t.events > 0 {
		c.err = s.Violations(c.violations, t.Window, runs, r)
	}
}
