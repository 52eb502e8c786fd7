// Package side is one side of the race between two versions. bench/release compiles it against
// each, so it uses only what both export.
package side

import (
	"bytes"
	"errors"

	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/problemfile"
)

// Prepare reads a problem file, and returns the call that is timed. That makes a solver and solves
// with no mu: for the file's alpha, or for a budget above 0. It returns J, or the budget's variance.
func Prepare(text []byte, budget float64) (solve func() (float64, error), err error) {
	file, err := problemfile.Read(bytes.NewReader(text))
	if err != nil {
		return nil, err
	}
	p, problemErr := file.Problem()
	o, objectiveErr := file.Objective()
	options := opt.Options{Radius: o.Radius, Decay: o.Decay}
	return func() (float64, error) {
		if budget > 0 {
			r, err := opt.Budget(p, budget, options)
			return r.Variance, err
		}
		r, err := opt.MeanVariance(p, o.Alpha, options)
		return r.Objective, err
	}, errors.Join(problemErr, objectiveErr)
}
