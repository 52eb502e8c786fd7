package riccati

import (
	"math/cmplx"

	"example.com/mvlqr/mat"
)

// The cost of a gain K, with F = A + B K, is the P that leaves no residual
//
//	E = Q_K + drift,    drift = γFᵀP F − P,    or in continuous time FᵀP + P F − βP,
//
// and the best gain for a P leaves no slope
//
//	Z = R K + Nᵀ + BᵀM,    M = γP F,    or P.

// pace returns the unit of rate for a plant whose own is given. Steps set theirs to 1.
func (s *Solver) pace(rate float64) float64 {
	if s.continuous {
		return max(rate, s.Discount/2)
	}
	return 1
}

// clearance returns how far inside the boundary a folded eigenvalue lies, and the
// boundary's nearest point. The boundary is the unit circle, or the imaginary axis.
func (s *Solver) clearance(eigenvalue complex128) (inside float64, nearest complex128) {
	if s.continuous {
		return -real(eigenvalue), complex(0, imag(eigenvalue))
	}
	modulus := cmplx.Abs(eigenvalue)
	return 1 - modulus, scaled(eigenvalue, 1/modulus)
}

// addCurvature adds to s.weight what turns R into the slope's derivative in K.
func (s *Solver) addCurvature() {
	if !s.continuous {
		mat.MulAtB(s.slopeLo, s.B, s.cost)
		mat.AddMul(s.weight, s.gamma, s.slopeLo, s.B)
	}
}

// addSlope adds to s.slope the BᵀM that has x for P, and f for F.
func (s *Solver) addSlope(x, f *mat.Dense) {
	if mat.MulAtB(s.slopeLo, s.B, x); s.continuous {
		s.slope.AddScaled(1, s.slopeLo)
	} else {
		mat.AddMul(s.slope, s.gamma, s.slopeLo, f)
	}
}

// setDrift sets s.y to the drift, from F in s.a and P F in s.x.
func (s *Solver) setDrift() {
	if s.continuous {
		s.y.Transpose(s.x)
		s.y.AddScaled(1, s.x)
		s.y.AddScaled(-s.Discount, s.cost)
		return
	}
	mat.MulAtBSym(s.y, s.a, s.x)
	s.y.Scale(s.gamma)
	s.y.AddScaled(-1, s.cost)
}
