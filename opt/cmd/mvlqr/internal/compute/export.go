package compute

import (
	"cmp"
	"errors"
	"fmt"

	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
	"example.com/mvlqr/opt/export"
)

// An ExportRequest says what source code to write.
type ExportRequest struct {
	Lang string // "go" or "c"
	Name string
}

// Export writes the user's gain as source code. If there is none it solves first, with the options that o returns.
func Export(j *job.Job, q ExportRequest, o func() opt.Options) (*result.Export, error) {
	k, origin, provenance := j.Gain, j.GainOrigin, ""
	if k == nil {
		r, err := solveForExport(j, o())
		if err != nil {
			return nil, err
		}
		k, origin, provenance = r.K, result.FromSolve, fmt.Sprintf("solved for alpha %g, with mu %.6g", r.Alpha, r.Mu)
	}
	st, err := newStudy(j, k, origin)
	if err != nil {
		return nil, err
	}
	r := &result.Export{Study: st.head(), Mean: st.figures.Mean, Variance: st.figures.Variance, Notes: j.Notes}
	controller := export.Controller{K: k, Figures: st.figures, Problem: j.Title(), Origin: cmp.Or(provenance, r.Provenance()), DT: j.DT}
	generate := controller.Go
	if q.Lang == "c" {
		generate = controller.C
	}
	source, err := generate(cmp.Or(q.Name, "controller"))
	if err != nil {
		return nil, usage.Blame("--name", err)
	}
	r.Source = string(source)
	return r, nil
}

// solveForExport finds the mean-variance gain. One that is no minimum is not exported.
func solveForExport(j *job.Job, o opt.Options) (opt.Result, error) {
	r, err := opt.MeanVariance(j.Problem, j.Objective.Alpha, o)
	if err != nil {
		return r, err
	}
	if why := shortfall(r); why != "" {
		return r, errors.New("nothing was exported: " + why)
	}
	if j.Alpha == nil {
		j.Notes.Add("No alpha was given, so this gain minimises the mean alone.")
	}
	explain(j, r)
	return r, nil
}
