package loop

import (
	"math"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/dlqr/internal/twice"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// A clock is all that sets steps apart from continuous time. X = cost(C, s) and X = cov(C, s) solve
//
//	X − s FᵀX F = C,                X − s F X Fᵀ = C,                or
//	FᵀX + X F − sX + C = 0,         F X + X Fᵀ − sX + C = 0.
type clock struct {
	continuous bool
	states     int    // of the loop, but for a constant one
	border     border // nil without that
}

func newClock(s *model.Shape) *clock {
	c := &clock{continuous: s.Continuous, states: s.Size}
	if s.Constant {
		c.states--
	}
	return c
}

// A border solves the equations of a frame that has a constant state after the others.
type border interface {
	cost(f *form, x *mat.Dense, s float64) error
	covariance(f *form, x *mat.Dense, s float64) error
	pin(dst, x mat.Twice)
}

// A form is the loop as a quasi-triangular T, with the solver of its equations.
type form struct {
	T          *mat.Dense
	triangular *lyap.Triangular
}

// An exactForm is the loop in twice the precision.
type exactForm struct {
	Work     mat.Twice // scratch, which every method spoils
	f        mat.Twice // the loop, or its transpose while a covariance is worked on
	discount float64   // γ or β
}

// Rates are the numbers through which the clock and the discount enter the formulas.
type Rates struct {
	Mean, Variance float64 // the s of P and of V: γ and γ², or β and 2β

	// What the noise adds up to under each of those discounts: γ/(1−γ) and
	// γ²/(1−γ²), or 1/β and 1/2β. In the long run both are 1, which gives rates.
	B, C float64

	// Step is 1, or 0 in continuous time. It weighs what is of second order in a
	// step: the noise term of the variance, and a pair's stiffness.
	Step float64

	Onward float64 // the weight of [Frame.Onward] in Z: γ², or 1

	limit    float64 // the growth at which the cost becomes infinite
	infinite error   // and the error that says so
}

var (
	errNoLongRun        = &mat.Error{Kind: model.ErrInfiniteCost, Text: "the cost is infinite: the long run needs a stable loop, and this gain does not give one"}
	errOutgrowsDiscount = &mat.Error{Kind: model.ErrInfiniteCost, Text: "the cost is infinite: under this gain the state grows faster than the discount shrinks it"}
	errRadius           = &mat.Error{Kind: mat.ErrRange, Text: "a radius above 1 needs a discount, and must be below 1/√gamma"}
	errDecay            = &mat.Error{Kind: mat.ErrRange, Text: "decay is for continuous time: in steps of dt give a radius, exp(−decay·dt)"}
	errRadiusPerStep    = &mat.Error{Kind: mat.ErrRange, Text: "radius is per step, and needs a dt: in continuous time give decay"}
	errGrowth           = &mat.Error{Kind: mat.ErrRange, Text: "a negative decay needs a discount, and must be above −1/(2·discount_time)"}
)

func (c *clock) rates(discount float64) Rates {
	r := Rates{Mean: discount, B: 1, C: 1, infinite: errNoLongRun}
	if beta := discount; c.continuous {
		if r.Variance, r.Onward, r.limit = 2*beta, 1, beta/2; beta > 0 {
			r.B, r.C, r.infinite = 1/beta, 0.5/beta, errOutgrowsDiscount
		}
		return r
	}
	gamma := discount
	if r.Variance, r.Onward, r.Step, r.limit = gamma*gamma, gamma*gamma, 1, 1/math.Sqrt(gamma); gamma < 1 {
		r.B = gamma / (1 - gamma)
		r.C, r.infinite = r.B*gamma/(1+gamma), model.ErrInfiniteCost
	}
	return r
}

// growth says how fast the slowest mode of the Schur form t grows: by its modulus, or its real part.
func (c *clock) growth(t *mat.Dense) float64 {
	if !c.continuous {
		return schur.SpectralRadius(t)
	}
	abscissa := math.Inf(-1)
	for i := range t.Rows {
		abscissa = max(abscissa, t.At(i, i))
	}
	return abscissa
}

// region returns the growth below which the poles are asked to stay, and the s
// for which cost(I, s) is finite exactly there.
func (c *clock) region(radius, decay float64, r *Rates) (limit, s float64, err error) {
	switch {
	case c.continuous && radius != 0 && radius != 1:
		return 0, 0, errRadiusPerStep
	case c.continuous && decay < 0 && -decay >= r.limit:
		return 0, 0, errGrowth
	case c.continuous:
		return 0 - decay, 0 - 2*decay, nil
	case decay != 0:
		return 0, 0, errDecay
	case radius > 1 && radius >= r.limit:
		return 0, 0, errRadius
	case radius == 0:
		radius = 1
	}
	return radius, 1 / (radius * radius), nil
}

// pace returns the power of two beside which an entry of F counts as large. In continuous
// time it is taken from what no change of units alters: F's diagonal, and the discount.
func (c *clock) pace(f *mat.Dense, r *Rates) float64 {
	if !c.continuous {
		return 1
	}
	rate := r.Mean
	for i := range f.Rows {
		rate = max(rate, math.Abs(f.At(i, i)))
	}
	return powerOfTwo(rate)
}

// triangularSize returns how many of a frame's states back-substitution serves: all but a constant one.
func (c *clock) triangularSize(size int) int { return min(size, c.states) }

// cost replaces C by cost(C, s).
func (c *clock) cost(f *form, x *mat.Dense, s float64) error {
	switch {
	case c.continuous:
		return f.triangular.ContinuousCost(x, x, s)
	case f.T.Rows > c.states:
		return c.border.cost(f, x, s)
	}
	return f.triangular.Cost(x, x, s)
}

// covariance replaces C by cov(C, s).
func (c *clock) covariance(f *form, x *mat.Dense, s float64) error {
	switch {
	case c.continuous:
		return f.triangular.ContinuousCovariance(x, x, s)
	case f.T.Rows > c.states:
		return c.border.covariance(f, x, s)
	}
	return f.triangular.Covariance(x, x, s)
}

// advance adds to dst s·X T, or in continuous time X.
func (c *clock) advance(dst, x, t *mat.Dense, s float64) {
	if c.continuous {
		dst.AddScaled(1, x)
		return
	}
	mat.AddMul(dst, s, x, t)
}

// onward sets dst = T X Tᵀ, given Tᵀ too, or in continuous time X.
func (c *clock) onward(dst, x, t, tT, work *mat.Dense) {
	if c.continuous {
		dst.Copy(x)
		return
	}
	mat.Mul(work, t, x)
	mat.MulSym(dst, work, tT)
}

// addOnward adds to dst, in twice the precision, what onward gives for T = e.fᵀ, with the
// discount of the given moment.
func (c *clock) addOnward(dst, x mat.Twice, e *exactForm, moment int) {
	if c.continuous {
		twice.AddScaled(dst, 1, x)
		return
	}
	twice.Mul(e.Work, x, e.f)
	for range moment { // γ² is no float64
		twice.Scale(e.Work, e.discount)
	}
	twice.AddMulAtB(dst, e.f, e.Work)
}

// addDrift likewise adds the residual's part that is linear in X.
func (c *clock) addDrift(dst, x mat.Twice, e *exactForm, moment int) {
	if c.continuous {
		twice.Mul(e.Work, x, e.f)
		twice.AddScaled(dst, 1, e.Work)
		twice.Transpose(e.Work)
		twice.AddScaled(dst, 1, e.Work)
		twice.AddScaled(dst, -float64(moment)*e.discount, x)
		return
	}
	c.addOnward(dst, x, e, moment)
	if twice.AddScaled(dst, -1, x); c.border != nil && e.discount == 1 {
		c.border.pin(dst, x)
	}
}
