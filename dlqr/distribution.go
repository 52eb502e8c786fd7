package dlqr

import (
	"math"

	"example.com/mvlqr/mat"
)

// maxOrder bounds the cumulants asked for. Their time grows as the square of
// the order, and beyond it they leave float64's range for nearly every problem.
const maxOrder = 1000

// ErrPointMass is the error for the density of a cost that is certain.
var ErrPointMass error = &mat.Error{Kind: mat.ErrSingular, Text: "the cost is certain to within rounding, so it has no density"}

var (
	errOrder   = &mat.Error{Kind: mat.ErrRange, Text: "the number of cumulants must be from 0 to 1000"}
	errLevel   = &mat.Error{Kind: mat.ErrRange, Text: "the level must lie strictly between 0 and 1"}
	errCostNaN = &mat.Error{Kind: mat.ErrNotFinite, Text: "the cost asked about is NaN"}
)

// A Distribution gives the exact law of the cost G under one gain, with no
// sampling. The noise must be [Gaussian], [Biased] or not, and the start known
// or a [GaussianStart]. For any other noise, use a [Simulator].
//
// Its methods do not allocate. It must not be used by two goroutines at once.
type Distribution struct {
	psi     *cgf
	contour contour // the last one laid
	order   int
	err     error // why there is no gain to speak of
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
	if err := d.psi.load(); err != nil {
		return nil, err
	}
	return d, nil
}

// DistributionMemory returns how many float64s [NewDistributionIn] takes: about
// 110 n² up to order 24, and 3 n² for each further order. A Gaussian start adds
// 2 n² an order, or 50 n² at least. It is 0 if the order or the shapes of A and B are wrong.
func DistributionMemory(p *Problem, order int) int {
	if p.regulatorShape() != nil || order < 0 || order > maxOrder {
		return 0
	}
	return mat.Measure(func(arena *mat.Arena) { newDistribution(arena, p, order) })
}

func newDistribution(arena *mat.Arena, p *Problem, order int) *Distribution {
	return &Distribution{
		psi:     newCGF(arena, newCumulantSeries(arena, newGaussianLoop(arena, p), order)),
		contour: contour{nodes: arena.Matrix(maxContourNodes, 4)},
		order:   order,
		err:     errNoGain,
	}
}

// SetGain makes d the distribution of the cost under u = K x, at the price of
// one Schur form. The loop need not be stable, but its cost must be finite, or
// the error is [ErrInfiniteCost].
func (d *Distribution) SetGain(k *mat.Dense) error {
	d.contour.count = 0
	d.err = d.psi.setGain(k)
	return d.err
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
	return d.psi.cumulants(dst)
}

// CGFLimit returns the s beyond which E exp(sG) is infinite, so that far out
// P(G > y) falls like exp(−s y). It is +Inf if no noise reaches the cost. The
// [LEQG] objective breaks down at theta = 2s.
func (d *Distribution) CGFLimit() (float64, error) {
	if d.err != nil {
		return 0, d.err
	}
	return d.psi.limit()
}

// Density returns the probability density of G at y, or [ErrPointMass].
//
// Like Tail and CDF, it costs little where y is within a standard deviation or
// two of the last call's, so plot from left to right.
func (d *Distribution) Density(y float64) (float64, error) {
	if d.err == nil && d.isPointMass() {
		return 0, ErrPointMass
	}
	law, err := d.at(y, logUnderflow, logUnderflow)
	return law.density, err
}

// Tail returns P(G > y), to full relative accuracy however small it is.
func (d *Distribution) Tail(y float64) (float64, error) {
	law, err := d.at(y, logRounding, logUnderflow)
	return law.above, err
}

// CDF returns P(G ≤ y), to full relative accuracy however small it is.
func (d *Distribution) CDF(y float64) (float64, error) {
	law, err := d.at(y, logUnderflow, logRounding)
	return law.below, err
}

// The logarithms of probabilities that are lost beside 1, and lost altogether.
const (
	logRounding  = -40
	logUnderflow = -760
)

// lawAt describes the law of G at one point y.
type lawAt struct {
	density      float64
	below, above float64 // P(G ≤ y) and P(G > y)
	excess       float64 // E max(G − y, 0)
}

// isPointMass reports whether the spread of G is lost in the mean's rounding.
func (d *Distribution) isPointMass() bool {
	centre := d.psi.centre()
	return centre.deviation <= 0x1p-48*math.Abs(centre.mean)
}

// at returns the law at y. It takes P(G ≤ y) or P(G > y) for 0 once its
// logarithm is known to be under lowerCut or upperCut.
func (d *Distribution) at(y, lowerCut, upperCut float64) (lawAt, error) {
	switch {
	case d.err != nil:
		return lawAt{}, d.err
	case math.IsNaN(y):
		return lawAt{}, errCostNaN
	}
	mean := d.psi.centre().mean
	if !d.isPointMass() && y > d.psi.leastCost() && !d.contour.serves(y) {
		if err := d.layContour(y, lowerCut, upperCut); err != nil {
			return lawAt{}, err
		}
	}
	switch served := d.contour.serves(y); {
	case served && d.contour.s > 0:
		i := d.contour.integrate(y)
		return lawAt{density: i[0], below: 1 - i[1], above: i[1], excess: i[2]}, nil
	case served:
		i := d.contour.integrate(y)
		return lawAt{density: i[0], below: -i[1], above: 1 + i[1], excess: mean - y + i[2]}, nil
	case y < mean:
		return lawAt{above: 1, excess: mean - y}, nil
	}
	return lawAt{below: 1}, nil
}

// layContour lays the contour that serves y, unless the probability beyond y
// proves negligible on the way to it.
func (d *Distribution) layContour(y, lowerCut, upperCut float64) error {
	// A density is about the probability over the deviation.
	negligible := func(r saddle, cut float64) bool { return r.logBound(y) < cut+min(0, math.Log(r.deviation)) }
	centre := d.psi.centre()
	first, err := d.psi.nextSaddle(centre, 1)
	if err != nil {
		return err
	}
	if y >= first.mean {
		inner, outer, err := d.psi.climb(first, 1, func(r saddle) bool { return r.mean > y || negligible(r, upperCut) })
		if err != nil || outer.mean <= y {
			return err
		}
		return d.contour.lay(d.psi, inner, outer.mean)
	}
	inner, outer, err := d.psi.climb(centre, -1, func(r saddle) bool { return r.mean <= y || negligible(r, lowerCut) })
	if err != nil || outer.mean > y {
		return err
	}
	if inner == centre { // no contour can pass through the pole at s = 0
		inner = first
	}
	return d.contour.lay(d.psi, outer, inner.mean)
}
