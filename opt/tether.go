package opt

import (
	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/optimiser"
)

// Where the noise hardly stirs some mix of the states, or of a filter's estimates,
// J is flat along that part of K, and the barrier alone steers there. In continuous
// time it falls without end as the poles go left, and would draw K away to infinity.
// So a run that may choose μ first tries to do without, and then adds
//
//	μ·tetherWeight·‖K − centre‖² / ‖centre‖²
//
// to J_μ, in the plant's natural units. It lets go for the last steps, or if those
// find no minimum, it moves the centre until the tether no longer pulls.

// A tether is an evaluator with that term added.
type tether struct {
	evaluator
	run *run

	centre, weights *mat.Dense // the term is μ Σ weights·offset²
	offset          *mat.Dense // the last K − centre
	spare           *mat.Dense
	mu              float64
	goal            optimiser.Goal
	slid            bool // the last run without the tether took a pole most of the way to the edge
}

const (
	tetherWeight = 30
	leastMuShare = 1e-7 // of J, where the barrier does not bind
	slackShare   = 3e-6 // a term under this share of J, or under μ, does not pull

	looseSteps  = 12   // the most for a run without the tether
	directSteps = 300  // and for one with it that goes straight for the last μ
	slideFactor = 1e-3 // on the slack, in a run without it
	maxCentres  = 10
)

func newTether(arena *mat.Arena, r *run) *tether {
	t := &tether{run: r}
	for _, m := range [...]**mat.Dense{&t.centre, &t.weights, &t.offset, &t.spare} {
		*m = arena.Matrix(r.k.Rows, r.k.Cols)
	}
	return t
}

// minimise takes the place of the run's, for a goal that may choose μ.
func (t *tether) minimise(goal *optimiser.Goal) error {
	out := &t.run.optimiser.Outcome
	if done, err := t.tryLoose(goal, 0); done || err != nil {
		return err
	}
	t.goal = *goal
	if t.isFarFromTheEdge(goal) {
		t.goal.Direct, t.goal.Steps = true, directSteps
		if err := t.runTethered(); err != nil || out.End == optimiser.Stopped || t.run.stepsLeft() <= 0 {
			return err
		}
		t.goal.Direct, t.goal.Steps = out.IsStationary(), goal.Steps
	}
	pulls := true
	for i := 0; i < maxCentres && pulls; i++ {
		if err := t.runTethered(); err != nil || !out.IsStationary() {
			return err
		}
		pulls = t.term() > max(slackShare*out.Objective, out.Mu)
		t.goal.Mu, t.goal.Direct = out.Mu, true
		if least := leastMuShare * out.Objective; !out.Binds && out.Mu > 2*least {
			t.goal.Mu, pulls = least, true
		}
	}
	return t.letGo(goal, pulls)
}

// isFarFromTheEdge reports whether a heavy first barrier would only lead astray. A later start keeps its own.
func (t *tether) isFarFromTheEdge(goal *optimiser.Goal) bool {
	return !t.slid && t.run.edge >= t.run.clock.stable && goal.FirstShare == 0 && goal.Rival == 0
}

// tryLoose takes a few steps without the tether. Unless these end the run, it stands at k again.
func (t *tether) tryLoose(goal *optimiser.Goal, mu float64) (done bool, err error) {
	r, out := t.run, &t.run.optimiser.Outcome
	t.centre.Copy(r.k)
	t.goal = *goal
	t.goal.Mu, t.goal.Choose, t.goal.Direct, t.goal.Steps = mu, false, mu > 0, looseSteps
	slack := r.landscape.figures.Slack
	if r.descend(&t.goal) == nil {
		t.slid = r.landscape.kept.Slack < slideFactor*slack
		if out.End == optimiser.Stopped || r.stepsLeft() <= 0 || out.IsStationary() && (mu > 0 || !out.Binds && !t.slid) {
			return true, nil
		}
	}
	r.k.Copy(t.centre)
	return false, r.stand()
}

// runTethered minimises about k, and leaves the landscape at the result, with no tether.
func (t *tether) runTethered() error {
	r := t.run
	t.tie()
	t.evaluator, r.landscape.evaluator = r.landscape.evaluator, t
	err := r.descend(&t.goal)
	r.landscape.evaluator = t.evaluator
	if err != nil {
		return err
	}
	out := &r.optimiser.Outcome
	t.measure(r.k, out.Mu)
	out.Penalized -= t.term()
	return r.stand()
}

// letGo ends a run that is stationary under the tether, with the outcome of J_μ alone.
func (t *tether) letGo(goal *optimiser.Goal, pulls bool) error {
	r, out := t.run, &t.run.optimiser.Outcome
	held, kept := *out, r.landscape.kept
	if !held.Binds {
		if done, err := t.tryLoose(goal, 0); done || err != nil {
			return err
		}
		held.Binds = t.slid
	}
	if held.Binds {
		if done, err := t.tryLoose(goal, held.Mu); done || err != nil {
			out.Binds = true
			return err
		}
	}
	*out, r.landscape.kept = held, kept
	if pulls {
		out.End = optimiser.Stalled
	}
	if _, err := r.landscape.Reweigh(held.Mu); err != nil {
		return err
	}
	err := t.evaluator.Gradient(t.spare)
	if !hasKinks(r.problem) {
		out.GradientNorm = t.spare.NormFrobenius()
	}
	return err
}

// tie makes the run's k the centre.
func (t *tether) tie() {
	u, size := t.run.regulator.naturalUnits(), 0.0
	columns := u.states
	if outputMatrix(t.run.problem) != nil {
		columns = u.outputs
	}
	t.centre.Copy(t.run.k)
	t.offset.Zero()
	for i, input := range u.inputs {
		for j, column := range columns {
			t.weights.Set(i, j, square(column/input))
			size += square(t.centre.At(i, j) * column / input)
		}
	}
	boost := orOne(leastMuShare * t.run.landscape.figures.Objective / t.goal.Mu) // μ follows the mean, which a large α leaves far behind
	t.weights.Scale(tetherWeight * max(1, boost) / orOne(size))
}

func (t *tether) measure(k *mat.Dense, mu float64) {
	t.mu = mu
	t.offset.Copy(k)
	t.offset.AddScaled(-1, t.centre)
}

func (t *tether) term() (sum float64) {
	for i, weight := range t.weights.Data {
		sum += weight * square(t.offset.Data[i])
	}
	return t.mu * sum
}

// addPull adds the term's gradient at the offset d.
func (t *tether) addPull(dst, d *mat.Dense) {
	for i, weight := range t.weights.Data {
		dst.Data[i] += 2 * t.mu * weight * d.Data[i]
	}
}

func (t *tether) Evaluate(k *mat.Dense, o dlqr.Objective) (dlqr.Evaluation, error) {
	t.measure(k, o.Mu)
	v, err := t.evaluator.Evaluate(k, o)
	v.Penalized += t.term()
	return v, err
}

func (t *tether) Reweigh(o dlqr.Objective) (dlqr.Evaluation, error) {
	t.mu = o.Mu
	v, err := t.evaluator.Reweigh(o)
	v.Penalized += t.term()
	return v, err
}

func (t *tether) Gradient(dst *mat.Dense) error {
	err := t.evaluator.Gradient(dst)
	t.addPull(dst, t.offset)
	return err
}

func (t *tether) HessianProduct(dst, d *mat.Dense) error {
	t.spare.Copy(d) // dst may be d
	err := t.evaluator.HessianProduct(dst, d)
	t.addPull(dst, t.spare)
	return err
}

// Curvature gives each column of K the term's, in the mean over the inputs.
func (t *tether) Curvature(left, right *mat.Dense) error {
	err := t.evaluator.Curvature(left, right)
	for i := range left.Rows {
		for j, weight := range t.weights.Row(i) {
			right.Row(j)[j] += t.mu * weight / orOne(left.At(i, i)) / float64(left.Rows)
		}
	}
	return err
}
