package schur

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/mvlqr/mat"
)

func isStable(z complex128) bool { return real(z) < 0 }

func TestReorderKeepsTheOrderOfBothGroups(t *testing.T) {
	form := mat.FromRows([][]float64{
		{3, 1, 2, 3, 4, 5, 6},
		{0, 1, 4, 1, 2, 3, 4},
		{0, -1, 1, 5, 6, 7, 8},
		{0, 0, 0, -2, 9, 1, 2},
		{0, 0, 0, -1, -2, 3, 4},
		{0, 0, 0, 0, 0, 2, 5},
		{0, 0, 0, 0, 0, 0, -1},
	})
	work := mat.New(7, 7)
	allocations := testing.AllocsPerRun(1, func() {
		work.Copy(form)
		if count, err := Reorder(nil, work, isStable); count != 3 || err != nil {
			t.Fatalf("%d moved: %v", count, err)
		}
	})
	for i, want := range []complex128{-2 + 3i, -2 - 3i, -1, 3, 1 + 2i, 1 - 2i, 2} {
		if miss := Eigenvalue(work, i) - want; math.Hypot(real(miss), imag(miss)) > 1e-13 || imag(want) == 0 && miss != 0 {
			t.Errorf("eigenvalue %d is %v, want %v", i, Eigenvalue(work, i), want)
		}
	}
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestReorderRefusesWhatIsNoSchurForm(t *testing.T) {
	for name, c := range map[string]struct {
		t    [][]float64
		want mat.Kind
	}{
		"NaN":            {[][]float64{{1, math.NaN()}, {0, -1}}, mat.ErrNotFinite},
		"real block":     {[][]float64{{1, 1}, {1, 1}}, mat.ErrShape},
		"unequal block":  {[][]float64{{1, 1}, {-1, 2}}, mat.ErrShape},
		"chained blocks": {[][]float64{{1, 1, 0}, {-1, 1, 1}, {0, -1, 1}}, mat.ErrShape},
		"corner":         {[][]float64{{1, 1, 0}, {0, 1, 1}, {1, 0, -1}}, mat.ErrShape},
		"overflow":       {[][]float64{{1, 1.7e308, 1.7e308}, {0, 1, 2}, {0, 0, -1}}, mat.ErrOverflow},
	} {
		if _, err := Reorder(mat.Identity(len(c.t)), mat.FromRows(c.t), isStable); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

// Lopsided pairs that are close together have a nearly singular Sylvester equation.
func TestReorderRefusesAnUnstableSwapAndChangesNothing(t *testing.T) {
	r, refused := rand.New(rand.NewPCG(2, 4)), 0
	some := func() float64 { return math.Pow(10, -20*r.Float64()) }
	x := func() float64 { return r.NormFloat64() * some() }
	for range 10000 {
		a := some()
		form := mat.FromRows([][]float64{
			{a, some(), x(), x()}, {-some(), a, x(), x()}, {0, 0, -a, some()}, {0, 0, -some(), -a},
		})
		u, moved := mat.Identity(4), form.Clone()
		count, err := Reorder(u, moved, isStable)
		if err != nil {
			if refused++; !errors.Is(err, mat.ErrSingular) || count != 0 || !slices.Equal(moved.Data, form.Data) {
				t.Fatalf("%d moved, with %v, to\n%v", count, err, moved)
			}
		}
		miss := mat.New(4, 4)
		mat.Mul(miss, form, u)
		if mat.AddMul(miss, -1, u, moved); miss.NormFrobenius() > 20*epsilon*form.NormFrobenius() {
			t.Fatalf("the swap is not stable for\n%v", form)
		}
	}
	if t.Logf("%d refused", refused); refused == 0 {
		t.Error("no swap was refused")
	}
}

func TestMixingKernelsMatchTheirTwin(t *testing.T) {
	const stride = 15
	r := rand.New(rand.NewPCG(4, 4))
	for count := range stride - 1 {
		var d patch
		start := make([]float64, stride*stride)
		for i := range start {
			start[i], d[i%16] = float64(r.IntN(99)), float64(r.IntN(99)) // whole numbers, so that sums are exact
		}
		got, want := slices.Clone(start), slices.Clone(start)
		d.mixRows(got[1:], stride, count, 4)
		d.mixPortable(want[1:], count, 1, 4, stride)
		d.mixColumns(got[1:], stride, count, 4)
		d.mixPortable(want[1:], count, stride, 4, 1)
		if !slices.Equal(got, want) {
			t.Errorf("%d vectors differ", count)
		}
	}
}
