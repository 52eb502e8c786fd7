package compute

import (
	"errors"
	"fmt"
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/proof"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/internal/words"
)

// prove returns the proof, or else notes and returns why there is none. It returns
// both if some other plant has no bounds.
func prove(j *job.Job, k *mat.Dense, discountTime float64) (*result.Proof, error) {
	j.Status("proving")
	p := j.General(j.Problem)
	found, err := proof.Prove(p, k, j.Objective, discountTime)
	if errors.Is(err, proof.ErrTooLarge) {
		err = fmt.Errorf("%w; without --proof the audit runs", err)
	}
	if err != nil {
		j.Notes.Add("There is no proof, and no file was written: %v.", err)
		return nil, fmt.Errorf("no proof: %w", err)
	}
	r := &result.Proof{Premises: premises(j, p, found.Loops[0].Vertex), File: found.File}
	allStable := true
	for _, l := range found.Loops {
		row, which := provedLoop(l, j.Problem.Step() == 0), "The loop"
		if len(found.Loops) > 1 {
			row.Name, which = l.Name, "The loop on "+l.Name
		}
		switch {
		case l.Err != nil:
			j.Notes.Add("%s has no bounds: %v.", which, l.Err)
			err = errors.New("no proof on " + l.Name)
		case !l.Stable && (row.Radius == 1 || row.Decay == 0):
			j.Notes.Add("%s is proved stable, but NOT inside the limit that was set on its poles. The proof counts every pole, a filter's and a slow noise's too.", which)
		case !l.Stable:
			j.Notes.Add("%s is NOT proved stable. Its bounds hold all the same, as the discount keeps the cost finite.", which)
		}
		r.Plants, allStable = append(r.Plants, row), allStable && l.Stable
	}
	r.ProvedLoop = r.Plants[0]
	if r.Name, r.Stable = "", allStable; len(r.Plants) == 1 {
		r.Plants = nil
	}
	return r, err
}

func provedLoop(l proof.Loop, continuous bool) result.ProvedLoop {
	row := result.ProvedLoop{Stable: l.Stable, Radius: result.Optional(l.Limit), Decay: result.None}
	if continuous {
		row.Radius, row.Decay = row.Decay, row.Radius
	}
	if !math.IsNaN(l.Mean[0]) {
		row.Mean, row.Variance = &l.Mean, &l.Variance
	}
	return row
}

// premises says what a proof of p starts from, and what it does not cover.
func premises(j *job.Job, p *dlqr.Problem, vertex int) string {
	_, v := p.Sensors()
	var steps []string
	for _, step := range []struct {
		taken bool
		name  string
	}{
		{j.DT != 0, "the sampling of the continuous plant"},
		{v != nil && p.Controller == nil, "the filter's design"},
		{v != nil || p.Controller != nil || p.Delay != nil || p.NoiseTime != nil || p.Track != nil, "the joining of plant and controller into one loop"},
		{p.G != nil || j.Samples != nil || j.Noise == "uniform" || j.Noise == "laplace", "the noise's moments"},
		{j.DiscountTime != nil, "the discount"},
	} {
		if step.taken {
			steps = append(steps, step.name)
		}
	}
	text := "The proof starts from the problem's numbers and the gain, as float64 holds them."
	if steps != nil {
		text += " It does not cover " + words.List(steps, "or") + ": that was worked out in 256 bits, and the proof takes the result as given."
	}
	if p.Plants != nil {
		text += " The other plants run the controller as it is saved, in float64."
	}
	if j.Subject().Vertices > 0 {
		text += fmt.Sprintf(" It starts from row %d of x0_set, and does not prove that to be the worst.", vertex+1)
	}
	return text + " It says nothing of how well the model fits the machine."
}
