package analysis

import (
	"errors"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/internal/twice"
	"example.com/mvlqr/mat"
)

// A rotation is a change of basis, ξ = Into·z and z = Back·ξ, to the Schur basis of
// each ill-conditioned block. The entries of a companion form cancel, so that rounding
// any product with it does harm. The rotated loop's are graded, and that does none.
type rotation struct {
	into *mat.Dense
	back mat.Twice
}

// newRotation takes a matrix U that is orthogonal but for rounding.
func newRotation(u *mat.Dense) rotation {
	uT := transposed(u)
	gap := widened(mat.Identity(u.Rows))
	gap.AddMul(uT, scaled(-1, u))
	return rotation{u, mat.Twice{Hi: uT, Lo: product(gap.Hi, uT)}} // U⁻¹ = Uᵀ + (I − UᵀU) Uᵀ
}

func (r rotation) loop(f mat.Twice) *mat.Dense {
	return twiceProduct(r.back, twiceProduct(f, twice.Of(r.into))).Hi
}

// rows rotates each row of a, as a value of ξ.
func (r rotation) rows(a *mat.Dense) *mat.Dense {
	return transposed(twiceProduct(r.back, twice.Of(transposed(a))).Hi)
}

// covariance rotates that of ξ.
func (r rotation) covariance(m mat.Twice) *mat.Dense {
	half := twiceProduct(r.back, m)
	twice.Transpose(half)
	return twiceProduct(r.back, half).Hi
}

var errNotGaussian = &mat.Error{Kind: errors.ErrUnsupported, Text: "only a loop with Gaussian noise can be rotated"}

// Rotated returns a problem whose cost under the gain 0 is the loop's, in coordinates that
// suit float64. It serves [dlqr.Distribution] where the loop's own do not, as with a narrow
// filter in companion form. It is nil where they do. The noise must be Gaussian, and the
// start known or Gaussian.
func (l *Loop) Rotated() (*dlqr.Problem, error) {
	p := l.problem
	switch err := p.Validate(); {
	case err == nil && centredLaw(p.Noise) != nil:
		return nil, errNotGaussian
	case err != nil || l.turn == nil:
		return nil, err
	}
	start, err := l.startRows()
	if err != nil {
		return nil, err
	}
	r, noise := newRotation(l.turn), l.noise()
	signals, weights := l.cost()
	start = r.rows(start)
	rotated := &dlqr.Problem{
		A: r.loop(l.f), B: mat.New(l.size(), 1), R: mat.Identity(1),
		Q: congruence(twiceProduct(twice.Of(signals), twice.Of(r.into)), twice.Of(weights)).Hi,
		W: r.covariance(exactCovariance(noise.sources)), X0: start.Row(0), Gamma: p.Gamma, Indefinite: p.Indefinite,
	}
	if l.continuous {
		rotated.Time = p.Time
	}
	rotated.Q.Symmetrize()
	rotated.W.Symmetrize()
	if mean := r.rows(noise.mean); mean.NormMax() > 0 {
		rotated.Noise = dlqr.Biased{Mean: mean.Data}
	}
	if spread := start.View(1, 0, start.Rows-1, l.size()); spread.Rows > 0 {
		rotated.Start = dlqr.GaussianStart{Covariance: gram(&spread)}
	}
	return rotated, nil
}
