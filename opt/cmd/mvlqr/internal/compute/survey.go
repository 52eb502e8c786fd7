package compute

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/analysis"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/internal/words"
)

// ownPlant names the first row of a survey.
const ownPlant = "nominal"

// slack is the share by which a limit may be passed and still hold, as a search ends on it only to a tolerance.
const slack = 1e-4

// A survey is one controller on each of a job's plants, the file's own first, and against its limits.
// It is empty for a job that has neither.
type survey struct {
	job   *job.Job
	rows  []analysis.Row
	loops []*closedLoop

	chances    []analysis.Chance
	chancesErr error
}

// takeSurvey gives each plant to a core. It adds no note, and so may run beside other work.
func takeSurvey(j *job.Job, k *mat.Dense, alpha float64, depth depth) (survey, error) {
	if !j.Subject().Constrained() {
		return survey{}, nil
	}
	count := 1 + len(j.Problem.Plants)
	s, errs := survey{job: j, rows: make([]analysis.Row, count), loops: make([]*closedLoop, count)}, make([]error, count)
	spread(count, func(i int) { errs[i] = s.fill(i, k, alpha, depth) })
	if err := cmp.Or(errs...); err != nil {
		return survey{}, err
	}
	s.chances, s.chancesErr = analysis.WorstChances(s.rows)
	return s, nil
}

// fill sets row i.
func (s survey) fill(i int, k *mat.Dense, alpha float64, depth depth) (err error) {
	whole := s.job.General(s.job.Problem)
	alone := *whole
	alone.Plants = nil
	p, name := &alone, ownPlant
	if i > 0 {
		name = whole.Plants[i-1].Name
		p, err = whole.OnPlant(i-1, k)
	}
	var rows []analysis.Row
	if err == nil {
		rows, err = analysis.Survey(p, k, dlqr.Objective{Alpha: alpha})
	}
	if err != nil {
		return fmt.Errorf("on %s: %w", quoted(name), err)
	}
	if len(s.rows) == 1 { // the limits need only the loop
		depth = polesOnly
	}
	s.rows[i], s.loops[i] = rows[0], describe(s.job.Document, s.job.Problem, rows[0].Loop, depth)
	s.rows[i].Name = name
	return nil
}

// at returns the survey's figures, with the objectives at alpha.
func (s survey) at(alpha float64) (r result.Survey) {
	if len(s.rows) > 1 {
		r.Plants, r.WorstObjective = s.plants(alpha)
	}
	if s.job != nil && s.job.Problem.Limits != nil {
		factor := result.Optional(s.limitFactor())
		r.Limits, r.LimitFactor, r.Probability = s.limits(), &factor, cmp.Or(s.job.Problem.Probability, 0.99)
	}
	return r
}

func (s survey) plants(alpha float64) (plants []result.Plant, worst *result.Optional) {
	worst = new(result.Optional)
	*worst = result.Optional(math.Inf(-1))
	for i, row := range s.rows {
		p := result.Plant{Name: row.Name, Mean: result.None, Variance: result.None, Behaviour: s.loops[i].behaviour, Stabilised: row.Loop.Stabilises()}
		if row.Err == nil {
			p.Mean, p.Variance = result.Optional(row.Evaluation.Mean), result.Optional(row.Evaluation.Variance)
		}
		p.Objective = p.Mean + result.Optional(alpha)*p.Variance
		plants, *worst = append(plants, p), max(*worst, p.Objective) // which has none if one has none
	}
	for i, p := range plants {
		plants[i].Worst = float64(*worst-p.Objective) <= slack*math.Abs(float64(*worst))
	}
	return plants, worst
}

func (s survey) limits() (limits result.Limits) {
	for i, limit := range s.job.Problem.Limits {
		l := result.Limit{Name: limit.Name, Size: limit.Size, RMS: result.None, Probability: result.None}
		if s.chances != nil {
			c := s.chances[i]
			l.RMS, l.Probability, l.Holds = result.Optional(c.RMS), result.Optional(c.Probability), c.Factor <= 1+slack
			if len(s.rows) > 1 {
				l.Plant = s.rows[c.Plant].Name
			}
		}
		limits = append(limits, l)
	}
	return limits
}

// limitFactor is that by which all the limits must widen to hold. It is 0 if there are none.
func (s survey) limitFactor() (factor float64) {
	if s.chancesErr != nil && s.job.Problem.Limits != nil {
		return math.Inf(1)
	}
	for _, c := range s.chances {
		factor = max(factor, c.Factor)
	}
	return factor
}

// where lists the plants other than the file's own whose row is as described, or is empty.
func (s survey) where(is func(i int) bool) string {
	var names []string
	for i := 1; i < len(s.rows); i++ {
		if is(i) {
			names = append(names, quoted(s.rows[i].Name))
		}
	}
	return words.List(names, "and")
}

// quoted sets a plant's name apart from the sentence around it. The reader has already made it safe to print.
func quoted(name string) string { return `"` + name + `"` }

// fault is the error of a controller that has no cost on some other plant, or nil.
func (s survey) fault() error {
	if plants := s.where(func(i int) bool { return errors.Is(s.rows[i].Err, dlqr.ErrInfiniteCost) }); plants != "" {
		return fmt.Errorf("the cost is infinite on %s, where the loop is not stable; solve designs one controller for all the plants", plants)
	}
	for _, row := range s.rows {
		if row.Err != nil {
			return fmt.Errorf("on %s: %w", quoted(row.Name), row.Err)
		}
	}
	return nil
}

// admitted reports whether a search could have returned this gain, for all that the survey shows.
func (s survey) admitted() bool {
	return s.job == nil || s.limitFactor() <= 1+slack &&
		!slices.ContainsFunc(s.loops, func(loop *closedLoop) bool { return !limitOf(s.job.Document, s.job.Objective).admits(loop) })
}

// remarkOnPoles notes what is wrong with those of the other plants.
func (s survey) remarkOnPoles() {
	if s.job == nil {
		return
	}
	notes, poles := &s.job.Notes, limitOf(s.job.Document, s.job.Objective)
	if plants := s.where(func(i int) bool { return !s.loops[i].Stabilises() }); plants != "" {
		notes.Add("This controller does not stabilise %s.", plants)
	}
	if plants := s.where(func(i int) bool { return s.loops[i].Stabilises() && s.loops[i].slowestMoved().Decay <= poles.decay }); plants != "" {
		notes.Add("On %s, this controller leaves a pole %s.", plants, poles.outside)
	}
}

// remark notes what is wrong on the other plants, and what the chances are worth.
func (s survey) remark() {
	if s.job == nil {
		return
	}
	s.remarkOnPoles()
	if plants := s.where(func(i int) bool { return s.loops[i].thinInput() > 0 }); plants != "" {
		s.job.Notes.Add("On %s, an input has %s.", plants, thinMargins)
	}
	s.remarkOnChances()
}

// remarkOnChances says so if there are none, or if they are approximate.
func (s survey) remarkOnChances() {
	if s.chancesErr != nil && s.job.Problem.Limits != nil {
		s.job.Notes.Add("The limits have no chances, as those are for the long run, on every plant: %v.", s.chancesErr)
	}
	if slices.ContainsFunc(s.chances, func(c analysis.Chance) bool { return !c.Exact }) {
		s.job.Notes.Add("The noise is not Gaussian, so the limits' chances are approximate, and its tails may well make them worse. simulate counts them.")
	}
}

// remarkOnBroken says by how much a gain that was not solved for the limits breaks them.
func (s survey) remarkOnBroken() {
	if factor := s.limitFactor(); factor > 1+slack && s.chancesErr == nil {
		s.job.Notes.Add("This gain keeps the limits only if they are widened by a factor of %s. solve looks for one that keeps them as they are.", roundedUp(factor))
	}
}

// roundedUp formats a factor above 1 with room to spare, so that it serves as it is printed.
func roundedUp(factor float64) string {
	unit := math.Pow10(int(math.Log10(factor)) - 3)
	return fmt.Sprintf("%.4g", math.Ceil(factor*(1+slack)/unit)*unit)
}
