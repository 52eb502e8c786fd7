package compute

import (
	"errors"
	"fmt"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
	"example.com/mvlqr/opt/internal/words"
	"example.com/mvlqr/opt/problemfile"
)

// checkSolvable refuses a cost that the optimisers do not take, or that has no least value in continuous time.
func checkSolvable(j *job.Job) error {
	if j.Problem.Indefinite {
		return usage.Errorf("%s: the optimisers need a positive semidefinite cost, but the weights [Q N; Nᵀ R] are indefinite. "+
			"If their signs are right, lqr, eval and simulate take them", j.Origin)
	}
	if s := j.Subject(); s.Continuous && s.LongRun() && !s.Restricted() && j.Objective.Decay == 0 && j.Objective.Mu == 0 {
		if _, _, err := dlqr.LQR(j.Problem); errors.Is(err, dlqr.ErrUncostedMode) {
			return fmt.Errorf("%w, so the best gain would leave it on the axis: give it a weight in Q, or give decay", err)
		}
	}
	return nil
}

// checkTail refuses a flag that needs the exact distribution, if it was given and the problem has none.
func checkTail(j *job.Job, flag string, given bool) error {
	if !given {
		return nil
	}
	if j.Subject().Vertices > 0 {
		return usage.Errorf("%s: the exact distribution needs a known or Gaussian start, not x0_set: choose one of its rows as x0", flag)
	}
	return usage.Blame(flag, checkLaw(j))
}

// failure is the solution of a solve that gave no gain.
func failure(w result.Weight, err error) result.Solution {
	none := result.None
	s := result.Solution{
		Mean: none, Variance: none, Objective: none, Penalized: none, Mu: none, MuCost: none, GradientNorm: none,
		Status: "failed", Attempts: []result.Attempt{}, Error: err.Error(),
	}
	s.StepDeviation = none
	s.Stability = result.Stability{SpectralRadius: none, Abscissa: none, SettlingTime: none}
	return weighted(s, w)
}

func weighted(s result.Solution, w result.Weight) result.Solution {
	s.Weight, s.Alpha, s.Theta = w, result.Optional(w.Value), result.None
	if w.LEQG {
		s.Alpha, s.Theta = s.Theta, s.Alpha
	}
	return s
}

// solution joins r to the study of its gain. Its Error is set if the solve fell short.
func solution(r opt.Result, st *study, w result.Weight) result.Solution {
	objective, digits := st.figures.Objective, st.digits
	if w.LEQG {
		objective = r.Objective
	}
	return weighted(result.Solution{
		K: r.K.ToRows(), L: st.loop.filterGain(), Feedback: st.Subject().Feedback(),
		Mean: result.Optional(st.figures.Mean), Variance: result.Optional(st.figures.Variance), Digits: &digits,
		Objective: result.Optional(objective), Penalized: result.Optional(objective + (r.Penalized - r.Objective)),
		Mu: result.Optional(r.Mu), MuCost: result.Optional(r.MuCost), GradientNorm: result.Optional(r.GradientNorm),
		Status: r.Status.String(), Iterations: r.Iterations, Evaluations: r.Evaluations, StartsTried: r.Starts, Minima: r.Minima,
		BarrierBinds: r.BarrierBinds, Behaviour: st.loop.behaviour, Starts: st.vertices(), Error: shortfall(st.Job, r),
		Controller: savedFrom(r, st), Survey: priced(st.survey.at(r.Alpha), r), Attempts: attempts(r),
	}, w)
}

// savedFrom is [saved] for r's gain. The search has its whole controller already, unless its plant came sampled beforehand.
func savedFrom(r opt.Result, st *study) *problemfile.SavedController {
	if st.General(st.Problem) == st.Problem {
		return st.Save(r.Controller)
	}
	return saved(st.Document, st.Problem, r.K)
}

func attempts(r opt.Result) []result.Attempt {
	all := []result.Attempt{}
	for _, a := range r.Attempts() {
		status := a.Status.String()
		if a.Status == opt.IterationLimit && r.Status != opt.IterationLimit { // it was not the user's limit
			status = "dropped"
		}
		all = append(all, result.Attempt{Origin: a.Origin.String(), Objective: result.Optional(a.J), Steps: a.Steps, Status: status})
	}
	return all
}

// priced adds to the survey of r's gain what only its search knows: what each limit costs, or its share in a conflict.
func priced(s result.Survey, r opt.Result) result.Survey {
	for i, price := range r.LimitPrices() {
		if r.LimitFactor > 1 {
			s.Limits[i].Conflict = &price
		} else {
			s.Limits[i].Price = &price
		}
	}
	return s
}

// conflict says by how much the limits are out of reach, and which are to blame.
func conflict(p *dlqr.Problem, r opt.Result) string {
	var names []string
	for i, share := range r.LimitPrices() {
		if share > 0 {
			names = append(names, p.Limits[i].Name)
		}
	}
	why := "no gain was found that keeps all the limits. The nearest keeps them if they are widened by a factor of " + roundedUp(r.LimitFactor)
	switch len(names) {
	case 0:
		return why
	case 1:
		return why + ". It is the limit on " + names[0] + " that is out of reach, whatever the others"
	}
	return why + ". Those that conflict are on " + words.List(names, "and")
}

// room is what limits need beyond the least that can hold. Those admit one gain, which a search may not reach.
const room = "2% or more"

// shortfall says why a result is not a minimum that keeps the limits, or is empty.
func shortfall(j *job.Job, r opt.Result) string {
	switch {
	case r.EndedWell():
		return ""
	case r.Status == opt.Stopped:
		return ErrInterrupted.Error()
	case r.Status == opt.IterationLimit && r.Iterations >= j.StepLimit:
		return "the optimiser reached its iteration limit; --max-iterations raises it"
	case r.LimitFactor > 1:
		return conflict(j.Problem, r)
	case r.LimitFactor > 0.999 && j.Mu == nil:
		return "the optimiser ended short of a minimum, on limits that may leave it no room: widen them by " + room
	case r.Status == opt.IterationLimit:
		return "the optimiser gave up short of a minimum, in a valley that was too long to follow"
	case j.Mu != nil && *j.Mu == 0:
		return "the optimiser stalled short of a minimum; with mu 0 that may lie beyond the limit on the poles, so try a mu above 0, or none"
	}
	return "the optimiser stalled short of a minimum, with more than rounding left to gain"
}

// explain adds the notes that an optimiser's result calls for.
func explain(j *job.Job, r opt.Result) {
	explainRestart(j, r)
	if r.LimitFactor > 1 && r.Status != opt.Stopped && (r.Status != opt.IterationLimit || r.Iterations < j.StepLimit) {
		j.Notes.Add("The nearest gain has no other aim, so its cost may be high and its loop slow. "+
			"Widen the limits by %s beyond the least, and solve again.", room)
	}
	if l := limitOf(j.Document, j.Objective); r.BarrierBinds {
		held, remedy := "the poles "+l.inside, l.tighten+" or raise --mu"
		if l.decay == 0 {
			held = "the loop stable"
		}
		if j.Subject().Restricted() { // it may have no faster gain
			remedy = "raise --mu"
		}
		j.Notes.Add("It is the barrier that keeps %s: the objective alone would let a pole out. For more margin, %s.", held, remedy)
	}
	if r.AtRounding {
		j.Notes.Add("The optimiser stalled at rounding level: no step can lower the objective by more than its rounding error.")
	}
	if r.Minima > 1 {
		j.Notes.Add("The objective has more than one minimum, and this is the lowest that was found. --starts looks for more.")
	}
}

// noteBottomlessBarrier follows the news that a solve for a given mu fell short, or went far.
func noteBottomlessBarrier(j *job.Job) {
	if j.Continuous {
		j.Notes.Add("In continuous time the barrier falls without end as poles go left, so a fixed mu can draw K far away " +
			"where the cost hardly depends on it. A solve that is given no mu guards against that.")
	}
}

func explainRestart(j *job.Job, r opt.Result) {
	if r.Restarted && j.K != nil {
		j.Notes.Add("The file's K leaves a pole %s, so the solve did not start from it%s.", limitOf(j.Document, j.Objective).outside, signHint(j, j.K))
	}
}
