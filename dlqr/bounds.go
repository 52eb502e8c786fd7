package dlqr

import (
	"math"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// ErrNoNormBound is the error of [NormBound] where ‖A + B K‖ ≥ 1, as it can be
// for a stable loop that is far from normal.
var ErrNoNormBound error = &mat.Error{Kind: mat.ErrRange, Text: "the norm-based bound needs the spectral norm of A + B K to be below 1"}

var (
	errBoundNoise    = &mat.Error{Kind: unsupported{}, Text: "the bounds are for noise that is symmetric about 0, not for noise_mean or samples"}
	errBoundStart    = &mat.Error{Kind: unsupported{}, Text: "the bounds are for a known start, not for x0_covariance or x0_set"}
	errBoundLoop     = &mat.Error{Kind: unsupported{}, Text: "the bounds are for discrete time, with no Kalman filter, delay, noise_time or track"}
	errBoundCost     = &mat.Error{Kind: unsupported{}, Text: "the bounds need a semidefinite cost"}
	errNormLongRun   = &mat.Error{Kind: unsupported{}, Text: "the norm-based bound needs a discount"}
	errFourthMoment  = &mat.Error{Kind: mat.ErrRange, Text: "the fourth moment must be finite, and at least the square of Sigma's trace"}
	errBoundOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "the bound or the fourth moment overflows"}
)

// FourthMoment returns φ⁴ = E‖w‖⁴ = Var(wᵀw) + tr(Σ)² for p's noise, which must
// be symmetric about 0.
func FourthMoment(p *Problem) (float64, error) {
	s, err := newSource(p, true)
	switch {
	case err != nil:
		return 0, err
	case s.biased:
		return 0, errBoundNoise
	case s.continuous || s.Slow > 0:
		return 0, errBoundLoop
	}
	law := s.noise.law
	if law == nil {
		law = Gaussian{}
	}
	m, spread := mat.New(s.components, s.components), mat.New(s.components, s.components)
	mat.MulAtBSym(m, s.plant.Factor, s.plant.Factor)
	law.Spread(spread, m)
	power := s.plant.Sigma.Trace()
	return finiteBound(mat.Dot(m, spread) + power*power)
}

// VarianceBound returns an upper bound on the variance under u = K x, which holds
// for every noise that is symmetric about 0, with covariance Σ and E‖w‖⁴ = φ⁴:
//
//	c (‖P‖² φ⁴ − tr(PΣ)²) + 4γ² tr(PΣPZ).
//
// It needs no more of p's noise than Sigma. For a known law, [FourthMoment] gives φ⁴.
func VarianceBound(p *Problem, k *mat.Dense, fourthMoment float64) (float64, error) {
	e, cost, normP, err := prepareBound(p, k, fourthMoment)
	if err != nil {
		return 0, err
	}
	trace := mat.Dot(cost, e.source.model.Sigma)
	return finiteBound(e.source.loop.Rates.C*max(normP*normP*fourthMoment-trace*trace, 0) + e.figures.StateTerm)
}

// NormBound returns the earlier and looser bound with which the paper compares
// [VarianceBound]. It exists only where r = ‖A + B K‖ < 1:
//
//	4‖P‖² (‖x‖⁴ + φ⁴b² + 4φ²‖x‖² (γr/(1−γr))² + 4φ⁴cγ²r²/(1−r²)) − mean².
func NormBound(p *Problem, k *mat.Dense, fourthMoment float64) (float64, error) {
	e, f, normP, err := prepareBound(p, k, fourthMoment)
	if err != nil {
		return 0, err
	}
	if p.Gamma == 1 {
		return 0, errNormLongRun
	}
	e.source.loop.HeadLoop(f)
	r, err := mat.Norm2(f)
	if err != nil {
		return 0, err
	}
	if r >= 1 {
		return 0, ErrNoNormBound
	}
	b, c := e.source.loop.Rates.B, e.source.loop.Rates.C
	x0 := model.Row(p.X0)
	xx, decay := mat.Dot(&x0, &x0), p.Gamma*r
	tail := decay / (1 - decay)
	sum := xx*xx + fourthMoment*b*b +
		4*math.Sqrt(fourthMoment)*xx*tail*tail +
		4*fourthMoment*c*decay*decay/(1-r*r)
	return finiteBound(4*normP*normP*sum - e.figures.Mean*e.figures.Mean)
}

// prepareBound evaluates K, and returns P and its spectral norm.
func prepareBound(p *Problem, k *mat.Dense, fourthMoment float64) (e *Evaluator, cost *mat.Dense, normP float64, err error) {
	const epsilon = 0x1p-52
	if e, err = NewEvaluator(p); err != nil {
		return nil, nil, 0, err
	}
	s := e.source
	switch power := s.plant.Sigma.Trace(); {
	case s.biased:
		err = errBoundNoise
	case s.start != startLayout{}:
		err = errBoundStart
	case s.continuous || s.wired():
		err = errBoundLoop
	case p.Indefinite:
		err = errBoundCost
	case !(fourthMoment >= power*power*(1-16*float64(s.n)*epsilon) && model.IsFinite(fourthMoment)):
		err = errFourthMoment
	default:
		_, err = e.Evaluate(k, Objective{})
	}
	if err != nil {
		return nil, nil, 0, err
	}
	cost = mat.New(s.n, s.n)
	e.objective.CostToGo(cost)
	normP, err = mat.Norm2(cost)
	return e, cost, normP, err
}

func finiteBound(x float64) (float64, error) {
	if !model.IsFinite(x) {
		return 0, errBoundOverflow
	}
	return x, nil
}
