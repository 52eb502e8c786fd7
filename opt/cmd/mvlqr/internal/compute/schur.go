package compute

import (
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
	"example.com/mvlqr/opt/problemfile"
	"example.com/mvlqr/schur"
)

// Schur gives the real Schur form of the document's A.
func Schur(d *job.Document) (*result.Schur, error) {
	a, err := d.Dynamics()
	if err != nil {
		return nil, usage.Blame(d.Origin, err)
	}
	d.Warn(problemfile.ForDynamics)
	noteSampling(d)
	u, t, err := schur.Decompose(a)
	if err != nil {
		return nil, err
	}
	r := &result.Schur{U: u.ToRows(), T: t.ToRows(), Notes: d.Notes}
	for i := range t.Rows {
		z := schur.Eigenvalue(t, i)
		r.Eigenvalues = append(r.Eigenvalues, [2]float64{real(z), imag(z)})
	}
	return r, nil
}

// noteSampling is for a command that works on A alone.
func noteSampling(d *job.Document) {
	if d.DT > 0 {
		d.Notes.Add("The file has a dt, so A stands here for exp(A·dt). Without dt, it is taken as written.")
	}
}
