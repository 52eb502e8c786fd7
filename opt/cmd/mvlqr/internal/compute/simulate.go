package compute

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/montecarlo"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
)

// MostRuns is the largest number of runs that may be asked for.
const MostRuns = 2e9

// A SimulateRequest says how to simulate.
type SimulateRequest struct {
	Options montecarlo.Options // Runs may be 0, for a number that suits the problem
	Plot    string             // the file that the densities are for, if any
	Settled bool               // in the long run, the window's steps count from when the loop has settled
}

// Simulate runs the plant under one gain until it is done or ctx is cancelled. It returns a result beside an
// error if there are estimates, but no plot can be drawn or the runs were cut short.
func Simulate(ctx context.Context, j *job.Job, q SimulateRequest) (*result.Simulate, error) {
	st, err := givenOrBaseline(j)
	if err != nil {
		return nil, err
	}
	st.fixStart()
	o := q.Options
	simulator, err := newSimulator(st.Problem, st.gain)
	if err != nil {
		return nil, err
	}
	if q.Settled {
		o.Window.From, o.Window.To = o.Window.From+simulator.BurnIn(), o.Window.To+simulator.BurnIn()
	}
	o.Runs = cmp.Or(o.Runs, defaultRuns(simulator, max(st.B.Rows, st.gain.Cols), o.Window))
	for _, level := range o.Levels {
		switch fewest := montecarlo.FewestRuns(level); {
		case float64(o.Runs) >= fewest:
		case fewest > MostRuns:
			return nil, usage.Errorf("the level %v needs %.3g runs, which is more than can be simulated", level, fewest)
		default:
			return nil, usage.Errorf("the level %v needs more than %d runs: give --samples %.0f or more", level, o.Runs, fewest)
		}
	}
	o.Bins = min(100, int(math.Sqrt(float64(o.Runs)))) // more would show only noise
	runs, err := montecarlo.Run(ctx, j.Problem, st.gain, o)
	if errors.Is(err, context.Canceled) {
		err = ErrInterrupted
	}
	if runs.Runs == 0 {
		return nil, err
	}
	r := summarise(st, runs, o)
	if err == nil {
		err = addChances(ctx, r, st, q.Options)
	}
	r.Notes = st.Notes
	if err == nil && q.Plot != "" {
		if err = addExactDensity(ctx, r, st); err != nil {
			err = fmt.Errorf("%s was not written: %w", q.Plot, err)
		}
	}
	return r, err
}

func newSimulator(p *dlqr.Problem, k *mat.Dense) (*dlqr.Simulator, error) {
	simulator, err := dlqr.NewSimulator(p)
	if err != nil {
		return nil, err
	}
	return simulator, simulator.SetGain(k)
}

// defaultRuns is 100,000, 10,000 or 1,000: the most that take a few seconds. In the long run, where each is an
// average already, it may be 100. It does not depend on the machine.
func defaultRuns(simulator *dlqr.Simulator, states int, window dlqr.Window) int {
	const mostDraws = 3e8
	steps := simulator.Horizon()
	if window.Limits != nil {
		steps = max(steps, window.To)
	}
	runs, drawsPerRun := 100_000, float64(steps)*float64(states)
	fewest := 1000
	if simulator.BurnIn() > 0 {
		fewest = 100
	}
	for runs > fewest && float64(runs)*drawsPerRun > mostDraws {
		runs /= 10
	}
	return runs
}

func summarise(st *study, runs montecarlo.Result, o montecarlo.Options) *result.Simulate {
	r := &result.Simulate{
		Study: st.head(), Mean: runs.Mean, Variance: runs.Variance, MeanError: runs.MeanError, VarianceError: result.Optional(runs.VarianceError),
		Exact: result.Moments{Mean: st.figures.Mean, Variance: st.figures.Variance}, AnyViolation: result.None,
		Samples: runs.Runs, Seed: o.Seed, Horizon: runs.Horizon, BurnIn: runs.BurnIn, Step: result.None,
		Window: o.Window, Histogram: runs.Histogram,
	}
	if !runs.HasVarianceError {
		r.VarianceError = result.None
		st.Notes.Add("The variance has no standard error: with 8 degrees of freedom or fewer, the noise has no eighth moment.")
	}
	if r.Subject.Continuous {
		r.Step = result.Optional(runs.Step)
	}
	for _, risk := range runs.Levels {
		r.Levels = append(r.Levels, result.SimulatedLevel{
			RiskLevel:        result.RiskLevel{Level: risk.Level, ValueAtRisk: risk.ValueAtRisk, CVaR: risk.CVaR},
			ValueAtRiskError: risk.ValueAtRiskError, CVaRError: risk.CVaRError,
		})
	}
	for _, v := range runs.Violations {
		r.Violations, r.ViolationErrors = append(r.Violations, v.Value), append(r.ViolationErrors, v.Error)
		r.AnyViolation, r.AnyError = result.Optional(runs.AnyViolation.Value), runs.AnyViolation.Error
	}
	if r.Violations != nil {
		r.Steps = []int{r.Window.From, r.Window.To}
	}
	return r
}

// addExactDensity adds it where there is one. That is slow for many states, so it stops once ctx is cancelled.
func addExactDensity(ctx context.Context, r *result.Simulate, st *study) error {
	if r.Histogram.Density == nil {
		return errors.New("every run costs the same, so there is no density to draw")
	}
	st.Status("drawing")
	if d, err := newDistribution(st.Problem, st.gain, 2); err == nil {
		density := func(cost float64) (float64, error) {
			value, err := d.Density(cost)
			return value, cmp.Or(err, ctx.Err())
		}
		r.ExactDensity, _ = Curve(d, density, 0.999) // the histogram can stand alone
	}
	if ctx.Err() != nil {
		return ErrInterrupted
	}
	return nil
}
