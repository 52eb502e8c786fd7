package dlqr

import (
	"math"

	"example.com/mvlqr/mat"
)

var (
	errSampleShape      = &mat.Error{Kind: mat.ErrShape, Text: "to be sampled, A must be square and B must have as many rows"}
	errSampleANotFinite = &mat.Error{Kind: mat.ErrNotFinite, Text: "A holds a NaN or an infinity"}
	errSampleBNotFinite = &mat.Error{Kind: mat.ErrNotFinite, Text: "B holds a NaN or an infinity"}
	errSampleInterval   = &mat.Error{Kind: mat.ErrRange, Text: "dt must be a positive, finite number"}
	errSampleOverflow   = &mat.Error{Kind: mat.ErrOverflow, Text: "the sampled plant overflows: dt is too long for A and B"}
)

// Sample returns the discrete plant of ẋ = A x + B u, when u is held constant
// over each interval dt. B may have no columns.
//
//	exp([A B; 0 0]·dt) = [Ad Bd; 0 I]
func Sample(a, b *mat.Dense, dt float64) (ad, bd *mat.Dense, err error) {
	switch {
	case a == nil || b == nil || a.Rows != a.Cols || b.Rows != a.Rows:
		return nil, nil, errSampleShape
	case !a.IsFinite():
		return nil, nil, errSampleANotFinite
	case !b.IsFinite():
		return nil, nil, errSampleBNotFinite
	case !(dt > 0) || math.IsInf(dt, 1):
		return nil, nil, errSampleInterval
	}
	// Bd is linear in B, so B enters at unit size: the inputs' units then have no
	// say in how often the exponential is squared.
	n, m, size := b.Rows, b.Cols, b.Norm1()
	joint := mat.New(n+m, n+m)
	left, right := joint.View(0, 0, n, n), joint.View(0, n, n, m)
	left.SetScaled(dt, a)
	size = max(size, 0x1p-1000)
	right.SetScaled(1/size, b)
	if joint, err = mat.Exp(joint); err != nil {
		return nil, nil, errSampleOverflow
	}
	left, right = joint.View(0, 0, n, n), joint.View(0, n, n, m)
	ad, bd = left.Clone(), right.Clone()
	if bd.Scale(size * dt); !bd.IsFinite() {
		return nil, nil, errSampleOverflow
	}
	return ad, bd, nil
}
