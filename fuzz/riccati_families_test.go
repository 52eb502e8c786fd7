package fuzz_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

// slowPolynomial returns the coefficients, after the leading 1, of a polynomial
// whose roots are e^(s·dt) for poles s of order 1: stable ones mostly, and some
// integrators and unstable ones.
func slowPolynomial(r *rand.Rand, degree int, dt float64) []float64 {
	c := []float64{1}
	for len(c) <= degree {
		root := cmplx.Exp(complex(dt*[]float64{-1, -1, -1, 0.3, 0}[r.IntN(5)]*(0.3+r.Float64()), 0))
		factor := []float64{1, -real(root)}
		if len(c) < degree && r.IntN(2) == 0 {
			root *= cmplx.Exp(complex(0, dt*(0.3+r.Float64())))
			factor = []float64{1, -2 * real(root), real(root * cmplx.Conj(root))}
		}
		next := make([]float64, len(c)+len(factor)-1)
		for i, u := range c {
			for j, v := range factor {
				next[i+j] += u * v
			}
		}
		c = next
	}
	return c[1:]
}

// companionRegulator returns a slow transfer function, sampled fast, in controller
// or observer form. The cost is that of its output. Its coefficients sum to about
// dtⁿ, so they cancel over up to the given decades.
func companionRegulator(r *rand.Rand, decades float64, observer bool) *dlqr.Problem {
	n := 2 + r.IntN(5)
	dt := max(math.Pow(10, -(decades-6*r.Float64())/float64(n)), 1e-5)
	a, b, c := mat.New(n, n), mat.New(n, 1), mat.New(1, n)
	b.Set(0, 0, 1)
	for i, coefficient := range slowPolynomial(r, n, dt) {
		a.Set(0, i, -coefficient)
		c.Set(0, i, math.Pow(dt, float64(n))*(0.1+r.Float64()))
		if i > 0 {
			a.Set(i, i-1, 1)
		}
	}
	if observer {
		a, b, c = transposed(a), transposed(c), transposed(b)
	}
	weight := mat.Diagonal(math.Pow(10, 4*r.Float64()-2))
	return &dlqr.Problem{A: a, B: b, Q: product(transposed(c), c), R: weight, Gamma: 1}
}

// smallRegulator returns a dense problem of up to five states, with a definite cost.
func smallRegulator(r *rand.Rand) *dlqr.Problem {
	n := 1 + r.IntN(5)
	m := 1 + r.IntN(n)
	p := randomRegulator(r, scaled(fuzz.Gaussian(r, n, n), 1.2/math.Sqrt(float64(n))), m, n+m+1)
	p.Gamma = []float64{1, 0.9}[r.IntN(2)]
	return p
}

// inContinuousTime reads p's matrices as those of a plant in continuous time.
func inContinuousTime(p *dlqr.Problem) *dlqr.Problem {
	p.Time, p.Gamma = dlqr.Continuous{DiscountRate: 1 - p.Gamma}, 0
	return p
}

// lessPotential adds to p's stage cost the change in xᵀX x, for an indefinite X.
// That keeps the best gain, and takes X from its cost to go.
func lessPotential(r *rand.Rand, p *dlqr.Problem) *dlqr.Problem {
	x := scaled(fuzz.Symmetric(r, p.A.Rows), 5)
	if beta, continuous := p.DiscountRate(); continuous {
		mat.AddMul(p.Q, 2, x, p.A)
		p.Q.AddScaled(-beta, x)
		mat.AddMul(p.N, 1, x, p.B)
	} else {
		mat.AddMulAtB(p.Q, p.Gamma, p.A, product(x, p.A))
		p.Q.AddScaled(-1, x)
		mat.AddMulAtB(p.N, p.Gamma, p.A, product(x, p.B))
		mat.AddMulAtB(p.R, p.Gamma, p.B, product(x, p.B))
	}
	p.Q.Symmetrize()
	p.R.Symmetrize()
	p.Indefinite = true
	return p
}

// withConstantState makes the first state constant, with linear terms in the cost.
func withConstantState(p *dlqr.Problem) *dlqr.Problem {
	clear(p.A.Row(0))
	clear(p.B.Row(0))
	p.A.Set(0, 0, 1)
	p.Q.Set(0, 0, 0)
	p.Gamma, p.Indefinite = 0.999, true
	return p
}

// withFreeInputs makes some of the inputs, or all, cost nothing.
func withFreeInputs(r *rand.Rand, p *dlqr.Problem) *dlqr.Problem {
	m := p.B.Cols
	p.R, p.N = mat.New(m, m), nil
	if rank := r.IntN(m); rank > 0 {
		p.R = fuzz.Semidefinite(r, m, rank)
	}
	if r.IntN(2) == 0 {
		p.Q = fuzz.Semidefinite(r, p.A.Rows, m)
	}
	return p
}

func withNoStateCost(p *dlqr.Problem) *dlqr.Problem {
	p.Q.Zero()
	p.N = nil
	p.A.Set(0, 0, 4)
	return p
}

// withWeakCoupling lets the later states barely feed the earlier ones, and not all cost.
func withWeakCoupling(r *rand.Rand, p *dlqr.Problem) *dlqr.Problem {
	p.Q, p.N = mat.New(p.A.Rows, p.A.Rows), nil
	for i := range p.A.Rows {
		p.Q.Set(i, i, float64(max(r.IntN(2), 1-i)))
		for j := range i {
			p.A.Row(j)[i] *= 1e-20
		}
	}
	return p
}

var regulatorFamilies = []struct {
	name string
	draw func(*rand.Rand) *dlqr.Problem
}{
	{"dense", smallRegulator},
	{"controller form", func(r *rand.Rand) *dlqr.Problem { return companionRegulator(r, 9, false) }},
	{"observer form", func(r *rand.Rand) *dlqr.Problem { return companionRegulator(r, 9, true) }},
	{"singular R", func(r *rand.Rand) *dlqr.Problem { return withFreeInputs(r, smallRegulator(r)) }},
	{"indefinite", func(r *rand.Rand) *dlqr.Problem { return lessPotential(r, smallRegulator(r)) }},
	{"constant state", func(r *rand.Rand) *dlqr.Problem { return withConstantState(smallRegulator(r)) }},
	{"no state cost", func(r *rand.Rand) *dlqr.Problem { return withNoStateCost(smallRegulator(r)) }},
	{"weak coupling", func(r *rand.Rand) *dlqr.Problem { return withWeakCoupling(r, smallRegulator(r)) }},
	{"continuous", func(r *rand.Rand) *dlqr.Problem { return inContinuousTime(smallRegulator(r)) }},
	{"continuous, indefinite", func(r *rand.Rand) *dlqr.Problem { return lessPotential(r, inContinuousTime(smallRegulator(r))) }},
	{"continuous, no state cost", func(r *rand.Rand) *dlqr.Problem { return inContinuousTime(withNoStateCost(smallRegulator(r))) }},
	{"continuous, weak coupling", func(r *rand.Rand) *dlqr.Problem { return inContinuousTime(withWeakCoupling(r, smallRegulator(r))) }},
	{"continuous, stiff", func(r *rand.Rand) *dlqr.Problem {
		p := inContinuousTime(smallRegulator(r))
		speeds, _ := randomUnits(r, p.A.Rows, 9)
		p.A, p.B = product(speeds, p.A), product(speeds, p.B)
		return p
	}},
	{"continuous, cheap or dear", func(r *rand.Rand) *dlqr.Problem {
		p := inContinuousTime(smallRegulator(r))
		p.R, p.N = scaled(p.R, math.Pow(10, 28*r.Float64()-14)), nil
		return p
	}},
}

// checkAgainstLongArithmetic solves p in units up to the given decades apart. It
// returns the error in p's own units, where no entry hides beside another.
func checkAgainstLongArithmetic(t *testing.T, name string, r *rand.Rand, p *dlqr.Problem, decades float64, steps int) float64 {
	t.Helper()
	s, inverse := randomUnits(r, p.A.Rows, decades)
	p = inCoordinates(p, s, inverse)
	k, cost, err := dlqr.LQR(p)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	wantK, wantCost := improvedRegulator(p, k, steps)
	if wantK == nil {
		t.Fatalf("%s: the gain does not stabilise", name)
	}
	miss := max(
		oracle.RelativeError(product(k, inverse), product(wantK, inverse)),
		oracle.RelativeError(product(inverse, cost, inverse), product(inverse, wantCost, inverse)),
	)
	if !(miss <= 1e-10) {
		t.Errorf("%s: the error is %.2g", name, miss)
	}
	return miss
}

func TestRiccatiAgainstLongArithmetic(t *testing.T) {
	for seed, family := range regulatorFamilies {
		r := fuzz.Rand(uint64(seed))
		var worst record
		for draw := range effort(50, 2) {
			name := fmt.Sprintf("%s, draw %d", family.name, draw)
			worst.note(checkAgainstLongArithmetic(t, name, r, family.draw(r), float64(14*(draw%2)), 1), name)
		}
		t.Logf("worst error %v", worst)
	}
}

// Here one rounding of A can change the gain's first digit, and twice the precision runs short.
func TestRiccatiSolvesCompanionFormsThatCancelOverFifteenDecades(t *testing.T) {
	r := fuzz.Rand(20)
	var worst record
	for draw := range effort(60, 2) {
		name := fmt.Sprint("draw ", draw)
		worst.note(checkAgainstLongArithmetic(t, name, r, companionRegulator(r, 15, draw%2 == 0), 0, 3), name)
	}
	t.Logf("worst error %v", worst)
}
