package dlqr

import (
	"errors"
	"math"

	"example.com/mvlqr/mat"
)

// ErrNoNormBound is the error of [NormBound] where ‖A + B K‖ ≥ 1, as it can be
// for a stable loop that is far from normal.
var ErrNoNormBound error = &mat.Error{Kind: mat.ErrRange, Text: "the norm-based bound needs the spectral norm of A + B K to be below 1"}

var (
	errBoundNoise    = &mat.Error{Kind: errors.ErrUnsupported, Text: "the bounds are for noise that is symmetric about 0, not for noise_mean or samples"}
	errBoundStart    = &mat.Error{Kind: errors.ErrUnsupported, Text: "the bounds are for a known start, not for x0_covariance or x0_set"}
	errFourthMoment  = &mat.Error{Kind: mat.ErrRange, Text: "the fourth moment must be finite, and at least the square of Sigma's trace"}
	errBoundOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "the bound or the fourth moment overflows"}
)

// FourthMoment returns φ⁴ = E‖w‖⁴ = Var(wᵀw) + tr(Σ)² for p's noise, which must
// be symmetric about 0.
func FourthMoment(p *Problem) (float64, error) {
	if err := p.regulatorShape(); err != nil {
		return 0, err
	}
	mo := newModel(nil, p)
	if err := mo.load(); err != nil {
		return 0, err
	}
	if mo.biased {
		return 0, errBoundNoise
	}
	law := mo.law
	if law == nil {
		law = Gaussian{}
	}
	m, spread := mat.New(mo.n, mo.n), mat.New(mo.n, mo.n)
	mat.MulAtBSym(m, mo.factor, mo.factor)
	law.Spread(spread, m)
	power := mo.covariance.Trace()
	return finiteBound(mat.Dot(m, spread) + power*power)
}

// VarianceBound returns an upper bound on the variance under u = K x, which holds
// for every noise that is symmetric about 0, with covariance Σ and E‖w‖⁴ = φ⁴:
//
//	c (‖P‖² φ⁴ − tr(PΣ)²) + 4γ² tr(PΣPZ).
//
// It needs no more of p's noise than Sigma. For a known law, [FourthMoment] gives φ⁴.
func VarianceBound(p *Problem, k *mat.Dense, fourthMoment float64) (float64, error) {
	e, normP, err := prepareBound(p, k, fourthMoment)
	if err != nil {
		return 0, err
	}
	_, c := e.loop.discountSums()
	trace := mat.Dot(e.mean.cost, e.loop.sigma)
	return finiteBound(c*max(normP*normP*fourthMoment-trace*trace, 0) + e.figures.StateTerm)
}

// NormBound returns the earlier and looser bound with which the paper compares
// [VarianceBound]. It exists only where r = ‖A + B K‖ < 1:
//
//	4‖P‖² (‖x‖⁴ + φ⁴b² + 4φ²‖x‖² (γr/(1−γr))² + 4φ⁴cγ²r²/(1−r²)) − mean².
func NormBound(p *Problem, k *mat.Dense, fourthMoment float64) (float64, error) {
	e, normP, err := prepareBound(p, k, fourthMoment)
	if err != nil {
		return 0, err
	}
	r, err := mat.Norm2(e.loop.f)
	if err != nil {
		return 0, err
	}
	if r >= 1 {
		return 0, ErrNoNormBound
	}
	b, c := e.loop.discountSums()
	x0 := rowOf(p.X0)
	xx, decay := mat.Dot(&x0, &x0), p.Gamma*r
	tail := decay / (1 - decay)
	sum := xx*xx + fourthMoment*b*b +
		4*math.Sqrt(fourthMoment)*xx*tail*tail +
		4*fourthMoment*c*decay*decay/(1-r*r)
	return finiteBound(4*normP*normP*sum - e.figures.Mean*e.figures.Mean)
}

// prepareBound evaluates K, and returns the spectral norm of P.
func prepareBound(p *Problem, k *mat.Dense, fourthMoment float64) (e *Evaluator, normP float64, err error) {
	if e, err = NewEvaluator(p); err != nil {
		return nil, 0, err
	}
	loop := e.loop
	switch power := loop.covariance.Trace(); {
	case loop.biased:
		return nil, 0, errBoundNoise
	case p.Start != nil:
		return nil, 0, errBoundStart
	case !(fourthMoment >= power*power*(1-16*float64(loop.n)*epsilon) && isFinite(fourthMoment)):
		return nil, 0, errFourthMoment
	}
	if _, err = e.Evaluate(k, Objective{}); err != nil {
		return nil, 0, err
	}
	mat.Mul(loop.half, loop.dual, e.mean.cost)
	mat.MulABt(e.work, loop.half, loop.dual)
	normP, err = mat.Norm2(e.work)
	return e, normP, err
}

func finiteBound(x float64) (float64, error) {
	if !isFinite(x) {
		return 0, errBoundOverflow
	}
	return x, nil
}
