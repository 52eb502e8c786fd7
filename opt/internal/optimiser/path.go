package optimiser

import "math"

// maxStages bounds the stages between two steps. Fewer than 20 lower μ.
const maxStages = 40

func (p *path) follow() (end End) {
	p.beginPath()
	for fraction := 0.0; end == 0; {
		switch {
		case p.err != nil:
			return Stalled
		case !p.visit(fraction):
			return Stopped
		}
		if end = p.reconsider(); end == 0 {
			end = p.advance()
		}
		if end == 0 {
			fraction, end = p.stepOrMoveOn()
		}
		if end == Converged && p.goal.Saddles && p.steps < p.goal.Steps {
			if fraction = p.leaveSaddle(); fraction > 0 {
				end = 0
				p.forgetStages()
				p.restartStage(p.mu)
			}
		}
	}
	return end
}

// beginPath chooses the first μ. The barrier must be able to hold back what there
// is to gain, so a start near the minimum goes straight to the goal's μ.
func (p *path) beginPath() {
	p.forgetStages()
	p.lastMu, p.retreated, p.effortLimit = p.goal.Mu, p.goal.Resume, p.effort()+p.goal.Effort
	p.leastMu = MuShare * p.goal.Mu
	p.reviseGoal()
	mu := p.lastMu
	if p.width = directWidthShare * p.scale(); !p.goal.Direct && !p.goal.Resume {
		if p.width = firstWidthShare * p.scale(); mu > 0 {
			p.measure()
			mu = max(mu, min(p.firstMu(), p.decrement))
		}
	}
	p.restartStage(mu)
}

func (p *path) forgetStages() { p.solvedMu, p.solvedObjective, p.held = 0, math.Inf(1), false }

// reconsider gives up a stage that does not repay its steps.
func (p *path) reconsider() End {
	p.refitStage()
	stuck := p.isStuck()
	switch {
	case stuck && p.isLast() && p.onlyRoundingIsLeft():
		return AtRounding
	case p.mayRetreat() && (stuck || p.shouldRetreat()):
		p.retreat()
	}
	return 0
}

// advance goes on to the first stage that the iterate does not solve.
func (p *path) advance() End {
	for i := 0; i < maxStages && p.err == nil && p.isSolved(); i++ {
		p.reviseGoal()
		tolerance := p.goal.Tolerance * p.scale()
		switch {
		case p.isLast() && p.decrement <= tolerance && p.Exact-p.Objective <= gapShare*tolerance:
			return Converged
		case p.isLast():
			p.nextStage()
		case p.isOutrun():
			return Outrun
		case p.hasBoughtEnough():
			p.lastMu = p.mu
		default:
			p.nextStage()
		}
	}
	if p.steps >= p.goal.Steps || p.isOutOfEffort() {
		return OutOfSteps
	}
	return 0
}

// stepOrMoveOn takes a step. Where there is none in this stage, it goes on to the
// next, if that has another μ or a gap to close, or else it retreats.
func (p *path) stepOrMoveOn() (float64, End) {
	for i := 0; i < maxStages && p.err == nil; i++ {
		last, approximate := p.isLast() && p.Exact-p.Objective <= roundingLevel/10*p.scale(), p.onTangent || p.faint
		if fraction, converged := p.takeStep(last); converged {
			return 0, Converged
		} else if fraction > 0 {
			return fraction, 0
		}
		if p.comeBack(); approximate {
			p.faint = false
			p.measure()
			continue
		}
		switch settled := p.onlyRoundingIsLeft(); {
		case last && settled:
			return 0, AtRounding
		case !last && (settled || p.isLast() || !p.mayRetreat()):
			p.nextStage()
			p.resetRadius()
		case p.mayRetreat():
			p.retreat()
		default:
			return 0, Stalled
		}
	}
	return 0, Stalled
}
