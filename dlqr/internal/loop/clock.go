package loop

import (
	"math"

	"example.com/mvlqr/dlqr/internal/twice"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// A Clock is all that sets one kind of time apart from another.
type Clock interface {
	rates(discount float64) Rates

	// growth says how fast the slowest mode of the Schur form t grows: by its
	// modulus, or its real part.
	growth(t *mat.Dense) float64

	// region returns the growth below which the poles are asked to stay, and the s
	// for which cost(I, s) is finite exactly there.
	region(radius, decay float64, r *Rates) (limit, s float64, err error)

	// pace returns the power of two beside which an entry of F counts as large.
	pace(f *mat.Dense, r *Rates) float64

	// triangularSize returns how many of a frame's states back-substitution serves.
	triangularSize(size, head int) int

	// These replace C by cost(C, s) and by cov(C, s), for the form.
	cost(f *form, x *mat.Dense, s float64) error
	covariance(f *form, x *mat.Dense, s float64) error

	// advance adds to dst s·X T, or in continuous time X.
	advance(dst, x, t *mat.Dense, s float64)

	// onward sets dst = T X Tᵀ, given Tᵀ too, or in continuous time X.
	onward(dst, x, t, tT, work *mat.Dense)

	// These add to dst, in twice the precision, s times what onward gives for T = e.fᵀ, and
	// the residual's part that is linear in X. Their s is that of the given moment.
	addOnward(dst, x mat.Twice, e *exactForm, moment int)
	addDrift(dst, x mat.Twice, e *exactForm, moment int)
}

// A form is the loop as a quasi-triangular T, with the solver of its equations.
type form struct {
	T          *mat.Dense
	triangular *lyap.Triangular
}

// An exactForm is the loop in twice the precision.
type exactForm struct {
	_ [0]func() // as in Rates

	Work     mat.Twice // scratch, which every method spoils
	f        mat.Twice // the loop, or its transpose while a covariance is worked on
	discount float64   // γ or β
}

// Rates are the numbers through which the clock and the discount enter the formulas.
type Rates struct {
	_ [0]func() // never compared, so no program need link the code for that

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

// ErrInfiniteCost is the error for a gain whose cost has no finite mean.
var ErrInfiniteCost = &mat.Error{Kind: mat.ErrRange, Text: "the cost is infinite: under this gain the state grows faster than gamma discounts it"}

var (
	errNoLongRun = &mat.Error{Kind: ErrInfiniteCost, Text: "the cost is infinite: the long run needs a stable loop, and this gain does not give one"}
	errRadius    = &mat.Error{Kind: mat.ErrRange, Text: "radius must be above 0 and at most 1, or with a discount below 1/√gamma"}
	errDecay     = &mat.Error{Kind: mat.ErrRange, Text: "Decay is for continuous time: in steps of dt, give the Radius exp(−decay·dt)"}
)

// Discrete is the clock that goes in steps:
//
//	X = cost(C, s):  X − s FᵀX F = C,    X = cov(C, s):  X − s F X Fᵀ = C.
type Discrete struct{}

func (*Discrete) rates(gamma float64) Rates {
	r := Rates{Mean: gamma, Variance: gamma * gamma, Onward: gamma * gamma, B: 1, C: 1, Step: 1, limit: 1, infinite: errNoLongRun}
	if gamma < 1 {
		r.B = gamma / (1 - gamma)
		r.C, r.limit, r.infinite = r.B*gamma/(1+gamma), 1/math.Sqrt(gamma), ErrInfiniteCost
	}
	return r
}

func (*Discrete) growth(t *mat.Dense) float64 { return schur.SpectralRadius(t) }

func (*Discrete) region(radius, decay float64, r *Rates) (limit, s float64, err error) {
	switch {
	case decay != 0:
		return 0, 0, errDecay
	case radius > 1 && radius >= r.limit:
		return 0, 0, errRadius
	case radius == 0:
		radius = 1
	}
	return radius, 1 / (radius * radius), nil
}

func (*Discrete) pace(*mat.Dense, *Rates) float64 { return 1 }

func (*Discrete) triangularSize(size, _ int) int { return size }

func (*Discrete) cost(f *form, x *mat.Dense, s float64) error { return f.triangular.Cost(x, x, s) }

func (*Discrete) covariance(f *form, x *mat.Dense, s float64) error {
	return f.triangular.Covariance(x, x, s)
}

func (*Discrete) advance(dst, x, t *mat.Dense, s float64) { mat.AddMul(dst, s, x, t) }

func (*Discrete) onward(dst, x, t, tT, work *mat.Dense) {
	mat.Mul(work, t, x)
	mat.MulSym(dst, work, tT)
}

func (*Discrete) addOnward(dst, x mat.Twice, e *exactForm, moment int) {
	twice.Mul(e.Work, x, e.f)
	for range moment { // γ² is no float64
		twice.Scale(e.Work, e.discount)
	}
	twice.AddMulAtB(dst, e.f, e.Work)
}

func (d *Discrete) addDrift(dst, x mat.Twice, e *exactForm, moment int) {
	d.addOnward(dst, x, e, moment)
	twice.AddScaled(dst, -1, x)
}
