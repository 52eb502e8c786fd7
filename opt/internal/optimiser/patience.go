package optimiser

import "math"

// Where poles meet on the barrier, a stage can be a long, curved valley, and the
// narrower the smaller μ is. A run that may choose μ then retreats to a larger
// one, and in the end to the last stage that it solved.

const (
	// MuShare is the usual share of J for a μ that the run chooses.
	MuShare = 1e-5

	// A stage that lowered J by under visibleShare of it, with a μ under tinyMuShare of it, is the last.
	visibleShare = 2e-5
	tinyMuShare  = 1e-6

	// A first stage that takes raiseAfter steps began too low on the path.
	raiseAfter = 30

	// A stage is stuck if it gains under stuckShare of J in window steps.
	window     = 100
	stuckShare = 1e-7

	// A run is not out of effort before it has had patientSteps, nor a stage before raiseAfter.
	patientSteps = 300

	retreatFactor = 3
	topMuShare    = 0.02 // of J: there is no retreat from above it
)

// effort counts an evaluation, with its gradient and metric, as five Hessian products.
func (p *path) effort() int { return p.model.products + 5*p.evaluations }

// reviseGoal keeps a μ that was proposed for a poor start in proportion to J. That
// has a bound, for J may tend to 0 on the barrier.
func (p *path) reviseGoal() {
	if mu := max(MuShare*p.Exact, p.leastMu); p.goal.Choose && !p.retreated && p.goal.Mu > 2*mu {
		p.goal.Mu, p.lastMu = mu, mu
	}
}

// refitStage moves a stage that is at the wrong height on the path.
func (p *path) refitStage() {
	switch {
	case p.goal.Direct || p.retreated || p.mu == 0:
	case p.mu > 10*firstMuShare*p.Exact && !p.isLast():
		p.reviseGoal()
		p.restartStage(max(p.lastMu, p.firstMu()))
	case p.goal.FirstShare == 0 && p.solvedMu == 0 && p.taken() >= raiseAfter && p.mu < firstMuShare/5*p.Exact:
		p.restartStage(p.mu / stageFactor)
	}
}

// hasBoughtEnough reports whether the stage that has just been solved should be the last.
func (p *path) hasBoughtEnough() bool {
	return p.goal.Choose && p.held && p.mu < tinyMuShare*p.Exact && p.bought() < visibleShare*p.Exact
}

// isOutrun reports whether the later stages cannot beat the rival, even if
// together they buy as much as this one has, or as ten poles held back would cost.
func (p *path) isOutrun() bool {
	return p.goal.Rival > 0 && p.Exact-max(p.bought(), 10*p.mu) > (1-1e-3)*p.goal.Rival
}

func (p *path) bought() float64 { return math.Abs(p.solvedObjective - p.Exact) }

func (p *path) isOutOfEffort() bool {
	return p.goal.Effort > 0 && p.effort() > p.effortLimit && p.steps >= patientSteps && p.taken() >= raiseAfter
}

// isStuck is to be asked after each step.
func (p *path) isStuck() bool {
	if p.taken()%window != 0 {
		return false
	}
	gained := p.mark - p.Penalized
	p.mark = p.Penalized
	return p.taken() > window && gained < stuckShare*p.Exact
}

func (p *path) mayRetreat() bool {
	return p.goal.Choose && !p.goal.Direct && p.mu > 0 && p.mu < topMuShare*p.Exact
}

// shouldRetreat reports whether the effort is spent, or so many of the steps that the rest are needed for a retreat.
func (p *path) shouldRetreat() bool {
	return p.isOutOfEffort() || !p.retreated && p.steps > window && p.steps > p.goal.Steps/4*3
}

// retreat makes a larger μ the last. It goes on from here while that keeps what was gained since the solved stage.
func (p *path) retreat() {
	p.retreated, p.lastMu = true, retreatFactor*p.mu
	if p.solvedMu > 0 && (p.lastMu > 1.5*p.solvedMu || p.lastMu > p.solvedMu/2 && p.Exact > p.solvedObjective) {
		p.k.Copy(p.solvedK)
		p.mu, p.lastMu, p.solvedMu = p.solvedMu, p.solvedMu, 0
		p.comeBack()
	}
	p.effortLimit = p.effort() + p.goal.Effort/5
	p.restartStage(p.lastMu)
}
