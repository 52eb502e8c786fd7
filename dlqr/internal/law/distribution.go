package law

import (
	"math"

	"example.com/mvlqr/mat"
)

// ErrPointMass is the error for the density of a cost that is certain.
var ErrPointMass error = &mat.Error{Kind: mat.ErrSingular, Text: "the cost is certain to within rounding, so it has no density"}

var (
	errLevel   = &mat.Error{Kind: mat.ErrRange, Text: "the level must lie strictly between 0 and 1"}
	errCostNaN = &mat.Error{Kind: mat.ErrNotFinite, Text: "the cost asked about is NaN"}
)

// A Distribution gives the law of a loop's cost G. Its methods are those of
// dlqr's Distribution, and all but Load need a Load that succeeded.
type Distribution struct {
	psi     *cgf
	ray     ray
	contour contour // the last one laid
}

// NewDistribution returns a Distribution that keeps loop, and can give up to order cumulants.
func NewDistribution(arena *mat.Arena, loop *Loop, order int) *Distribution {
	d, c := new(Distribution), newCumulantSeries(arena, loop, order)
	c.terms = arena.Vector(len(c.pi))
	arena.Overlay(
		func(a *mat.Arena) { // for Load
			c.takeSolver(a)
			c.takeScratch(a)
		},
		func(a *mat.Arena) { // for what follows
			d.psi, d.ray, d.contour.weights = newCGF(a, c), newRay(a, loop.size), a.Matrix(maxContourNodes, 2)
		},
	)
	return d
}

// Load reads the loop as it now stands.
func (d *Distribution) Load() error {
	d.ray.laid, d.contour.count = false, 0
	return d.psi.compute()
}

// Cumulants stores the first len(dst) cumulants.
func (d *Distribution) Cumulants(dst []float64) error { return d.psi.cumulants(dst) }

// Moments returns the mean and the variance, which may have overflowed.
func (d *Distribution) Moments() (mean, variance float64) {
	return d.psi.terms[0], 2 * d.psi.unit * d.psi.terms[1]
}

// CGFLimit returns the s beyond which E exp(sG) is infinite.
func (d *Distribution) CGFLimit() (float64, error) { return d.psi.limit() }

// Density returns the probability density of G at y, or [ErrPointMass].
func (d *Distribution) Density(y float64) (float64, error) {
	if d.isPointMass() {
		return 0, ErrPointMass
	}
	law, err := d.at(y, logUnderflow, logUnderflow)
	return law.density, err
}

// Tail returns P(G > y).
func (d *Distribution) Tail(y float64) (float64, error) {
	law, err := d.at(y, logRounding, logUnderflow)
	return law.above, err
}

// CDF returns P(G ≤ y).
func (d *Distribution) CDF(y float64) (float64, error) {
	law, err := d.at(y, logUnderflow, logRounding)
	return law.below, err
}

// The logarithms of probabilities that are lost beside 1, and lost altogether.
const (
	logRounding  = -40
	logUnderflow = -760
)

// isPointMass reports whether the spread of G is lost in the mean's rounding.
func (d *Distribution) isPointMass() bool {
	centre := d.psi.centre()
	return centre.deviation <= 0x1p-48*math.Abs(centre.mean)
}

// at returns the law at y. It takes P(G ≤ y) or P(G > y) for 0 once its
// logarithm is known to be under lowerCut or upperCut.
func (d *Distribution) at(y, lowerCut, upperCut float64) (lawAt, error) {
	if math.IsNaN(y) {
		return lawAt{}, errCostNaN
	}
	if d.isPointMass() || y <= d.psi.leastCost() {
		return beyondReach(y, d.psi.centre().mean), nil
	}
	if law, served := d.ray.at(d.psi, y); served {
		return law, nil
	}
	return d.alongContour(y, lowerCut, upperCut)
}

// beyondReach returns the law at a y with no probability on its far side from the mean.
func beyondReach(y, mean float64) lawAt {
	if y < mean {
		return lawAt{above: 1, excess: mean - y}
	}
	return lawAt{below: 1}
}

// alongContour is at, for a y that needs the contour through a saddle point near its own.
func (d *Distribution) alongContour(y, lowerCut, upperCut float64) (lawAt, error) {
	if err := d.layContour(y, lowerCut, upperCut); err != nil {
		return lawAt{}, err
	}
	mean := d.psi.centre().mean
	if !d.contour.serves(y) {
		return beyondReach(y, mean), nil
	}
	i := d.contour.integrate(y)
	if d.contour.s > 0 {
		return lawAt{density: i[0], below: 1 - i[1], above: i[1], excess: i[2]}, nil
	}
	return lawAt{density: i[0], below: -i[1], above: 1 + i[1], excess: mean - y + i[2]}, nil
}

// layContour lays the contour that serves y, unless that is the last one, or the
// probability beyond y proves negligible on the way to it.
func (d *Distribution) layContour(y, lowerCut, upperCut float64) error {
	if d.contour.serves(y) {
		return nil
	}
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
