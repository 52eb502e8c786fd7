package riccati

import (
	"math"

	"example.com/mvlqr/mat"
)

// Where one input must move many unstable modes, P's eigenvalues span many decades, and
// in continuous time doubling loses the small ones. It is as accurate in any units, though,
// so it does far better in the basis of a rough P's eigenvectors, where P is nearly diagonal.

// regrade starts again in that basis, from the P that a failed start has left. It
// reports whether there is a new gain.
func (s *Solver) regrade() bool {
	into, back := s.into, s.back
	if !s.setEigenbasis(into, back) {
		return false
	}
	s.reduce()
	mat.Mul(s.x, s.a, back)
	mat.Mul(s.a, into, s.x)
	s.changeBasis(s.cost, back)
	// G is formed from its factors, as its own rounding would act as a further input.
	s.setReach()
	mat.MulABt(s.k, s.slope, into)
	s.slope.Transpose(s.B)
	mat.MulABt(s.slopeLo, s.slope, into)
	mat.MulAtBSym(s.g, s.slopeLo, s.k)
	if !s.toSteps() || !s.double() {
		return false
	}
	s.changeBasis(s.cost, into)
	return s.setGain()
}

// setEigenbasis finds z = into·x and x = back·z, in which P is diagonal.
func (s *Solver) setEigenbasis(into, back *mat.Dense) bool {
	size := s.size
	for i := range size {
		size[i] = math.Sqrt(diagonal(s.cost, i))
	}
	for i, own := range size {
		for j, other := range size {
			into.Set(i, j, s.cost.At(i, j)/own/other)
		}
	}
	if !into.IsFinite() || mat.SymEigen(s.seed, into, into, s.falling) != nil {
		return false
	}
	for i := range size {
		for j, v := range into.Row(i) {
			into.Set(i, j, v*size[j])
			back.Set(j, i, v/size[j])
		}
	}
	return true
}
