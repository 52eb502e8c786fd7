package compute

import (
	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// baselineGain returns the gain that is set beside all others: the design for alpha = 0.
func baselineGain(j *job.Job) (*mat.Dense, error) {
	k, _, err := dlqr.LQR(j.Problem)
	return k, err
}

// A comparer sets results beside the baseline.
type comparer struct {
	*job.Job
	gain    *mat.Dense // nil if there is none
	poles   result.Spectrum
	caution string
}

func newComparer(j *job.Job) comparer {
	k, err := baselineGain(j)
	var poles result.Spectrum
	if err == nil {
		poles, err = closedLoopPoles(j.Problem, k)
	}
	if err != nil {
		j.Notes.Add("There is no LQR gain to compare with: %v.", err)
		return comparer{Job: j}
	}
	fault := caution(j, "The LQR gain", modulus(poles[0]))
	if fault != "" {
		j.Notes.Add("%s.", fault)
	}
	return comparer{j, k, poles, fault}
}

// baseline returns nil if the baseline has no figures.
func (c comparer) baseline(w result.Weight) *result.Baseline {
	if c.gain == nil {
		return nil
	}
	o := dlqr.Objective{Alpha: w.Value}
	if w.LEQG {
		o.Alpha = 0
	}
	e, err := dlqr.Evaluate(c.Problem, c.gain, o)
	if err != nil {
		c.Notes.Add("The LQR gain has no figures for %v: %v.", w, err)
		return nil
	}
	b := &result.Baseline{
		K: c.gain.ToRows(), Mean: e.Mean, Variance: e.Variance, Objective: result.Optional(e.Objective),
		Stable: e.SpectralRadius < 1, SpectralRadius: e.SpectralRadius, Poles: c.poles,
	}
	if w.LEQG {
		b.Objective = c.leqgObjective(w.Value)
	}
	return b
}

func (c comparer) leqgObjective(theta float64) result.Optional {
	leqg, err := dlqr.NewLEQG(c.Problem)
	var value float64
	if err == nil {
		value, err = leqg.Evaluate(c.gain, theta)
	}
	if err != nil {
		c.Notes.Add("The LQR gain has no LEQG objective at theta %.6g: %v.", theta, err)
		return result.None
	}
	return result.Optional(value)
}
