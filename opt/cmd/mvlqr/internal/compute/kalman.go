package compute

import (
	"cmp"
	"math/cmplx"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
	"example.com/mvlqr/opt/problemfile"
)

// Kalman designs the document's filter, which needs no controller.
func Kalman(d *job.Document) (*result.Kalman, error) {
	p, err := d.Filter()
	if err != nil {
		return nil, usage.Blame(d.Origin, err)
	}
	d.Warn(problemfile.ForFilter)
	filter, err := dlqr.SteadyKalman(d.General(p))
	if err != nil {
		return nil, blameValues(d, err)
	}
	r := &result.Kalman{L: filter.L.ToRows(), Predictor: filter.Predictor.ToRows(), P: filter.P.ToRows(), Notes: d.Notes, Subject: filterSubject(d, p)}
	slowness := cmplx.Abs
	if d.Continuous {
		slowness = func(z complex128) float64 { return real(z) }
	}
	slices.SortStableFunc(filter.Poles, func(a, b complex128) int { return cmp.Compare(slowness(b), slowness(a)) })
	for _, z := range filter.Poles {
		r.Poles = append(r.Poles, [2]float64{real(z), imag(z)})
	}
	return r, nil
}

// filterSubject describes the plant with no inputs, for which K's columns are the filter's states.
func filterSubject(d *job.Document, p *dlqr.Problem) result.Subject {
	file, plant := *d.File, *p
	plant.B = mat.New(p.A.Rows, 0)
	file.B, file.Delay, file.Track = plant.B, nil, nil
	return (&job.Document{File: &file, Origin: d.Origin}).PlantSubject(&plant)
}
