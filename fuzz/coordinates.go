package fuzz

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// A Loops is a named family of problems, each with a gain.
type Loops struct {
	Name     string
	Generate func(r *rand.Rand) (p *dlqr.Problem, k *mat.Dense)
}

// HardCoordinates returns families of ordinary loops, in coordinates that engineers
// use and that cost a backward stable solver most of its digits.
func HardCoordinates() []Loops {
	return []Loops{
		{"wide units", wideUnits},
		{"lopsided couplings", lopsidedCouplings},
		{"companion form", companionForm},
		{"Butterworth filter", butterworth},
	}
}

// decades returns a number whose logarithm is uniform between those of 10^from and 10^to.
func decades(r *rand.Rand, from, to float64) float64 { return math.Pow(10, from+(to-from)*r.Float64()) }

// someOf returns n numbers, each 0 or else drawn, of which at least one is drawn.
func someOf(r *rand.Rand, n int, draw func() float64) []float64 {
	x, sure := make([]float64, n), r.IntN(n)
	for i := range x {
		if i == sure || r.IntN(2) == 0 {
			x[i] = draw()
		}
	}
	return x
}

// openLoop returns a problem whose loop is f, with the input on the first state and K = 0.
func openLoop(r *rand.Rand, f *mat.Dense) (*dlqr.Problem, *mat.Dense) {
	n := f.Rows
	b := mat.New(n, 1)
	b.Set(0, 0, 1)
	return &dlqr.Problem{
		A: f, B: b, Q: mat.Identity(n), R: mat.Identity(1), Gamma: 1 - decades(r, -4, -1),
		Sigma: mat.Diagonal(someOf(r, n, func() float64 { return decades(r, -4, 0) })...), X0: someOf(r, n, r.NormFloat64),
	}, mat.New(1, n)
}

// wideUnits gives the states of a sparse loop units up to 14 decades apart.
func wideUnits(r *rand.Rand) (*dlqr.Problem, *mat.Dense) {
	n := 2 + r.IntN(7)
	f := tabulate(n, n, func(_, _ int) float64 { return r.NormFloat64() * float64(r.IntN(2)) })
	f.AddDiagonal(0.1)
	f.Scale(0.95 / f.NormFrobenius())
	p, k := Problem(r, f, 1+r.IntN(2))
	if r.IntN(2) == 0 {
		p, k = openLoop(r, f)
	}
	for i := range n {
		unit := decades(r, -7, 7)
		scaleState(i, unit, 1/unit, p.A)
		scaleState(i, unit, unit, p.Sigma)
		scaleState(i, 1/unit, 1/unit, p.Q)
		scaleState(i, unit, 0, p.B)
		scaleState(i, 1/unit, 0, p.N)
		scaleState(i, 0, 1/unit, k)
		p.X0[i] *= unit
	}
	return p, k
}

// scaleState multiplies row i and column i of a by the two factors, but for one that is 0.
func scaleState(i int, row, column float64, a *mat.Dense) {
	for j := 0; a != nil && row != 0 && j < a.Cols; j++ {
		a.Row(i)[j] *= row
	}
	for j := 0; a != nil && column != 0 && j < a.Rows; j++ {
		a.Row(j)[i] *= column
	}
}

// lopsidedCouplings has couplings of up to 1e6 one way and about 1e-14 the other,
// with noise and a start on only some states.
func lopsidedCouplings(r *rand.Rand) (*dlqr.Problem, *mat.Dense) {
	n := 2 + r.IntN(4)
	rank, strong := r.Perm(n), r.IntN(n-1)
	f := tabulate(n, n, func(i, j int) float64 {
		switch {
		case i == j:
			return 0.9 * uniform(r)
		case rank[i] > rank[j]:
			return uniform(r) * decades(r, -15, -13)
		case rank[i] == strong:
			return uniform(r) * 1e6 * float64(r.IntN(3))
		}
		return uniform(r) * float64(r.IntN(2))
	})
	p, k := openLoop(r, f)
	if r.IntN(4) == 0 {
		p.Sigma.Zero()
	}
	return p, k
}

// companionForm samples a transfer function of order 2 to 5, whose poles take from 10 to 3,000 steps to decay.
func companionForm(r *rand.Rand) (*dlqr.Problem, *mat.Dense) {
	n := 2 + r.IntN(4)
	dt, poles := decades(r, max(-3, -12/float64(n)), -1.5), []complex128(nil)
	for len(poles) < n {
		pole := complex(-decades(r, -0.5, 0.5), 0)
		if len(poles)+1 < n && r.IntN(2) == 0 {
			pole += complex(0, decades(r, -0.5, 0.5))
			poles = append(poles, cmplx.Exp(cmplx.Conj(pole)*complex(dt, 0)))
		}
		poles = append(poles, cmplx.Exp(pole*complex(dt, 0)))
	}
	return filtered(r, poles)
}

// butterworth is a digital low-pass filter of order 2 to 8, whose band is as narrow
// as its coefficients can hold to three digits.
func butterworth(r *rand.Rand) (*dlqr.Problem, *mat.Dense) {
	n := 2 + r.IntN(7)
	cutOff, poles := decades(r, max(-3.5, -13/float64(n)), -1), make([]complex128, n)
	for i := range poles {
		s := cmplx.Rect(cutOff/2, math.Pi*float64(2*i+n+1)/float64(2*n))
		poles[i] = (1 + s) / (1 - s)
	}
	return filtered(r, poles)
}

// filtered returns the companion form with the given poles. Half the time its cost is
// the square of one output, and half the time its noise enters with the input.
func filtered(r *rand.Rand, poles []complex128) (*dlqr.Problem, *mat.Dense) {
	n, polynomial := len(poles), []complex128{1}
	for _, pole := range poles {
		polynomial = append(polynomial, 0)
		for i := len(polynomial) - 1; i > 0; i-- {
			polynomial[i] -= pole * polynomial[i-1]
		}
	}
	f := mat.New(n, n)
	for j := range n {
		if f.Set(0, j, -real(polynomial[j+1])); j > 0 {
			f.Set(j, j-1, 1)
		}
	}
	p, k := openLoop(r, f)
	if r.IntN(2) == 0 {
		output := Gaussian(r, 1, n)
		mat.MulAtBSym(p.Q, output, output)
	}
	if r.IntN(2) == 0 {
		mat.MulABt(p.Sigma, p.B, p.B)
	}
	if r.IntN(3) == 0 {
		regulate(r, p, k)
	}
	if r.IntN(4) == 0 { // at rest
		for i := range p.X0 {
			p.X0[i] = 1
		}
	}
	return p, k
}

// regulate gives a companion form's states the weight that a plant of unit gain would,
// and sets k to the LQR gain if there is one. Such a gain takes differences of the states.
func regulate(r *rand.Rand, p *dlqr.Problem, k *mat.Dense) {
	atRest := 1.0 // the characteristic polynomial at 1
	for _, coefficient := range p.A.Row(0) {
		atRest -= coefficient
	}
	p.Q.Scale(atRest * atRest * decades(r, -1, 2))
	if gain, _, err := dlqr.LQR(p); err == nil {
		k.Copy(gain)
	}
}
