package compute

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/analysis"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/internal/words"
	"example.com/mvlqr/opt/problemfile"
)

// Advice is tried before it is offered.

// tryDiscount returns the LQR loop of the document under another discount, if that is valid and the loop stable.
func tryDiscount(d *job.Document, change problemfile.Overrides) (*closedLoop, error) {
	file := unrestricted(d.File)
	if err := file.Override(change); err != nil {
		return nil, err
	}
	_, err := file.Objective()
	p, regulatorErr := file.Regulator()
	if err = cmp.Or(err, regulatorErr); err != nil {
		return nil, err
	}
	k, _, err := dlqr.LQR(p)
	if err != nil {
		return nil, err
	}
	loop, err := closeLoop(&job.Document{File: file}, p, k, polesOnly)
	if err == nil && !loop.Stable() {
		return nil, analysis.ErrNotStable
	}
	return loop, err
}

func tryLongRun(d *job.Document) (*closedLoop, error) {
	gamma := 1.0
	return tryDiscount(d, problemfile.Overrides{Gamma: &gamma})
}

// noteStabilisingLQR follows the news that a discounted LQR gain does not stabilise.
func noteStabilisingLQR(d *job.Document) {
	var mode *dlqr.ModeError
	switch _, err := tryLongRun(d); {
	case err == nil:
		d.Notes.Add("--gamma 1 gives an LQR gain that does stabilise it.")
	case errors.As(err, &mode):
		d.Notes.Add("Without the discount there is no LQR gain at all: %v.", err)
	}
}

// farShorter is how many look-aheads the loop must take to settle, for a remark.
const farShorter = 10

// noteShortSight remarks on a discount that ends long before the loop has settled. needsDiscount is for an
// objective that has no long run.
func noteShortSight(d *job.Document, s result.Subject, loop *closedLoop, needsDiscount bool) {
	settling := loop.PoleTime(loop.slowestMoved())
	if !loop.Stable() || settling < farShorter*s.LookAhead() {
		return
	}
	remark := fmt.Sprintf("The discount looks only %s ahead, but the loop takes about %s to settle, so the cost hardly sees its slowest mode.",
		s.Duration(s.LookAhead()), s.Duration(settling))
	remedy, trial := longerSight(d, settling, needsDiscount)
	switch {
	case trial == nil:
		d.Notes.Add("%s", remark)
	case s.Restricted():
		d.Notes.Add("%s %s.", remark, remedy)
	default:
		d.Notes.Add("%s %s, and its LQR loop settles in about %s.", remark, remedy, s.Duration(trial.PoleTime(trial.slowestMoved())))
	}
}

// longerSight returns a flag that looks further ahead and the LQR loop that it gives, or nil if none works.
func longerSight(d *job.Document, settling float64, needsDiscount bool) (remedy string, trial *closedLoop) {
	if !needsDiscount {
		if trial, err := tryLongRun(d); err == nil {
			return "--gamma 1 takes the long run instead", trial
		}
	}
	time, _ := strconv.ParseFloat(words.Rough(settling), 64)
	trial, _ = tryDiscount(d, problemfile.Overrides{DiscountTime: &time})
	return fmt.Sprintf("--discount-time %v looks far enough", time), trial
}

// figuresFromRest returns a gain's figures with x0 = 0, or nil if the cost has no one known start other than that.
func figuresFromRest(j *job.Job, k *mat.Dense) *dlqr.Evaluation {
	atRest := *j.Problem
	if atRest.Start != nil || j.Subject().LongRun() || !slices.ContainsFunc(atRest.X0, func(x float64) bool { return x != 0 }) {
		return nil
	}
	atRest.X0 = make([]float64, j.B.Rows)
	defer tidy(j)
	e, err := newEvaluator(&atRest)
	if err != nil {
		return nil
	}
	figures, err := e.Evaluate(k, dlqr.Objective{})
	if err != nil {
		return nil
	}
	return &figures
}
