package montecarlo

import (
	"cmp"
	"context"
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// Chances returns, for each of p's Limits, the share of the long run's instants at which it
// holds under the gain k. p's discount and start do not count, and so the loop must be stable.
// Every settled step of a run is counted, and the errors come from the spread between runs.
//
// Of the options it reads Runs, Seed, Workers and Progress. If ctx is cancelled first, it returns
// ctx's error, together with the chances so far if there are at least 2 runs.
func Chances(ctx context.Context, p *dlqr.Problem, k *mat.Dense, o Options) ([]Probability, error) {
	if err := o.complete(); err != nil || p == nil || len(p.Limits) == 0 {
		return nil, cmp.Or(err, p.Validate())
	}
	longRun := *p
	if longRun.Gamma, o.Window = 1, (dlqr.Window{}); p.Step() == 0 {
		longRun.Time = dlqr.Continuous{}
	}
	team, err := newTeam(&longRun, k, o)
	if err != nil {
		return nil, err
	}
	team.limits = len(p.Limits)

	// Welford's running means, with the sums of squared deviations in place of the errors.
	chances, runs := make([]Probability, team.limits), 0
	err = team.run(ctx, func(c *chunk) {
		for shares := c.costs; len(shares) > 0; shares = shares[team.limits:] {
			runs++
			for i := range chances {
				surprise := shares[i] - chances[i].Value
				chances[i].Value += surprise / float64(runs)
				chances[i].Error += surprise * (shares[i] - chances[i].Value)
			}
		}
		if o.Progress != nil {
			o.Progress(runs, o.Runs)
		}
	})
	if err != nil && (ctx.Err() == nil || runs < 2) {
		return nil, err
	}
	for i := range chances {
		chances[i].Error = math.Sqrt(chances[i].Error / float64(runs) / float64(runs-1))
	}
	return chances, err
}
