package compute

import (
	"errors"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
)

// LQR solves the document's Riccati equation.
func LQR(d *job.Document) (*result.LQR, error) {
	p, err := d.Regulator()
	if err != nil {
		return nil, usage.Blame(d.Origin, err)
	}
	k, cost, err := dlqr.LQR(p)
	for _, badValue := range []error{mat.ErrNotSymmetric, mat.ErrNotDefinite, mat.ErrRange} {
		if errors.Is(err, badValue) {
			return nil, usage.Blame(d.Origin, err)
		}
	}
	if err != nil {
		return nil, err
	}
	poles, err := closedLoopPoles(p, k)
	if err != nil {
		return nil, err
	}
	r := &result.LQR{
		P: cost.ToRows(), K: k.ToRows(), SpectralRadius: modulus(poles[0]), Stable: modulus(poles[0]) < 1,
		Poles: poles, Gamma: p.Gamma, Subject: d.PlantSubject(p),
	}
	if !r.Stable {
		r.Notes.Add("This gain does not stabilise the plant: a discounted cost tolerates slow growth. " +
			"--gamma 1 gives one that does.")
	}
	return r, nil
}
