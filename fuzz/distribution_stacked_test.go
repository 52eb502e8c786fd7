package fuzz_test

import (
	"math"
	"math/cmplx"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// A stackedForm is a cost written in independent standard normal variables:
//
//	G = constant + Σ (λ_i z_i² + 2 b_i z_i).
//
// Its law needs no Lyapunov equation, recursion or bent contour.
type stackedForm struct {
	constant  float64
	lambda, b []float64
}

// stack follows x[t] and u[t] as linear functions of (z, 1), adds up the matrix
// of their cost until γᵗ is 1e-13, and diagonalises it. The loop must be stable.
func stack(t *testing.T, p *dlqr.Problem, k *mat.Dense) stackedForm {
	n, steps := p.A.Rows, int(math.Log(1e-13)/math.Log(p.Gamma))
	size := n * steps
	x, form := mat.New(n, size+1), mat.New(size+1, size+1)
	inject := func(step int, covariance *mat.Dense, mean []float64) {
		if covariance != nil {
			block := x.View(0, n*step, n, n)
			mat.CholeskySemidefinite(&block, covariance)
		}
		for i, v := range mean {
			x.Row(i)[size] += v
		}
	}
	start, _ := p.Start.(dlqr.GaussianStart)
	noise, _ := p.Noise.(dlqr.Biased)
	inject(0, start.Covariance, p.X0)
	for step := range steps {
		u, discount := product(k, x), math.Pow(p.Gamma, float64(step))
		mat.AddMulAtB(form, discount, x, product(p.Q, x))
		mat.AddMulAtB(form, discount, u, product(p.R, u))
		if p.N != nil {
			mat.AddMulAtB(form, 2*discount, x, product(p.N, u))
		}
		if step+1 < steps {
			x = product(p.A, x)
			mat.AddMul(x, 1, p.B, u)
			inject(step+1, p.Sigma, noise.Mean)
		}
	}
	form.Symmetrize()
	quadratic, linear := form.View(0, 0, size, size), form.View(0, size, size, 1)
	lambda, vectors := make([]float64, size), mat.New(size, size)
	if err := mat.SymEigen(lambda, vectors, &quadratic, make([]float64, size)); err != nil {
		t.Fatal(err)
	}
	return stackedForm{form.At(size, size), lambda, product(vectors, &linear).Data}
}

// cumulant returns κ_j = 2ʲ⁻¹ (j−1)! Σ (λʲ + j b² λʲ⁻²), or for j = 1 the mean.
func (f stackedForm) cumulant(j int) (sum float64) {
	order := float64(j)
	for i, lambda := range f.lambda {
		if sum += math.Pow(lambda, order); j > 1 {
			sum += order * f.b[i] * f.b[i] * math.Pow(lambda, order-2)
		}
	}
	if j == 1 {
		return f.constant + sum
	}
	return math.Ldexp(math.Gamma(order)*sum, j-1)
}

// limit returns the first singularity of ψ. The eigenvalues ascend.
func (f stackedForm) limit() float64 { return 0.5 / f.lambda[len(f.lambda)-1] }

// psi returns log E exp(sG).
func (f stackedForm) psi(s complex128) complex128 {
	sum := s * complex(f.constant, 0)
	for i, lambda := range f.lambda {
		if lambda != 0 || f.b[i] != 0 {
			pivot := 1 - 2*s*complex(lambda, 0)
			sum += 2*s*s*complex(f.b[i]*f.b[i], 0)/pivot - cmplx.Log(pivot)/2
		}
	}
	return sum
}

// invert returns the density, P(G > y) and E max(G − y, 0) at each y, by the
// trapezoidal rule along a vertical line. With a step of a fifth of the distance
// to the nearest singularity, it errs by about exp(−10π).
func (f stackedForm) invert(ys []float64) [][3]float64 {
	c := min(f.limit()/2, 1/math.Sqrt(f.cumulant(2)))
	step, peak := c/5, real(f.psi(complex(c, 0)))
	integrals := make([][3]float64, len(ys))
	for s, weight := complex(c, 0), step/(2*math.Pi); ; s, weight = s+complex(0, step), step/math.Pi {
		psi := f.psi(s)
		if real(psi) < peak-28 {
			return integrals
		}
		for i, y := range ys {
			term := cmplx.Exp(psi - s*complex(y, 0))
			for power := range integrals[i] {
				integrals[i][power] += weight * real(term)
				term /= s
			}
		}
	}
}
