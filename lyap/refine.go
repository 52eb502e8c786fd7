package lyap

import (
	"math"

	"example.com/mvlqr/mat"
)

// An equation that is not tame is solved by iterative refinement, with residuals in
// twice the precision. That converges if the form solves it to a digit or so, and each
// correction tells the error of the X before it. Until X has settled, these forms are
// tried in turn: the one at hand, one balanced for this equation, one in the units
// of X itself, and the last of them sharpened.

const (
	settled  = 0x1p-48 // a relative error that ends the search
	usable   = 0x1p-20 // the largest of an X that is returned
	maxSteps = 16
)

// A refiner seeks the solution of one equation.
type refiner struct {
	operator
	c    *mat.Dense // a copy of the right side
	best *mat.Dense // the best solution so far
	miss accuracy   // and how good it is
	own  []float64  // room for ownUnits

	// These are for the last form.
	err     error   // why it gave no solution at all
	nearest float64 // its least gap, in the gaps' unit
}

// An accuracy is a solution's relative error, in norm and in the worst state's own unit.
type accuracy struct{ norm, state float64 }

func (a accuracy) beats(b accuracy) bool {
	if a.norm <= settled && b.norm <= settled {
		return a.state < b.state
	}
	return a.norm < b.norm
}

func (r *refiner) init(arena *mat.Arena, fa *factors) {
	r.factors, r.c, r.best, r.own = fa, arena.Matrix(fa.n, fa.n), arena.Matrix(fa.n, fa.n), arena.Vector(fa.n)
}

// solve sets x = Ω⁻¹(C). x may be c.
func (r *refiner) solve(x, c *mat.Dense) error {
	size := c.NormFrobenius()
	if err := checkData(c, size, r.clock); err != nil {
		return err
	}
	r.c.Copy(c)
	r.c.Symmetrize()
	lift := liftFor(size)
	if lift == 1 {
		return r.solveCopy(x, size)
	}
	r.c.Scale(lift)
	err := r.solveCopy(x, r.c.NormFrobenius())
	if x.Scale(1 / lift); err == nil && !x.IsFinite() {
		return errOverflow
	}
	return err
}

// liftFor returns a factor for a right side of the given norm. With a tiny or a huge
// one, the terms of the equation could leave the range of a float64 where X does not.
func liftFor(size float64) float64 {
	switch {
	case size > 0x1p900:
		return 0x1p-100
	case size >= 0x1p-100 || size == 0:
		return 1
	}
	_, exponent := math.Frexp(max(size, 0x1p-1000))
	return math.Ldexp(1, -exponent)
}

// solveCopy sets x = Ω⁻¹(r.c), whose norm is size.
func (r *refiner) solveCopy(x *mat.Dense, size float64) error {
	grown, err := r.invert(x, r.c)
	if err == nil && (size == 0 || r.isTame(x, r.c, grown/size)) {
		return nil
	}
	if err := r.form.Triangular.err; err != nil {
		return err
	}
	r.miss, r.err = accuracy{math.Inf(1), math.Inf(1)}, err
	r.refine(x)
	first, overflowed := r.nearest, r.err == errOverflow //nolint:errorlint // it is not wrapped, and errors.Is may allocate
	if overflowed {                                      // perhaps only in the balanced units
		r.rebalance(nil, math.MaxFloat64)
		r.restart(x)
	}
	blunt := r.search(x)
	x.Copy(r.best)
	err = r.verdict(x, first, blunt)
	if r.restore(); err != nil && overflowed {
		return errOverflow // the later forms' eigenvalues mean little at such a scale
	}
	return err
}

// search tries the other forms in turn, and returns the least gap before sharpening.
func (r *refiner) search(x *mat.Dense) (blunt float64) {
	floor := r.floor()
	if suits := !r.isContinuous() && floor >= 0.5 && floor <= 2 && len(r.units) == 0; !suits && r.miss.state > settled {
		r.rebalance(nil, floor)
		r.restart(x)
	}
	if r.miss.norm <= settled && r.miss.state > settled {
		r.rebalance(r.ownUnits(), floor)
		r.restart(x)
	}
	blunt = r.nearest
	if r.miss.state > settled {
		floor = r.sharpFloor()
		r.sharpen(floor, 0)
		if r.restart(x); r.miss.norm > settled && r.sharpened {
			r.compare(x, floor)
		}
	}
	return blunt
}

// verdict accepts the best solution, or says why not. It is given the least gaps of
// the first form and of the one that was sharpened.
func (r *refiner) verdict(x *mat.Dense, first, blunt float64) error {
	const (
		wide    = 0x1p-7  // rounding moves a sevenfold eigenvalue so far
		suspect = 0x1p-12 // and a fourfold one so far
		closed  = 0x1p-30
	)
	switch {
	case r.miss.norm <= usable && (r.nearest > suspect || !r.hangsOnRounding(x)):
		return nil
	case first <= wide && r.nearest <= max(closed, min(suspect, blunt/16)): // the gap vanishes as the precision grows
		return r.singular()
	}
	return errIllConditioned
}

// ownUnits returns units in which the diagonal of the best solution is near 1.
func (r *refiner) ownUnits() []float64 {
	least := r.best.NormMax() / diagonalSpread(r.best)
	for i := range r.own {
		r.own[i] = unitFor(r.eq, max(math.Abs(r.best.At(i, i)), least))
	}
	return r.own
}

// unitFor returns a power of two, as a state's unit, that brings its diagonal entry of X near 1.
func unitFor(eq equation, diagonal float64) float64 {
	const maxExponent = 200
	_, exponent := math.Frexp(diagonal)
	if eq == cost {
		exponent = -exponent
	}
	return math.Ldexp(1, min(max(exponent/2, -maxExponent), maxExponent))
}

// restart solves the equation with a new form.
func (r *refiner) restart(x *mat.Dense) {
	_, r.err = r.invert(x, r.c)
	r.refine(x)
}

// refine corrects x for as long as that helps.
func (r *refiner) refine(x *mat.Dense) {
	r.nearest = r.leastGap() / max(r.gapUnit(), math.SmallestNonzeroFloat64)
	correction, previous := r.rest.Hi, accuracy{math.Inf(1), math.Inf(1)}
	for step := 0; step < maxSteps && r.err == nil; step++ {
		stable := r.leavesSmallResidual(x)
		if _, r.err = r.invert(correction, correction); r.err != nil {
			return
		}
		miss := measure(correction, x)
		if stable {
			r.offer(x, miss)
		}
		if r.miss.state <= settled || !(miss.norm < previous.norm/2 || miss.state < previous.state/2) {
			return
		}
		x.AddScaled(1, correction)
		previous = miss
	}
}

// compare is the last resort, for where twice the precision is too little for a residual.
// It takes the sharpened form's solution as it is, and its error from that of a shaken form.
func (r *refiner) compare(x *mat.Dense, floor float64) {
	const shake = 4 * epsilon
	if _, err := r.invert(x, r.c); err != nil || !r.leavesSmallResidual(x) {
		return
	}
	r.sharpen(floor, shake)
	other, noise := r.rest.Hi, shake*r.c.NormMax()
	for i, v := range r.c.Data {
		other.Data[i] = v + noise*scattered(i)
	}
	other.Symmetrize()
	if _, err := r.invert(other, other); err == nil {
		other.AddScaled(-1, x)
		r.offer(x, measure(other, x))
	}
}

// leavesSmallResidual reports whether x is backward stable, and leaves its residual in rest.
func (r *refiner) leavesSmallResidual(x *mat.Dense) bool {
	r.residual(x, r.c)
	return r.relative(r.rest.Hi, x, r.c) <= maxResidual
}

// offer keeps x if it is the best so far.
func (r *refiner) offer(x *mat.Dense, miss accuracy) {
	if miss.beats(r.miss) {
		r.best.Copy(x)
		r.miss = miss
	}
}

// measure returns the accuracy of an x whose error is given. What has underflowed
// in x counts as the least normal number.
func measure(err, x *mat.Dense) accuracy {
	const tiny = 0x1p-1022
	norm := err.NormFrobenius() / max(x.NormFrobenius(), tiny)
	state := norm
	for i := range x.Rows {
		state = max(state, math.Abs(err.At(i, i))/max(math.Abs(x.At(i, i)), tiny))
	}
	return accuracy{norm, state}
}
