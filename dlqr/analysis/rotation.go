package analysis

import (
	"cmp"
	"errors"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// A rotation is a change of basis, ξ = Into·z and z = Back·ξ, to the Schur basis of
// each ill-conditioned block. The entries of a companion form cancel, so that rounding
// any product with it does harm. The rotated loop's are graded, and that does none.
type rotation struct {
	into, back mat.Twice
}

// newRotation takes a matrix U that is orthogonal but for rounding.
func newRotation(u *mat.Dense) rotation {
	uT := transposed(u)
	gap := twice(mat.Identity(u.Rows))
	gap.AddMul(uT, scaled(-1, u))
	return rotation{twice(u), mat.Twice{Hi: uT, Lo: product(gap.Hi, uT)}} // U⁻¹ = Uᵀ + (I − UᵀU) Uᵀ
}

func (r rotation) loop(f mat.Twice) *mat.Dense {
	return twiceProduct(r.back, twiceProduct(f, r.into)).Hi
}

// rows rotates each row of a, as a value of ξ.
func (r rotation) rows(a *mat.Dense) *mat.Dense {
	return twiceProduct(twice(a), twiceTransposed(r.back)).Hi
}

// Rotated returns a problem whose cost under the gain 0 is the loop's, in coordinates that
// suit float64. It serves [dlqr.Distribution] where the loop's own do not, as with a narrow
// filter in companion form. It is nil where they do. The noise must be Gaussian, and the
// start known or Gaussian.
func (l *Loop) Rotated() (*dlqr.Problem, error) {
	p := l.problem
	if err := cmp.Or(p.Validate(), checkGaussian(p.Noise)); err != nil || l.turn == nil {
		return nil, err
	}
	start, err := startRows(&l.system, p)
	if err != nil {
		return nil, err
	}
	bias, covariance, err := p.NoiseMoments()
	if err != nil {
		return nil, err
	}
	r, size := newRotation(l.turn), l.size()
	inlet := twiceProduct(r.back, twice(l.inlet))
	noise := congruence(inlet, twice(covariance))
	if _, v := p.Sensors(); l.filterGain != nil {
		addTwice(noise, 1, congruence(twiceProduct(r.back, twice(l.sensorInlet)), twice(v)))
	}
	signals := twiceProduct(twice(stack(l.states, l.inputs)), r.into)
	start = r.rows(start)
	rotated := &dlqr.Problem{
		A: r.loop(l.f), B: mat.New(size, 1), Q: congruence(twiceTransposed(signals), twice(jointWeights(p))).Hi, R: mat.Identity(1),
		W: noise.Hi, X0: start.Row(0), Gamma: p.Gamma, Time: p.Time, Indefinite: p.Indefinite,
	}
	rotated.Q.Symmetrize()
	rotated.W.Symmetrize()
	if mean := twiceProduct(inlet, twice(mat.Wrap(len(bias), 1, bias))).Hi; mean.NormMax() > 0 {
		rotated.Noise = dlqr.Biased{Mean: mean.Data}
	}
	if spread := start.View(1, 0, start.Rows-1, size); spread.Rows > 0 {
		rotated.Start = dlqr.GaussianStart{Covariance: gram(&spread)}
	}
	return rotated, nil
}

var errNotGaussian = &mat.Error{Kind: errors.ErrUnsupported, Text: "only a loop with Gaussian noise can be rotated"}

func checkGaussian(noise dlqr.Noise) error {
	switch noise := noise.(type) {
	case nil, dlqr.Gaussian, *dlqr.Gaussian:
		return nil
	case dlqr.Biased:
		return checkGaussian(noise.Noise)
	case *dlqr.Biased:
		return checkGaussian(noise.Noise)
	}
	return errNotGaussian
}

// jointWeights returns [Q N; Nᵀ R].
func jointWeights(p *dlqr.Problem) *mat.Dense {
	n, m := p.B.Rows, p.B.Cols
	joint := mat.New(n+m, n+m)
	place(joint, 0, 0, p.Q)
	place(joint, n, n, p.R)
	if p.N != nil {
		place(joint, 0, n, p.N)
		place(joint, n, 0, transposed(p.N))
	}
	return joint
}
