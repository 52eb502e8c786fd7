package compute

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/analysis"
	"example.com/mvlqr/dlqr/montecarlo"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// addChances counts how often each of the file's limits holds, on the plant where eval gives its chance.
// The only error is [ErrInterrupted]: for any other there is a note.
func addChances(ctx context.Context, r *result.Simulate, st *study, o montecarlo.Options) (err error) {
	if st.noteOwnPlant(); len(st.Problem.Limits) == 0 {
		return nil
	}
	if r.Chances, err = countChances(ctx, st.Problem, st.gain, o); errors.Is(err, context.Canceled) {
		return ErrInterrupted
	} else if err != nil {
		st.Notes.Add("The limits' chances were not counted, as those are for the long run, on every plant: %v.", err)
	}
	return nil
}

func countChances(ctx context.Context, p *dlqr.Problem, k *mat.Dense, o montecarlo.Options) ([]result.CountedChance, error) {
	rows, err := analysis.Survey(p, k, dlqr.Objective{})
	if err != nil {
		return nil, err
	}
	worst, err := analysis.WorstChances(rows)
	if err != nil {
		return nil, err
	}
	chances := make([]result.CountedChance, len(worst))
	for plant, row := range rows {
		if !slices.ContainsFunc(worst, func(c analysis.Chance) bool { return c.Plant == plant }) {
			continue
		}
		if !row.Loop.Stable() {
			return nil, errors.New("a state that no input drives never settles, so no run does. eval gives the chances for Gaussian noise")
		}
		counted, err := countOn(ctx, p, plant, k, o)
		if err != nil {
			return nil, err
		}
		for i, c := range worst {
			if c.Plant == plant {
				chances[i] = result.CountedChance{
					Name: p.Limits[i].Name, Limit: p.Limits[i].Size, Plant: row.Name,
					Probability: counted[i].Value, Error: counted[i].Error, Gaussian: c.Probability, Exact: c.Exact,
				}
			}
		}
	}
	return chances, nil
}

// countOn simulates one row of a survey. Each run counts many instants, so by default there are few.
func countOn(ctx context.Context, p *dlqr.Problem, row int, k *mat.Dense, o montecarlo.Options) (_ []montecarlo.Probability, err error) {
	const enoughRuns = 1000
	if row > 0 {
		if p, err = p.OnPlant(row-1, k); err != nil {
			return nil, err
		}
	}
	longRun := *p
	if longRun.Gamma = 1; p.Step() == 0 {
		longRun.Time = dlqr.Continuous{}
	}
	simulator, err := newSimulator(&longRun, k)
	if err != nil {
		return nil, err
	}
	o.Runs = cmp.Or(o.Runs, min(defaultRuns(simulator, max(p.B.Rows, k.Cols), dlqr.Window{}), enoughRuns))
	return montecarlo.Chances(ctx, &longRun, k, o)
}
