package schur

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

// Halley's method cubes the error. A mistake in it would cost only time, so no
// test of results would show one.
func TestRefinedShiftIsNearerAnEigenvalue(t *testing.T) {
	h := hessenberg(rand.New(rand.NewPCG(1, 2)), refineSize)
	_, form, err := Decompose(h)
	if err != nil {
		t.Fatal(err)
	}
	p := newPair(nil, refineFrom)
	p.setOrder(refineSize)
	p.load(h, 1)
	for i := range refineSize {
		want := Eigenvalue(form, i)
		re, im := real(want)+1e-3, math.Abs(imag(want))
		m := p.refine(block{re, -im, im, re}, refineSize-1, 1)
		if miss := cmplx.Abs(complex(m.a-real(want), math.Abs(m.c)-im)); !(miss < 1e-8) {
			t.Errorf("from 1e-3 away, the shift misses %v by %g", want, miss)
		}
	}
}
