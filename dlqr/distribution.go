package dlqr

import (
	"math"

	"example.com/mvlqr/dlqr/internal/law"
	"example.com/mvlqr/dlqr/internal/moments"
	"example.com/mvlqr/mat"
)

// maxOrder bounds the cumulants asked for. Their time grows as the square of
// the order, and beyond it they leave float64's range for nearly every problem.
const maxOrder = 1000

// ErrPointMass is the error for the density of a cost that is certain.
var ErrPointMass = law.ErrPointMass

var (
	errOrder         = &mat.Error{Kind: mat.ErrRange, Text: "the number of cumulants must be from 0 to 1000"}
	errLawUnresolved = &mat.Error{Kind: mat.ErrSingular,
		Text: "the loop is too ill-conditioned in these coordinates for its exact distribution: simulate it, or give it in physical or modal states"}
)

// A Distribution gives the exact law of the cost G under one gain, with no
// sampling. The noise must be [Gaussian], [Biased] or not, and the start known
// or a [GaussianStart]. For any other noise, use a [Simulator].
//
// Its methods do not allocate. It must not be used by two goroutines at once.
type Distribution struct {
	loop  *gaussianLoop
	check *moments.Objective
	miss  float64 // the relative error of the mean and variance
	law   *law.Distribution
	order int
	err   error // why there is no gain to speak of
}

// NewDistribution returns a Distribution for p that can give up to order
// cumulants, at most 1,000, or the error of [Problem.Validate]. A noise or start
// that it cannot serve is an [errors.ErrUnsupported]. It keeps p: after changing
// p, call SetGain again.
func NewDistribution(p *Problem, order int) (*Distribution, error) {
	return NewDistributionIn(nil, p, order)
}

// NewDistributionIn is [NewDistribution] with [DistributionMemory] float64s taken
// from arena.
func NewDistributionIn(arena *mat.Arena, p *Problem, order int) (*Distribution, error) {
	if order < 0 || order > maxOrder {
		return nil, errOrder
	}
	if err := checkGaussian(arena, p, func(p *Problem) int { return DistributionMemory(p, order) }); err != nil {
		return nil, err
	}
	d := newDistribution(arena, p, order)
	if err := d.loop.load(); err != nil {
		return nil, err
	}
	return d, nil
}

// DistributionMemory returns how many float64s [NewDistributionIn] takes: about
// 90 n² + 1,000 up to order 24, and 3 n² for each further order. A Gaussian start adds
// 2 n² an order, or 50 n² at least. It is 0 if the order or the shapes of A and B are wrong.
// A loop of one or two states also takes 8 KB from the heap, at construction.
func DistributionMemory(p *Problem, order int) int {
	if p.regulatorShape() != nil || order < 0 || order > maxOrder {
		return 0
	}
	return mat.Measure(func(arena *mat.Arena) { newDistribution(arena, p, order) })
}

func newDistribution(arena *mat.Arena, p *Problem, order int) *Distribution {
	d, data := &Distribution{loop: new(gaussianLoop), order: order, err: errNoGain}, newLawLoop(arena, p)
	arena.Overlay(
		func(a *mat.Arena) { d.loop.init(a, p, data, func(a *mat.Arena) { d.check = d.loop.newObjective(a) }) },
		func(a *mat.Arena) { d.law = law.NewDistribution(a, data, order) },
	)
	return d
}

// SetGain makes d the distribution of the cost under u = K x, at the price of
// one Schur form. The loop need not be stable, but its cost must be finite, or
// the error is [ErrInfiniteCost]. It checks the mean and variance against those of
// [Evaluator.Refine], and if under three digits agree the error is a [mat.ErrSingular].
func (d *Distribution) SetGain(k *mat.Dense) error {
	d.err = d.setGain(k)
	return d.err
}

func (d *Distribution) setGain(k *mat.Dense) error {
	const usableMiss = 1e-3
	if err := d.loop.closeLoop(k); err != nil {
		return err
	}
	want, rounding, err := d.reference()
	if err != nil {
		return err
	}
	d.loop.carry()
	if err := d.law.Load(); err != nil {
		return err
	}
	d.miss = 0
	mean, variance := d.law.Moments()
	for i, got := range [...]float64{mean, variance} {
		if gap := math.Abs(got - want[i]); gap > rounding[i] {
			d.miss = max(d.miss, gap/math.Abs(want[i]))
		}
	}
	if d.miss > usableMiss {
		return errLawUnresolved
	}
	return nil
}

// reference returns the refined mean and variance, or NaNs if they overflow, and how far the
// rounding of the data alone moves each. That counts where a figure cancels to all but 0.
func (d *Distribution) reference() (figures, rounding [2]float64, err error) {
	d.check.Reset(nil)
	d.check.Forget()
	if _, err := d.check.Cost(0); err != nil {
		return [2]float64{math.NaN(), math.NaN()}, rounding, nil //nolint:nilerr // the law has a wider range, and errors of its own
	}
	v, _, err := d.check.Refine()
	if err != nil {
		return figures, rounding, err
	}
	m, unit := &d.loop.model, 0x1p-1000
	for i, x := range m.Starts.Row(0) { // the cost's terms, were the states to forget each step
		unit += 0x1p-46 * m.Q.At(i, i) * (x*x + m.Sigma.At(i, i)/(1-m.Discount))
	}
	return [2]float64{v.Mean, v.Variance}, [2]float64{unit, max(unit*max(v.Mean, unit), 0x1p-1000)}, nil
}

// Digits returns in how many digits, from 3 to 15, the mean and variance agree with those
// of [Evaluator.Refine]. Expect about as many of the other figures. It is 0 without a gain.
func (d *Distribution) Digits() int {
	if d.err != nil {
		return 0
	}
	return digitsOf(d.miss)
}

// Cumulants stores the first len(dst) cumulants: the mean, the variance, the
// third central moment and so on. If one is too large for a float64, the error
// is a [mat.ErrOverflow]. It panics if dst is longer than d's order.
func (d *Distribution) Cumulants(dst []float64) error {
	if len(dst) > d.order {
		panic("dlqr: more cumulants than the Distribution was made for")
	}
	if d.err != nil {
		return d.err
	}
	return d.law.Cumulants(dst)
}

// CGFLimit returns the s beyond which E exp(sG) is infinite, so that far out
// P(G > y) falls like exp(−s y). It is +Inf if no noise reaches the cost. The
// [LEQG] objective breaks down at theta = 2s.
func (d *Distribution) CGFLimit() (float64, error) {
	if d.err != nil {
		return 0, d.err
	}
	return d.law.CGFLimit()
}

// Density returns the probability density of G at y, or [ErrPointMass].
//
// Like Tail and CDF, it costs little after the first call, but for tails under
// 2.5e-4. There it does where y is within a standard deviation or two of the last
// call's, so plot from left to right.
func (d *Distribution) Density(y float64) (float64, error) {
	if d.err != nil {
		return 0, d.err
	}
	return d.law.Density(y)
}

// Tail returns P(G > y), to about 12 digits however small it is.
func (d *Distribution) Tail(y float64) (float64, error) {
	if d.err != nil {
		return 0, d.err
	}
	return d.law.Tail(y)
}

// CDF returns P(G ≤ y), to about 12 digits however small it is.
func (d *Distribution) CDF(y float64) (float64, error) {
	if d.err != nil {
		return 0, d.err
	}
	return d.law.CDF(y)
}

// Risk returns the value at risk, which G stays under with probability level,
// and the conditional value at risk, the mean of G where it does not. The level
// must lie strictly between 0 and 1. If the cost is certain, both are that cost.
func (d *Distribution) Risk(level float64) (valueAtRisk, cvar float64, err error) {
	if d.err != nil {
		return 0, 0, d.err
	}
	return d.law.Risk(level)
}
