package loop

import (
	"math"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// A factoriser makes frames of the head's size.
type factoriser struct {
	ruler
	balancer *schur.Balancer
	schur    *schur.Solver
	forms    int // how many it has made
}

func (fz *factoriser) init(arena *mat.Arena, n int) {
	fz.weights, fz.seeds, fz.reach = arena.Vector(n), arena.Vector(n), arena.Vector(n)
	fz.balancer, fz.schur = schur.NewBalancerIn(arena, n), schur.NewSolverIn(arena, n)
}

// toPace divides F by the clock's pace, and returns that.
func toPace(f *mat.Dense, clock *clock, r *Rates) (pace float64) {
	if pace = clock.pace(f, r); pace != 1 {
		f.Scale(1 / pace)
	}
	return pace
}

// factor sets dst to a frame of pace·F in the ruler's units, and spoils F. The
// balancer orders the states so that those which do not interact are never mixed.
func (fz *factoriser) factor(dst *Frame, f *mat.Dense, pace float64) error {
	fz.forms++
	for i, weight := range fz.weights {
		row := f.Row(i)
		for j, v := range row {
			row[j] = v * (weight / fz.weights[j])
		}
	}
	u := dst.Basis
	plain := !fz.balancer.Reorder(dst.T, f) && len(fz.weights) == 0
	if !plain {
		u = f
	}
	if err := fz.schur.Decompose(u, dst.T, dst.T); err != nil {
		return err
	}
	if pace != 1 {
		dst.T.Scale(pace)
	}
	if dst.Orthogonal, dst.LogDet = true, 0; plain {
		dst.Dual.Copy(u)
	} else {
		fz.unscale(dst, u)
	}
	return nil
}

// unscale sets Basis = D S U and Dual = D⁻¹S U, for the units D and the balancer's permutation S.
func (fz *factoriser) unscale(dst *Frame, u *mat.Dense) {
	exponents := 0
	for i := range u.Rows {
		row, scale := fz.balancer.Column(i)
		if len(fz.weights) > 0 {
			scale = 1 / fz.weights[row]
		}
		basis, dual, reciprocal := dst.Basis.Row(row), dst.Dual.Row(row), 1/scale
		for j, v := range u.Row(i) {
			basis[j], dual[j] = v*scale, v*reciprocal
		}
		_, exponent := math.Frexp(scale)
		exponents += exponent - 1
		dst.Orthogonal = dst.Orthogonal && scale == 1
	}
	dst.LogDet = math.Ln2 * float64(exponents)
}
