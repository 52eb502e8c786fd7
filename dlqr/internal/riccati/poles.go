package riccati

import (
	"math"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// factorLoop factors A + B K, in the units in which P and the residual have
// diagonals near 1. If the loop is stable, it records the slowest pole.
func (s *Solver) factorLoop(residual *mat.Dense) bool {
	for i := range s.seed {
		s.seed[i] = seedOf(residual, i, s.rate*diagonal(s.cost, i))
	}
	s.closeLoop()
	rate := s.clock.pace(s.rescale(s.a))
	if !s.form.factor(s.a) {
		return false
	}
	least, slowest := math.Inf(1), 0i
	for i := range s.seed {
		inside, nearest := s.clock.clearance(scaled(schur.Eigenvalue(s.form.t, i), s.scale) - complex(s.shift, 0))
		if !(inside/rate > epsilon/4) { // any less is lost beside the fastest pole
			return false
		}
		if inside < least {
			least, slowest = inside, nearest
		}
	}
	s.margin, s.slowest = least/rate, slowest
	return true
}
