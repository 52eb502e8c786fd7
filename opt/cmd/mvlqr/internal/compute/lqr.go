package compute

import (
	"cmp"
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
	o, objectiveErr := d.Objective()
	if err := cmp.Or(err, objectiveErr); err != nil {
		return nil, usage.Blame(d.Origin, err)
	}
	d.Warn(problemfile.ForRegulator)
	if s := d.PlantSubject(p); s.Restricted() {
		d.Notes.Add("The LQR gain needs every state: it takes no account of output feedback or a pattern, as solve does.")
		if p.Pattern = nil; !s.Filter {
			p.Feedback = nil
		}
	}
	k, cost, err := dlqr.LQR(p)
	var loop *closedLoop
	if err == nil {
		loop, err = closeLoop(d, p, k, polesOnly)
	}
	if err != nil {
		return nil, blameValues(d, err)
	}
	r := &result.LQR{P: cost.ToRows(), K: k.ToRows(), L: loop.filterGain(), Stability: loop.Stability, Gamma: result.None, Subject: d.PlantSubject(p)}
	if !d.Continuous {
		r.Gamma = result.Optional(p.Gamma)
	}
	if fault := limitOf(d, o).caution("This gain", loop); fault != "" && r.Stable {
		d.Notes.Add("%s: LQR takes no account of that limit, as solve does.", fault)
	} else if fault != "" {
		d.Notes.Add("%s.", fault)
		noteStabilisingLQR(d)
	}
	loop.noteSlowFilter(&d.Notes, r.Subject)
	noteShortSight(d, r.Subject, loop, false)
	r.Notes = d.Notes
	return r, nil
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
