package search

import (
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// An Exponential is the LEQG objective for θ = 4α, to take the place of J. To first order in
// θ it is J, whose curvature therefore serves.
type Exponential struct {
	Theta float64
	Forms int // the Schur forms that it has computed

	leqg  *dlqr.LEQG
	k     *mat.Dense // in the user's coordinates, as are the rest
	value float64
	slope *mat.Dense // the gradient

	evaluated, differentiated bool
	near, part                *mat.Dense // scratch
}

// NewExponential returns the objective of p, or the error of [dlqr.NewLEQG].
func NewExponential(p *dlqr.Problem) (*Exponential, error) {
	leqg, err := dlqr.NewLEQG(p)
	if err != nil {
		return nil, err
	}
	gain := func() *mat.Dense { return mat.New(p.GainSize()) }
	return &Exponential{leqg: leqg, k: gain(), slope: gain(), near: gain(), part: gain()}, nil
}

// At returns the objective of any gain and θ.
func (e *Exponential) At(k *mat.Dense, theta float64) (float64, error) {
	e.Forms++
	e.evaluated = false
	return e.leqg.Evaluate(k, theta)
}

func (e *Exponential) moveTo(l *dlqr.Landscape, k *mat.Dense) {
	l.ToUser(e.k, k)
	e.evaluated, e.differentiated = false, false
}

func (e *Exponential) evaluate() (_ float64, err error) {
	if !e.evaluated {
		e.value, err = e.At(e.k, e.Theta)
		e.evaluated, e.differentiated = err == nil, false
	}
	return e.value, err
}

func (e *Exponential) gradient(dst *mat.Dense, l *dlqr.Landscape, mu float64) error {
	if !e.differentiated {
		if err := e.leqg.Gradient(e.slope); err != nil {
			return err
		}
		e.differentiated = true
	}
	err := l.Gradient(dst, 0, mu)
	l.GradientFromUser(e.part, e.slope)
	dst.AddScaled(1, e.part)
	return err
}

// hessianProduct differences the gradient, over a step whose second-order change in J is some
// ε of J. Where there is no such difference, the Hessian of J stands in.
func (e *Exponential) hessianProduct(dst, d *mat.Dense, l *dlqr.Landscape, mu float64) error {
	if err := l.HessianProduct(e.part, d, 1, 0); err != nil {
		return err
	}
	step := math.Sqrt(0x1p-52 * e.value / math.Abs(mat.Dot(d, e.part)))
	l.ToUser(e.near, d)
	e.near.Scale(step)
	e.near.AddScaled(1, e.k)
	e.Forms++
	if _, err := e.leqg.Evaluate(e.near, e.Theta); err == nil && step > 0 && e.leqg.Gradient(e.near) == nil {
		e.near.AddScaled(-1, e.slope)
		l.GradientFromUser(e.part, e.near)
		e.part.Scale(1 / step)
	}
	err := l.HessianProduct(dst, d, 0, mu)
	dst.AddScaled(1, e.part)
	return err
}
