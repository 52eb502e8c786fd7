package compute

import (
	"errors"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
	"example.com/mvlqr/opt/problemfile"
)

// LQR solves the document's Riccati equation, and its filter's if it has one.
func LQR(d *job.Document) (*result.LQR, error) {
	p, err := d.Regulator()
	if err != nil {
		return nil, usage.Blame(d.Origin, err)
	}
	d.Warn(problemfile.ForRegulator)
	switch s := d.PlantSubject(p); {
	case s.Pattern || s.Sensors > 0 && !s.Filter:
		d.Notes.Add("The LQR gain needs every state: it takes no account of output feedback or a pattern. solve does.")
		d.File = unrestricted(d.File)
		if p, err = d.Regulator(); err != nil {
			return nil, usage.Blame(d.Origin, err)
		}
	case s.Restricted():
		d.Notes.Add("With no filter nothing sees the slow noise, and the LQR gain takes no account of it. solve does.")
	}
	if d.Limits != nil || d.Plants != nil {
		d.Notes.Add("The LQR gain takes no account of limits or of other plants. eval shows how it does by them, and solve designs for them.")
	}
	k, cost, err := dlqr.LQR(p)
	var loop *closedLoop
	if err == nil {
		depth := polesOnly
		if d.PlantSubject(p).Filter && isSmall(p) { // a filter can leave LQR no margin at all
			depth = withMargins
		}
		loop, err = closeLoop(d, p, k, depth)
	}
	if err != nil {
		return nil, blameValues(d, err)
	}
	r := &result.LQR{P: cost.ToRows(), K: k.ToRows(), L: loop.filterGain(), Stability: loop.behaviour.Stability, Gamma: result.None, Subject: d.PlantSubject(p)}
	r.Margins = loop.behaviour.Margins
	if !d.Continuous {
		r.Gamma = result.Optional(p.Gamma)
	}
	remarkOnLQR(d, r.Subject, loop)
	r.Feedback, r.Controller, r.Notes = r.Subject.Feedback(), saved(d, p, k), d.Notes
	return r, nil
}

// unrestricted returns the file with no pattern, and with state feedback in the place of output feedback.
func unrestricted(f *problemfile.File) *problemfile.File {
	free := *f
	if free.Pattern, free.K = nil, nil; f.C == nil || f.V != nil {
		return &free
	}
	free.C, free.Feedback, free.Plants = nil, "state", nil
	if f.Track != nil {
		free.Track = mat.New(f.Track.Rows, f.C.Cols)
		mat.Mul(free.Track, f.Track, f.C)
	}
	return &free
}

func remarkOnLQR(d *job.Document, s result.Subject, loop *closedLoop) {
	o, err := d.Objective()
	if err != nil {
		d.Notes.Add("The LQR gain does not need it, but %v.", err)
		o = dlqr.Objective{Radius: 1}
	}
	switch fault := limitOf(d, o).caution("This gain", loop); {
	case !loop.Stabilises():
		d.Notes.Add("%s.", fault)
		noteStabilisingLQR(d)
	case fault != "":
		d.Notes.Add("%s. LQR takes no account of that limit; solve does.", fault)
	}
	loop.noteUndriven(&d.Notes)
	loop.noteThinMargins(&d.Notes)
	loop.noteSlowFilter(&d.Notes, s)
	noteShortSight(d, s, loop, false)
}

// blameValues makes err a fault of the file, if it is about the values there.
func blameValues(d *job.Document, err error) error {
	for _, kind := range []error{mat.ErrNotSymmetric, mat.ErrNotDefinite, mat.ErrRange} {
		if errors.Is(err, kind) {
			return usage.Blame(d.Origin, err)
		}
	}
	return err
}
