package compute

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
	"example.com/mvlqr/opt/internal/words"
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
	if err := checkLaw(j); err != nil {
		return nil, err
	}
	st, err := givenOrBaseline(j)
	if err != nil {
		return nil, err
	}
	r := &result.Risk{Study: st.head()}
	st.fixStart()
	st.noteOwnPlant()

	own, rival := laws(st, q)
	if own.err != nil {
		return nil, own.err
	}
	if own.digits < fewDigits {
		j.Notes.Add("The value at risk, CVaR and tail are sure to about %d digits: the loop, in these coordinates, is sensitive to rounding.", own.digits)
	}
	if rival.err != nil {
		j.Notes.Add("There are no figures of the %s gain to compare with: %v.", r.Subject.Baseline(), rival.err)
	}
	r.Law, r.LQR, r.Notes = *own.law, rival.law, j.Notes
	return r, cmp.Or(own.curvesErr, rival.curvesErr)
}

// sideBySideMemory is the most float64s that each of two distributions may take at one time.
const sideBySideMemory = 1 << 25

// laws works out the distribution under the study's gain, and under the baseline if that is another.
func laws(st *study, q RiskRequest) (own, rival *lawTask) {
	var turn sync.Mutex
	status := func(line string) {
		turn.Lock()
		defer turn.Unlock()
		st.Status(line)
	}
	own, rival = &lawTask{RiskRequest: q, status: status}, &lawTask{RiskRequest: q, status: status}
	switch baseline := st.rival(); {
	case baseline == nil:
		own.run(st.Problem, st.gain)
	case dlqr.DistributionMemory(st.Problem, q.Cumulants) <= sideBySideMemory:
		together(func() { own.run(st.Problem, st.gain) }, func() { rival.run(st.Problem, baseline.gain) })
	default:
		own.run(st.Problem, st.gain)
		runtime.GC() // the first distribution's memory then serves the second
		rival.run(st.Problem, baseline.gain)
	}
	return own, rival
}

// checkLaw refuses a problem that has no exact distribution, and names all that it needs to have one.
func checkLaw(j *job.Job) error {
	const needs, simulate = "the exact distribution needs ", `"mvlqr simulate --levels 0.95,0.99" takes any`
	switch {
	case j.Samples != nil || cmp.Or(j.Noise, "gaussian") != "gaussian":
		return usage.Errorf(needs+"Gaussian noise, and this problem has %s: "+simulate, j.NoiseName())
	case j.Problem.Indefinite:
		return usage.Errorf(needs + "a semidefinite cost, and this [Q N; Nᵀ R] is indefinite: " + simulate)
	}
	var lacks, remedies []string
	s := j.Subject()
	if s.Continuous {
		lacks, remedies = append(lacks, "a plant with steps"), append(remedies, "add a dt to the file (its weights and any V then count per step)")
	}
	if s.LongRun() {
		lacks, remedies = append(lacks, "a discount, as the cost of the long run (gamma 1) has no end"),
			append(remedies, "give --discount-time T for the time that matters to you")
		if j.X0 == nil && j.X0Set == nil {
			remedies = append(remedies, "add an x0 to the file")
		}
	}
	if lacks == nil {
		return nil
	}
	return usage.Errorf(needs+"%s: %s", words.List(lacks, "and"), words.List(remedies, "and"))
}

// A lawTask works out one gain's distribution. It adds no note, and so may run beside another.
type lawTask struct {
	RiskRequest
	status func(string)

	law            *result.Law // nil if there is an err
	digits         int
	err, curvesErr error
}

func (t *lawTask) run(p *dlqr.Problem, k *mat.Dense) {
	t.status("computing the cumulants")
	var d *dlqr.Distribution
	if d, t.err = newDistribution(p, k, t.Cumulants); t.err == nil {
		t.digits = d.Digits()
		t.law, t.err = t.figures(d)
	}
	if t.err == nil && t.Plot != "" {
		if err := t.addCurves(d); err != nil {
			t.curvesErr = fmt.Errorf("%s was not written: %w", t.Plot, err)
		}
	}
}

func (t *lawTask) figures(d *dlqr.Distribution) (*result.Law, error) {
	l := &result.Law{Cumulants: make([]float64, t.Cumulants)}
	if err := d.Cumulants(l.Cumulants); err != nil {
		return nil, err
	}
	for i, level := range t.Levels {
		t.status(fmt.Sprintf("computing the tail at level %g, %d of %d", level, i+1, len(t.Levels)))
		found, err := riskLevels(d, []float64{level})
		if err != nil {
			return nil, err
		}
		l.Levels = append(l.Levels, found...)
	}
	if t.Above != nil {
		t.status(fmt.Sprintf("computing the tail above %g", *t.Above))
		probability, err := d.Tail(*t.Above)
		if err != nil {
			return nil, err
		}
		l.Tail = &result.Tail{Above: *t.Above, Probability: probability}
	}
	return l, nil
}

func (t *lawTask) addCurves(d *dlqr.Distribution) (err error) {
	t.status("drawing the density")
	if t.law.DensityCurve, err = Curve(d, d.Density, 0.9995); err != nil {
		return err
	}
	t.status("drawing the tail")
	t.law.TailCurve, err = Curve(d, d.Tail, max(1-2e-6, slices.Max(t.Levels)))
	return err
}
