package compute

import (
	"errors"
	"fmt"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
)

// A RiskRequest says what is wanted of the distribution.
type RiskRequest struct {
	Levels    []float64
	Above     *float64
	Cumulants int
	Plot      string // the file that the curves are for, if any
}

// Risk gives the exact distribution under one gain. It returns a result beside an error if only the curves failed.
func Risk(j *job.Job, q RiskRequest) (*result.Risk, error) {
	st, err := givenOrBaseline(j)
	if err != nil {
		return nil, err
	}
	r := &result.Risk{Study: st.head()}
	st.fixStart()
	j.Status("computing the distribution")
	own, d, err := law(j.Problem, st.gain, q)
	if errors.Is(err, errors.ErrUnsupported) {
		return nil, usage.Errorf(`the exact distribution needs gaussian noise, and this problem has %s: "mvlqr simulate" takes any`, j.NoiseName())
	}
	if err != nil {
		return nil, err
	}
	r.Law = *own
	curvesErr := addCurves(j, &r.Law, d, q)
	if k := st.rival(); k != nil {
		if r.LQR, d, err = law(j.Problem, k, q); err != nil {
			j.Notes.Add("There are no figures of LQR to compare with: %v.", err)
		} else if curvesErr == nil {
			curvesErr = addCurves(j, r.LQR, d, q)
		}
	}
	r.Notes = j.Notes
	return r, curvesErr
}

func law(p *dlqr.Problem, k *mat.Dense, q RiskRequest) (*result.Law, *dlqr.Distribution, error) {
	d, err := newDistribution(p, k, q.Cumulants)
	if err != nil {
		return nil, nil, err
	}
	l := &result.Law{Cumulants: make([]float64, q.Cumulants)}
	if err = d.Cumulants(l.Cumulants); err == nil {
		l.Levels, err = riskLevels(d, q.Levels)
	}
	if err == nil && q.Above != nil {
		l.Tail = &result.Tail{Above: *q.Above}
		l.Tail.Probability, err = d.Tail(*q.Above)
	}
	if err != nil {
		return nil, nil, err
	}
	return l, d, nil
}

func addCurves(j *job.Job, l *result.Law, d *dlqr.Distribution, q RiskRequest) (err error) {
	if q.Plot == "" {
		return nil
	}
	j.Status("drawing")
	if l.DensityCurve, err = Curve(d, d.Density, 0.9995); err == nil {
		l.TailCurve, err = Curve(d, d.Tail, max(1-2e-6, slices.Max(q.Levels)))
	}
	if err != nil {
		return fmt.Errorf("%s was not written: %w", q.Plot, err)
	}
	return nil
}
