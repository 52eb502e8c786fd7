package compute

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
	"example.com/mvlqr/opt/export"
)

// An ExportRequest says what source code to write.
type ExportRequest struct {
	Lang            string // "go" or "c"
	Name            string
	Float32, Header bool
}

// Export writes the user's gain as source code. If there is none it finds one first. Any solve has the options o.
func Export(j *job.Export, q ExportRequest, o opt.Options) (*result.Export, error) {
	names := j.Names()
	c := export.Controller{Plant: j.Problem, Float32: q.Float32, Problem: j.Title(), DT: j.Interval(), Names: &names}
	origin, err := findExportGain(&c, j, o)
	if err != nil {
		return nil, err
	}
	if c.Figures, err = exportFigures(j, c, origin); err != nil {
		return nil, err
	}
	r := &result.Export{
		Study: result.Study{K: c.K.ToRows(), Origin: origin, Subject: j.Subject()},
		Mean:  result.Optional(c.Figures.Mean), Variance: result.Optional(c.Figures.Variance), Notes: j.Notes,
	}
	c.Origin = cmp.Or(c.Origin, r.Provenance())
	r.Source, r.Header, err = generate(c, q)
	return r, blameValues(j.Document, err)
}

// findExportGain sets c's gain, and what is known of how it was found.
func findExportGain(c *export.Controller, j *job.Export, o opt.Options) (_ result.Origin, err error) {
	switch {
	case j.Gain != nil:
		c.K, c.Alpha, c.Status, c.Unfinished = j.Gain, j.Solve.Alpha, j.Solve.Status, j.Solve.Unfinished
		if c.Unfinished {
			j.Notes.Add("Warning: this gain is unfinished, as its solve ended with the status %q. It is not the best one for its alpha.", c.Status)
		}
		return j.GainOrigin, nil
	case j.Lacks != "" || j.Indefinite && j.Objective.Alpha == 0 && !j.Subject().Restricted(): // the optimiser takes neither
		c.Alpha = new(float64)
		c.K, _, err = dlqr.LQR(j.Problem)
		c.Origin = "the LQR gain"
		return result.FromLQR, blameValues(j.Document, err)
	}
	r, err := solveForExport(j.Job, o)
	c.K, c.Alpha, c.Status = r.K, &r.Alpha, r.Status.String()
	if c.Origin = fmt.Sprintf("solved for alpha %g", r.Alpha); r.Mu > 0 {
		c.Origin += fmt.Sprintf(", with mu %.6g", r.Mu)
	}
	if r.AtRounding {
		c.Status += " at rounding level"
	}
	return result.FromSolve, err
}

// solveForExport finds the mean-variance gain. One that is no minimum is not exported.
func solveForExport(j *job.Job, o opt.Options) (opt.Result, error) {
	if err := checkSolvable(j); err != nil {
		return opt.Result{}, err
	}
	found := minimise(j, SolveRequest{}, o)
	r := found.Result
	if found.err != nil {
		return r, found.err
	}
	if why := shortfall(j, r); why != "" {
		return r, errors.New("nothing was exported: " + why)
	}
	if j.Alpha == nil {
		j.Notes.Add("No alpha was given, so this gain minimises the mean alone.")
	}
	explain(j, r)
	return r, nil
}

// exportFigures returns the gain's figures, or NaNs if the file has too little for them. It notes what is
// wrong with the gain's poles.
func exportFigures(j *job.Export, c export.Controller, origin result.Origin) (dlqr.Evaluation, error) {
	none := dlqr.Evaluation{Mean: math.NaN(), Variance: math.NaN()}
	if j.Lacks == "" {
		st, err := newStudy(j.Job, c.K, origin)
		var infinite *infiniteCost
		switch {
		case err == nil:
			return st.figures, nil
		case !errors.As(err, &infinite):
			return none, err
		case infinite.loop.Stabilises():
			j.Notes.Add("No input drives %s, which does not die away, so the cost has no mean or variance. The rest of the loop is stable.", infinite.loop.undrivenMode())
			return none, nil
		case origin == result.FromGainFile:
			return none, fmt.Errorf("nothing was exported, as the controller does not stabilise this file's plant: %w. "+
				"If it is meant for another plant, give that one's file", err)
		}
		return none, err
	}
	loop, err := closeLoop(j.Document, j.Problem, c.K, polesOnly)
	if err != nil {
		return none, blameValues(j.Document, err)
	}
	if fault := limitOf(j.Document, j.Objective).caution("This gain", loop); fault != "" {
		j.Notes.Add("%s%s.", fault, signHint(j.Job, c.K))
	}
	j.Notes.Add("The file has no %s, so the cost has no mean or variance.", j.Lacks)
	return none, nil
}

func generate(c export.Controller, q ExportRequest) (source, header string, err error) {
	name, write := cmp.Or(q.Name, "controller"), c.Go
	if q.Lang == "c" {
		write = c.C
	}
	text, err := write(name)
	source = string(text)
	if err == nil && q.Header {
		text, err = c.Header(name)
		header = string(text)
	}
	switch {
	case errors.Is(err, export.ErrName):
		err = usage.Blame("--name", err)
	case errors.Is(err, export.ErrRounding):
		err = fmt.Errorf("nothing was exported, as %w. Leave out --float32", err)
	}
	return source, header, err
}
