package dlqr

import "example.com/mvlqr/mat"

// The mean and variance. With X = x xᵀ for the start and Ω = PΣP,
//
//	P = cost(Q_K, γ)            mean     = ⟨P, X⟩ + b ⟨P, Σ⟩
//	V = cov(X + cΣ, γ²)         variance = c v(P) + 4γ² ⟨Ω, Z⟩
//	Z = F V Fᵀ                  v(P)     = Var(wᵀP w) = 2 ⟨Ω, Σ⟩ for Gaussian noise.
//
// Other noises and starts change only v, Ω and X: see spread.go, biased.go,
// skew.go and start.go.

// An Evaluator gives the figures of gains and the derivatives of J_μ, from one
// Schur form for each gain, or two where the cost and the barrier need different
// units. Its methods do not allocate. It must not be used by two goroutines at once.
type Evaluator struct {
	loop   *closedLoop
	spread *lawSpread // nil for Gaussian noise
	skew   skew       // nil for symmetric noise
	start  startState

	// The three pairs of Lyapunov equations: P and Λ, Y and V, P̃ and Λ̃.
	mean, state *pair
	barrier     *barrier

	objective Objective
	figures   Evaluation

	// Each is nil while what it names is in place, and otherwise says why not.
	loaded, closed, evaluated, adjoined error
	stiffened                           bool // the pairs' stiffnesses are in place

	moment  *mat.Dense // X
	sigmaP  *mat.Dense // ΣP
	omega   *mat.Dense // Ω
	z       *mat.Dense // Z
	weights *mat.Dense // 4αγ² Z, and for Gaussian noise 2αcΣ more

	dOmega, dMoment *mat.Dense // Ω̇ and Ẋ
	work            *mat.Dense
}

var (
	errNoGain       = &mat.Error{Kind: mat.ErrRange, Text: "no gain has been evaluated"}
	errCostOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "the mean or variance of the cost overflows"}
	errUnderflow    = &mat.Error{Kind: mat.ErrOverflow, Text: "the variance underflows, and alpha is large enough for it to count: scale the cost up"}
	errSpread       = &mat.Error{Kind: mat.ErrNotFinite, Text: "the noise's Spread gave a NaN or an infinity"}
)

// NewEvaluator returns an Evaluator for p, or the error of [Problem.Validate].
// It keeps p: after changing p, call [Evaluator.Reload].
func NewEvaluator(p *Problem) (*Evaluator, error) { return NewEvaluatorIn(nil, p) }

// NewEvaluatorIn is [NewEvaluator] with [EvaluatorMemory] float64s taken from arena.
func NewEvaluatorIn(arena *mat.Arena, p *Problem) (*Evaluator, error) {
	if err := p.regulatorShape(); err != nil {
		return nil, err
	}
	if arena != nil && !arena.Fits(EvaluatorMemory(p)) {
		return nil, errArena
	}
	e := newEvaluator(arena, p)
	if err := e.Reload(); err != nil {
		return nil, err
	}
	return e, nil
}

// EvaluatorMemory returns how many float64s [NewEvaluatorIn] takes. That depends
// only on the shapes of A and B, and on the kinds of noise and start. It is 0
// if those shapes are wrong.
func EvaluatorMemory(p *Problem) int {
	if p.regulatorShape() != nil {
		return 0
	}
	return mat.Measure(func(arena *mat.Arena) { newEvaluator(arena, p) })
}

func newEvaluator(arena *mat.Arena, p *Problem) *Evaluator {
	loop := newClosedLoop(arena, newModel(arena, p))
	square := func() *mat.Dense { return arena.Matrix(loop.size, loop.size) }
	space := newGainSpace(arena, loop.frame, loop.m)
	e := &Evaluator{
		loop: loop,
		mean: newPair(arena, space), state: newPair(arena, space), barrier: newBarrier(arena, loop, space),
		moment: square(), sigmaP: square(), omega: square(), z: square(), weights: square(),
		dOmega: square(), dMoment: square(), work: square(),
	}
	if !loop.gaussian {
		e.spread = newLawSpread(arena, loop)
	}
	if loop.recorded {
		e.skew = loop.law.(skewedNoise).newSkew(arena, loop)
	}
	e.start = startOf(p).newState(arena, e)
	return e
}

// Reload validates the problem again after a change, and forgets the last gain.
// The problem's size, and the kinds of its noise and start, must stay as they were.
func (e *Evaluator) Reload() error {
	e.loaded = e.loop.load()
	e.closed = firstError(e.loaded, errNoGain)
	e.evaluated, e.adjoined = e.closed, errNoGain
	return e.loaded
}

// Evaluate returns the figures of the feedback u = K x. The error is
// [ErrInfiniteCost] if the cost has no finite mean, and [ErrUnstable] if o has
// a barrier and a pole lies outside it. With either, SpectralRadius is still set.
func (e *Evaluator) Evaluate(k *mat.Dense, o Objective) (Evaluation, error) {
	if e.loaded == nil {
		e.closed, e.barrier.placed = e.loop.close(k), false
	}
	return e.Reweigh(o)
}

// Reweigh is [Evaluator.Evaluate] for the last gain and another objective. It
// reuses the Schur form.
func (e *Evaluator) Reweigh(o Objective) (Evaluation, error) {
	e.objective, e.adjoined = o, errNoGain
	e.figures = Evaluation{SpectralRadius: e.loop.spectralRadius}
	if e.evaluated = firstError(o.Validate(), e.closed); e.evaluated == nil {
		e.evaluated = e.evaluate()
	}
	if e.evaluated != nil {
		e.figures = Evaluation{SpectralRadius: e.loop.spectralRadius}
	}
	if e.figures.Slack = o.Radius - e.loop.spectralRadius; o.Radius == 0 {
		e.figures.Slack++
	}
	return e.figures, e.evaluated
}

func (e *Evaluator) evaluate() error {
	loop, v := e.loop, &e.figures
	if err := e.barrier.evaluate(e.objective, loop); err != nil {
		return err
	}
	gamma := loop.problem.Gamma
	loop.err, e.mean.s, e.state.s = nil, gamma, gamma*gamma
	e.solveCost()
	e.start.setMoment(e.moment)
	e.solveMoments()

	p := e.mean.cost
	b, c := loop.discountSums()
	v.Mean = mat.Dot(p, e.moment) + b*mat.Dot(p, loop.sigma)
	v.NoiseTerm = c * e.noiseVariance()
	v.StateTerm = 4 * gamma * gamma * mat.Dot(e.omega, e.z)
	sum := v.Mean + v.NoiseTerm + v.StateTerm // before addUp can hide a −Inf
	v.addUp(e.objective.Alpha)
	e.start.amend(v)
	v.Penalized = v.Objective + e.barrier.value
	if !isFinite(sum) || !isFinite(v.Penalized) {
		loop.note(errCostOverflow)
	}
	// Underflow errs by ε·2⁻¹⁰²², and α times that must be lost in J's rounding.
	// Smoothing only lowers J, so the exact one is needed only if this one is tiny.
	if v.Objective*0x1p1022 < e.objective.Alpha {
		if exact := e.start.atVertex(v.Vertex).Objective; exact > 0 && exact*0x1p1022 < e.objective.Alpha {
			loop.note(errUnderflow)
		}
	}
	return loop.err
}

// solveCost computes P and Ω.
func (e *Evaluator) solveCost() {
	p := e.mean.cost
	e.loop.solveCost(p, e.loop.stageCost, e.mean.s)
	mat.Mul(e.sigmaP, e.loop.sigma, p)
	mat.MulSym(e.omega, p, e.sigmaP)
	if e.skew != nil {
		e.skew.addToOmega(e.omega, p, p)
		e.omega.Symmetrize()
	}
}

// solveMoments computes V and Z.
func (e *Evaluator) solveMoments() {
	loop, v := e.loop, e.state.covariance
	_, c := loop.discountSums()
	v.Copy(e.moment)
	v.AddScaled(c, loop.sigma)
	loop.solveCovariance(v, v, e.state.s)
	mat.Mul(e.work, loop.t, v)
	mat.MulSym(e.z, e.work, loop.tT)
}

// noiseVariance returns v(P).
func (e *Evaluator) noiseVariance() float64 {
	if e.spread == nil {
		return 2 * mat.Dot(e.omega, e.loop.sigma)
	}
	v := e.spread.variance(e.mean.cost)
	if !isFinite(v) && e.omega.IsFinite() && isFinite(mat.Dot(e.spread.m, e.spread.m)) {
		e.loop.note(errSpread)
	}
	return v
}

// Refine returns the last gain's figures, and how many of their digits are known to be right.
func (e *Evaluator) Refine() (Evaluation, Digits, error) { return e.figures, Digits{}, e.evaluated }

// SchurForms returns how many Schur forms e has computed since construction.
func (e *Evaluator) SchurForms() int { return e.loop.forms }

// AtVertex returns the last gain's figures from the start in row i of a
// [WorstStart]. Any other start has the one vertex 0. After an error it returns
// what Evaluate did.
func (e *Evaluator) AtVertex(i int) Evaluation {
	if e.evaluated != nil {
		return e.figures
	}
	return e.start.atVertex(i)
}

// Smooth is for optimisers. Under a [WorstStart], J is the largest of the
// vertices' objectives Jᵢ, and has kinks. After Smooth, evaluations give
//
//	J = max_w Σ wᵢ Jᵢ − (width/2) ‖w − λ‖²
//
// over weights w ≥ 0 that sum to 1, where λ is the w of the last evaluation.
// Minimising this and calling Smooth in turn is the method of multipliers. A
// width that is not positive restores the exact J.
//
// The gap is max Jᵢ − Σ λᵢ Jᵢ at the last evaluation. A stationary point with no
// gap is one of the exact J too. For other starts Smooth does nothing, and the gap is 0.
func (e *Evaluator) Smooth(width float64) (gap float64) {
	if !(width > 0 && isFinite(width)) {
		width = 0
	}
	e.evaluated, e.adjoined = firstError(e.evaluated, errNoGain), errNoGain
	return e.start.smooth(width)
}
