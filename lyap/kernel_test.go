package lyap

import (
	"math"
	"slices"
	"testing"

	"example.com/mvlqr/mat"
)

const guard = 12345.678

// guarded returns n values between guards, at the given offset from the usual
// alignment, and a function that reports whether the guards are intact.
func guarded(n, offset int) (inside []float64, intact func() bool) {
	const margin = 16
	memory := slices.Repeat([]float64{guard}, margin+offset+n+margin)
	before, inside, after := memory[:margin+offset], memory[margin+offset:][:n:n], memory[margin+offset+n:]
	return inside, func() bool {
		return !slices.ContainsFunc(slices.Concat(before, after), func(v float64) bool { return v != guard })
	}
}

// guardedRecords is [guarded] for records, which start as NaN.
func guardedRecords[T pair | polynomial](n, offset int) ([]T, func() bool) {
	memory, intact := guarded(mat.Measure(func(a *mat.Arena) { records[T](a, n) }), offset)
	list := records[T](mat.NewArena(memory), n)
	copy(memory, nans(len(memory)))
	return list, intact
}

// eachForm visits Schur forms of every small order and mix of blocks, at every alignment.
func eachForm(visit func(tr *Triangular, offset int)) {
	r := newRand()
	for n := 1; n <= 21; n++ {
		for _, pairs := range []float64{0, 0.5, 1} {
			for offset := range 4 {
				tr := NewTriangularIn(mat.NewArena(nans(TriangularMemory(n) + offset)[offset:]), n)
				tr.Factor(randomSchur(r, n, pairs))
				visit(tr, offset)
			}
		}
	}
}

// someClock returns each clock in turn, for a T of spectral radius near ½.
func someClock(i int) clock { return []clock{discrete(0.7), continuous(3)}[i%2] }

func TestSweepKernelMatchesItsTwin(t *testing.T) {
	r := newRand()
	eachForm(func(tr *Triangular, offset int) {
		n := tr.n
		table, err := tr.tableFor(someClock(offset))
		if err != nil {
			t.Fatal(err)
		}
		for range offset { // the kernel must hand these tiles over, and then go on
			blocks := len(tr.forms[cost].blocks)
			table.inverses[r.IntN(blocks*(blocks+1)/2)].one = math.NaN()
		}
		for eq := cost; eq <= covariance; eq++ {
			_, want := randomEquation(r, n)
			data, dataIntact := guarded(n*(n+1), offset)
			x := mat.Wrap(n, n+1, data).View(0, 0, n, n)
			for i := range n { // the lower triangle must not count
				copy(x.Row(i), nans(i))
				copy(x.Row(i)[i:], want.Row(i)[i:])
			}
			row, rowIntact := guardedRecords[pair](n, offset)
			w, wIntact := guardedRecords[pair](len(tr.w), offset)
			fast := sweep{form: &tr.forms[eq], table: table, eq: eq, x: viewOf(&x, eq), row: row, w: w}
			twin := sweep{form: &tr.forms[eq], table: table, eq: eq, x: viewOf(want, eq), row: tr.row, w: tr.w}
			fast.run()
			twin.runPortable()

			padded := true
			for i := range n {
				padded = padded && data[i*(n+1)+n] == guard
			}
			if distance(&x, want) > 1e-14 || distance(&x, transposed(&x)) != 0 || fast.poison != 0 || twin.poison != 0 {
				t.Errorf("n = %d, equation %d: off by %g", n, eq, distance(&x, want))
			}
			if !padded || !dataIntact() || !rowIntact() || !wIntact() {
				t.Errorf("n = %d, equation %d: a guard was overwritten", n, eq)
			}
		}
	})
}

func TestTableKernelMatchesItsTwin(t *testing.T) {
	eachForm(func(tr *Triangular, offset int) {
		blocks := tr.forms[cost].blocks
		count := len(blocks) * (len(blocks) + 1) / 2
		inverses, intact := guardedRecords[polynomial](count+tableSlack, offset)
		fast, twin := table{inverses: inverses}, &tr.tables[0]
		if fast.fill(blocks, someClock(offset), epsilon) != nil || twin.fillPortable(blocks, someClock(offset), epsilon) != nil || !intact() {
			t.Fatalf("n = %d: an error, or a guard was overwritten", tr.n)
		}
		for i, want := range twin.inverses[:count] {
			got := inverses[i]
			if gap := (polynomial{got.one - want.one, got.l - want.l, got.m - want.m, got.lm - want.lm}); !(gap.norm() <= 1e-14*want.norm()) {
				t.Errorf("n = %d, entry %d: %v, want %v", tr.n, i, got, want)
			}
		}
	})
}

// In whatever lane it falls, a system that is not plain must be left to the twin.
func TestTableKernelDeclinesHardSystems(t *testing.T) {
	hard := map[string]block{
		"nearly singular": {a: 1 - 1e-12},
		"huge":            {a: 1e30},
		"lopsided":        {a: 0.1, nu: 100, b: 1, c: -1e-5},
	}
	eachForm(func(tr *Triangular, offset int) {
		blocks := tr.forms[cost].blocks
		for name, h := range hard {
			for i := offset; i < len(blocks); i += 4 {
				d, saved := &blocks[i], blocks[i]
				d.a, d.nu, d.b, d.c = h.a, h.nu, h.b, h.c
				if fillPlain(tr.tables[0].inverses, blocks, discrete(1)) {
					t.Errorf("n = %d: a %s block at %d passed as plain", tr.n, name, i)
				}
				*d = saved
			}
		}
	})
}

// Whether a tile is solved by its inverse or by pivoting, the residual is small.
func TestLopsidedAndResonantBlocksAreSolvedStably(t *testing.T) {
	r, tr, solver := newRand(), NewTriangular(4), NewSolver(4)
	x, residual, pivoted := mat.New(4, 4), mat.New(4, 4), 0
	const trials = 5000
	for range trials {
		form, modulus := randomSchur(r, 4, 1), 1-math.Pow(10, -8*r.Float64())
		for i := 0; i < 4; i += 2 {
			sin, cos := math.Sincos(math.Pi * math.Pow(r.Float64(), 4))
			stretch := math.Pow(10, 4*r.NormFloat64()*r.Float64())
			block := form.View(i, i, 2, 2)
			block.SetScaled(modulus, mat.FromRows([][]float64{{cos, sin * stretch}, {-sin / stretch, cos}}))
		}
		_, c := randomEquation(r, 4)
		if tr.Factor(form); tr.Cost(x, c, 1) != nil {
			t.Fatalf("no solution for %v", form)
		}
		if slices.ContainsFunc(tr.tables[0].inverses[:3], func(k polynomial) bool { return math.IsNaN(k.one) }) {
			pivoted++
		}
		solver.f.Copy(form)
		op := operator{solver, cost, discrete(1)}
		if op.residual(residual, x, c); !(op.relative(residual, x, c) < 16*epsilon) {
			t.Errorf("a residual of %.3g ε for %v", op.relative(residual, x, c)/epsilon, form)
		}
	}
	if pivoted < trials/20 || pivoted > trials-trials/20 {
		t.Errorf("%d of %d were pivoted, so one way was hardly tested", pivoted, trials)
	}
}
