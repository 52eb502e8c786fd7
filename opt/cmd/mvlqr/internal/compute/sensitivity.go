package compute

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
)

// A SensitivityRequest lists the barrier's weights, and says how to pick one.
type SensitivityRequest struct {
	Mus                                   []float64 // nil for a range that suits the problem
	ObjectiveTolerance, GradientTolerance float64   // +Inf for none
}

// Sensitivity solves for each mu. It returns a result beside an error if some fell short.
func Sensitivity(j *job.Job, q SensitivityRequest, o opt.Options) (*result.Sensitivity, error) {
	if err := checkSolvable(j); err != nil {
		return nil, err
	}
	if j.Subject().Constrained() {
		return nil, usage.Errorf("%s: sensitivity cannot go with limits or plants, as it judges mu by one plant's gradient, which they keep from "+
			"being 0. Leave those keys out, or read what the barrier costs from solve --mu", j.Origin)
	}
	if q.Mus == nil {
		q.Mus = defaultMus(j)
	}
	effects, err := opt.Sensitivity(j.Problem, j.Objective.Alpha, q.Mus, o)
	if lacksStart(err) { // no mu would do
		return nil, advised(j, err)
	} else if err != nil {
		return nil, fmt.Errorf("there is no gain for a tiny mu to compare with: %w", err)
	}
	r := &result.Sensitivity{Alpha: j.Objective.Alpha, Subject: j.Subject()}
	var faults faults
	for _, e := range effects {
		row := result.MuEffect{Mu: e.Mu, D: result.Optional(e.D), R: result.Optional(e.R), Delta: result.Optional(e.Delta)}
		if e.Err != nil {
			row = result.MuEffect{Mu: e.Mu, D: result.None, R: result.None, Delta: result.None, Error: e.Err.Error()}
			faults.add(fmt.Sprint("mu ", e.Mu), row.Error)
			err = cmp.Or(err, fmt.Errorf("not every mu could be solved for; the first: %w", e.Err))
		}
		r.Rows, r.Reference = append(r.Rows, row), e.Reference
	}
	if faults.note(j); faults != nil {
		noteBottomlessBarrier(j)
	}
	if r.Reference != 1e-8 {
		j.Notes.Add("No stationary point was reached for mu = 1e-8, so the gains are compared with that for mu = %.3g.", r.Reference)
	} else if slices.Min(q.Mus) < 1e-8 {
		j.Notes.Add("For a mu below 1e-8, D and Delta measure the barrier in the gain that it is compared with. " +
			"If the cost is that small, scale Q and R up.")
	}
	r.Mu = chooseMu(j, q, effects)
	r.Notes = j.Notes
	return r, err
}

// defaultMus ends at the power of ten below the default gain's mean cost, or at 1 if there is none.
func defaultMus(j *job.Job) (mus []float64) {
	top := 0
	if k, err := defaultGain(j); err == nil {
		if e, err := dlqr.Evaluate(j.Problem, k, dlqr.Objective{}); err == nil && e.Mean > 0 {
			top = max(int(math.Floor(math.Log10(e.Mean))), -300)
		}
	}
	for power := top - 6; power <= top; power++ {
		mus = append(mus, math.Pow10(power))
	}
	return mus
}

func chooseMu(j *job.Job, q SensitivityRequest, effects []opt.MuEffect) result.Optional {
	if math.IsInf(min(q.ObjectiveTolerance, q.GradientTolerance), 1) {
		j.Notes.Add("No mu was picked: --objective-tolerance and --gradient-tolerance set the limits on D and R.")
		return result.None
	}
	mu, found := opt.ChooseMu(effects, q.ObjectiveTolerance, q.GradientTolerance)
	if !found {
		j.Notes.Add("No mu was picked, as none of these meets the tolerances: try smaller ones in --mus.")
		return result.None
	}
	j.Notes.Add("The largest mu that meets the tolerances is %g.", mu)
	return result.Optional(mu)
}
