package loop

import (
	"math"

	"example.com/mvlqr/dlqr/internal/twice"
	"example.com/mvlqr/mat"
)

var (
	errOutgrowsDiscount = &mat.Error{Kind: ErrInfiniteCost, Text: "the cost is infinite: under this gain the state grows faster than the discount shrinks it"}
	errRadiusPerStep    = &mat.Error{Kind: mat.ErrRange, Text: "radius is per step, and needs a dt: in continuous time give decay"}
	errGrowth           = &mat.Error{Kind: mat.ErrRange, Text: "decay must not be negative, or with a discount must be above −1/(2·discount_time)"}
)

// Continuous is the clock that flows:
//
//	X = cost(C, s):  FᵀX + X F − sX + C = 0,    X = cov(C, s):  F X + X Fᵀ − sX + C = 0.
type Continuous struct{}

func (*Continuous) rates(beta float64) Rates {
	r := Rates{Mean: beta, Variance: 2 * beta, Onward: 1, B: 1, C: 1, limit: beta / 2, infinite: errNoLongRun}
	if beta > 0 {
		r.B, r.C, r.infinite = 1/beta, 0.5/beta, errOutgrowsDiscount
	}
	return r
}

func (*Continuous) growth(t *mat.Dense) float64 {
	abscissa := math.Inf(-1)
	for i := range t.Rows {
		abscissa = max(abscissa, t.At(i, i))
	}
	return abscissa
}

func (*Continuous) region(radius, decay float64, r *Rates) (limit, s float64, err error) {
	switch {
	case radius != 0 && radius != 1:
		return 0, 0, errRadiusPerStep
	case decay < 0 && -decay >= r.limit:
		return 0, 0, errGrowth
	}
	return 0 - decay, 0 - 2*decay, nil
}

// pace is taken from what no change of units alters: F's diagonal, and the discount.
func (*Continuous) pace(f *mat.Dense, r *Rates) float64 {
	rate := r.Mean
	for i := range f.Rows {
		rate = max(rate, math.Abs(f.At(i, i)))
	}
	return powerOfTwo(rate)
}

func (*Continuous) triangularSize(size, _ int) int { return size }

func (*Continuous) cost(f *form, x *mat.Dense, s float64) error {
	return f.triangular.ContinuousCost(x, x, s)
}

func (*Continuous) covariance(f *form, x *mat.Dense, s float64) error {
	return f.triangular.ContinuousCovariance(x, x, s)
}

func (*Continuous) advance(dst, x, _ *mat.Dense, _ float64) { dst.AddScaled(1, x) }

func (*Continuous) onward(dst, x, _, _, _ *mat.Dense) { dst.Copy(x) }

func (*Continuous) addOnward(dst, x mat.Twice, _ *exactForm, _ int) { twice.AddScaled(dst, 1, x) }

func (*Continuous) addDrift(dst, x mat.Twice, e *exactForm, moment int) {
	twice.Mul(e.Work, x, e.f)
	twice.AddScaled(dst, 1, e.Work)
	twice.Transpose(e.Work)
	twice.AddScaled(dst, 1, e.Work)
	twice.AddScaled(dst, -float64(moment)*e.discount, x)
}
