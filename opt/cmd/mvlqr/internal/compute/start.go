package compute

import (
	"errors"
	"fmt"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/internal/words"
)

// lacksStart reports whether an optimiser found no gain to start from.
func lacksStart(err error) bool { return errors.As(err, new(*opt.StartError)) }

// advised returns err. If that is for lack of a start, it adds the plants that fail, and remedies that have been tried.
func advised(j *job.Job, err error) error {
	var failure *opt.StartError
	if !errors.As(err, &failure) {
		return err
	}
	failure.Advise()
	if j.Problem.Plants == nil || errors.As(err, new(*dlqr.ModeError)) {
		return err
	}
	var remedies []string
	if factor := factorOnV(j); factor != 0 {
		remedies = append(remedies, fmt.Sprintf("with V multiplied by %g (the nominal plant's filter does not suit the others)", factor))
	}
	if dropped := plantsToDrop(j); dropped != nil {
		remedies = append(remedies, "without "+plantList(j.Problem, dropped))
	}
	if failing := failure.Plants(); failing != nil {
		err = fmt.Errorf("%w. The best that was tried fails on %s", err, plantList(j.Problem, failing))
	}
	if remedies != nil {
		err = fmt.Errorf("%w. A gain is found %s", err, words.List(remedies, "or"))
	}
	return err
}

// plantList names the plants with these numbers, of which 0 is the problem's own.
func plantList(p *dlqr.Problem, numbers []int) string {
	var names []string
	for _, number := range numbers {
		if number == 0 {
			names = append(names, "the nominal plant")
		} else {
			names = append(names, quoted(p.Plants[number-1].Name))
		}
	}
	return words.List(names, "and")
}

// findStart returns the gain of a solve that stops as soon as it has a start, or nil. That may be guess.
func findStart(j *job.Job, p *dlqr.Problem, guess *mat.Dense) *mat.Dense {
	o := j.Options()
	o.Start, o.Watch = guess, func(opt.Step) bool { return false }
	r, _ := opt.MeanVariance(p, 0, o) // an error comes with no gain
	return r.K
}

// factorOnV returns one that gives a filter with which all the plants have a start, or 0. A larger V makes the filter
// trust its sensors less, and a smaller one its model.
func factorOnV(j *job.Job) float64 {
	if j.V == nil {
		return 0
	}
	for _, factor := range []float64{0.01, 100, 1e-4, 1e4} {
		file := *j.File
		file.V = j.V.Clone()
		file.V.Scale(factor)
		if p, err := file.Problem(); err == nil && findStart(j, p, j.K) != nil {
			return factor
		}
	}
	return 0
}

// plantsToDrop returns the numbers of plants without which the others have a start, or nil. It takes the plants in
// one at a time, and drops each that spoils it.
func plantsToDrop(j *job.Job) (dropped []int) {
	p := *j.Problem
	p.Plants = nil
	k := findStart(j, &p, j.K)
	for i := 0; k != nil && i < len(j.Problem.Plants); i++ {
		p.Plants = append(p.Plants, j.Problem.Plants[i])
		if next := findStart(j, &p, k); next != nil {
			k = next
		} else {
			dropped, p.Plants = append(dropped, i+1), p.Plants[:len(p.Plants)-1]
		}
	}
	return dropped
}
