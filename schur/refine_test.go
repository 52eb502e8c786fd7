package schur

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

// A mistake in refine would cost only time, so no test of results would show one.
func TestRefinedShiftsAreEigenvalues(t *testing.T) {
	const n = firstRefined
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 40 {
		h := hessenberg(r, n)
		_, form, err := Decompose(h)
		if err != nil {
			t.Fatal(err)
		}
		var p pair
		p.init(nil, refineFrom)
		p.setOrder(n)
		p.load(h)
		p.vector = p.vector && trial%2 == 0
		first := 0
		if form.At(2, 1) != 0 {
			first = 1
		}
		a, b := Eigenvalue(form, first), Eigenvalue(form, first+1) // a complex pair, or two real ones
		q := factor{real(a+b)/2 + 1e-2, real((a-b)*(a-b))/4 - 1e-2}
		p.refine(&q, 0, n-1)
		mu := a - complex(q.centre, 0)
		if miss := cmplx.Abs(mu*mu - complex(q.spread, 0)); !(miss < 1e-12) {
			t.Errorf("from 0.01 away, the factor is %g at the eigenvalue %v", miss, a)
		}
	}
}

func TestCharacteristicMatchesItsTwin(t *testing.T) {
	const n = mostRefined + 3
	var p pair
	p.init(nil, n)
	p.load(hessenberg(rand.New(rand.NewPCG(1, 2)), n))
	for size := 1; size <= mostRefined; size++ {
		q := factor{3, float64(size%3 - 1)}
		got, want := p.characteristic(q, n-2, size), p.characteristicPortable(q, n-2, size)
		miss := math.Hypot(math.Hypot(got.a0-want.a0, got.b0-want.b0), math.Hypot(got.a1-want.a1, got.b1-want.b1))
		if !(miss <= 1e-12*math.Hypot(math.Hypot(want.a0, want.b0), math.Hypot(want.a1, want.b1))) {
			t.Errorf("size %d: got %v, want %v", size, got, want)
		}
	}
}
