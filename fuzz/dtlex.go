package fuzz

import (
	"fmt"
	"math"

	"example.com/mvlqr/mat"
)

// An Equation is X − FᵀX F = C with its solution. Rounding F and C has moved
// the true solution away from X by about ε times the condition number.
type Equation struct {
	Name    string
	F, C, X *mat.Dense
}

// DTLEX returns equations from the four families of the DTLEX collection
// (Kressner, Mehrmann and Penzl, SLICOT Working Note 1999-7): each family at
// its default parameters, and at easier and harder ones. Generalised equations
// are in standard form. Family 4.3 has an unstable F and an indefinite C.
func DTLEX() []Equation {
	return []Equation{
		crowded(5, 1.2, 1.1), crowded(10, 1.5, 1.5), crowded(20, 1.5, 1.3),
		jordanBlock(5, 0.3, 1.1), jordanBlock(10, -0.5, 1.5), jordanBlock(6, 0.9, 2),
		nearlySingular(4, 2), nearlySingular(10, 10), nearlySingular(10, 25),
		nearCircle(2, 1.5), nearCircle(10, 1.5), nearCircle(10, 4),
	}
}

// crowded is family 4.1: real eigenvalues that crowd towards 1.
func crowded(n int, r, s float64) Equation {
	d := mat.New(n, n)
	for i := range n {
		power := math.Pow(r, float64(i))
		d.Set(i, i, (power-1)/(power+1))
	}
	name := fmt.Sprintf("4.1(n=%d,r=%g,s=%g)", n, r, s)
	return Equation{name, d, corner(n), corner(n)}.inBasis(stretchedBasis(n, s))
}

// jordanBlock is family 4.2. Entry (i, j) of its equation involves only the
// entries of X to the left and above.
func jordanBlock(n int, lambda, s float64) Equation {
	c, padded := corner(n), mat.New(n+1, n+1)
	for i := range n {
		for j := range n {
			known := c.At(i, j) + lambda*(padded.At(i, j+1)+padded.At(i+1, j)) + padded.At(i, j)
			padded.Set(i+1, j+1, known/(1-lambda*lambda))
		}
	}
	x := padded.View(1, 1, n, n)
	name := fmt.Sprintf("4.2(n=%d,lambda=%g,s=%g)", n, lambda, s)
	return Equation{name, jordan(n, lambda), c, &x}.inBasis(stretchedBasis(n, s))
}

// nearlySingular is family 4.3: F = A E⁻¹ has an eigenvalue that tends to 1 as
// t grows, and X is all ones.
func nearlySingular(n int, t float64) Equation {
	u := math.Exp2(-t)
	a, inverse := mat.New(n, n), mat.Identity(n)
	for i := range n {
		a.Set(i, i, float64(i+1)+u)
		for j := range i {
			a.Set(j, i, 1)
			inverse.Set(i, j, -u*math.Pow(1-u, float64(i-j-1)))
		}
	}
	f, x := product(a, inverse), tabulate(n, n, func(_, _ int) float64 { return 1 })
	c := x.Clone()
	c.AddScaled(-1, congruent(x, f))
	return Equation{fmt.Sprintf("4.3(n=%d,t=%g)", n, t), f, c, x}
}

// nearCircle is family 4.4: F = V D V⁻¹, where D has q blocks of order 3 whose
// eigenvalues have modulus 1 − t⁻ᵏ.
func nearCircle(q int, t float64) Equation {
	n := 3 * q
	h := tabulate(1, n, func(_, _ int) float64 { return -1 })
	h.Set(0, n-1, float64(n))
	d, moduli := mat.New(n, n), make([]float64, n)
	for k := range q {
		p := 1 - math.Pow(t, -float64(k+1))
		c := -p / math.Sqrt2
		block := d.View(3*k, 3*k, 3, 3)
		block.Copy(mat.FromRows([][]float64{{p, 0, 0}, {0, c, c}, {0, -c, c}}))
		copy(moduli[3*k:], []float64{p, p, p})
	}
	// Each block is its modulus times a rotation of order 8, so the series for
	// X is its first 8 terms, each entry times a geometric sum.
	c := product(transposed(h), h)
	period, term := mat.New(n, n), c
	for range 8 {
		period.AddScaled(1, term)
		term = congruent(term, d)
	}
	x := tabulate(n, n, func(i, j int) float64 { return period.At(i, j) / (1 - math.Pow(moduli[i]*moduli[j], 8)) })

	v, inverse := mat.New(n, n), mat.New(n, n)
	for i := range n {
		for j := range i + 1 {
			v.Set(i, n-1-j, 1)
		}
		inverse.Set(n-1-i, i, 1)
		if i > 0 {
			inverse.Set(n-1-i, i-1, -1)
		}
	}
	return Equation{fmt.Sprintf("4.4(q=%d,t=%g)", q, t), d, c, x}.inBasis(v, inverse)
}

// inBasis returns the equivalent equation for T F T⁻¹.
func (e Equation) inBasis(t, inverse *mat.Dense) Equation {
	return Equation{e.Name, product(t, e.F, inverse), congruent(e.C, inverse), congruent(e.X, inverse)}
}

// stretchedBasis returns T = H₂ diag(1, s, …, sⁿ⁻¹) H₁ and its inverse. H₁ and
// H₂ reflect along (1, 1, …) and (−1, 1, …).
func stretchedBasis(n int, s float64) (t, inverse *mat.Dense) {
	ones, signs := make([]float64, n), make([]float64, n)
	stretch, shrink := mat.New(n, n), mat.New(n, n)
	for i := range n {
		ones[i], signs[i] = 1, float64(2*(i%2)-1)
		stretch.Set(i, i, math.Pow(s, float64(i)))
		shrink.Set(i, i, math.Pow(s, -float64(i)))
	}
	h1, h2 := mat.Identity(n), mat.Identity(n)
	reflectRows(h1, ones)
	reflectRows(h2, signs)
	return product(h2, stretch, h1), product(h1, shrink, h2)
}

// corner returns e₁e₁ᵀ.
func corner(n int) *mat.Dense {
	c := mat.New(n, n)
	c.Set(0, 0, 1)
	return c
}

// congruent returns TᵀX T, exactly symmetric.
func congruent(x, t *mat.Dense) *mat.Dense {
	y := product(transposed(t), x, t)
	y.Symmetrize()
	return y
}
