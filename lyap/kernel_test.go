package lyap

import (
	"errors"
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

// guardedPairs is [guarded] for pairs, which start with the given value.
func guardedPairs(n, offset int, value float64) ([]pair, func() bool) {
	memory, intact := guarded(2*n, offset)
	list := take[pair](mat.NewArena(memory), float64(n))
	for i := range memory {
		memory[i] = value
	}
	return list, intact
}

// eachSystem visits the blocks A and B of each entry of a table.
func eachSystem(blocks []block, visit func(a, b *block)) {
	for j := range blocks {
		for i := range j + 1 {
			visit(&blocks[i], &blocks[j])
		}
	}
}

// eachForm visits Schur forms of every small order, one that takes several
// calls of the kernel, and every mix of blocks, at every alignment.
func eachForm(visit func(tr *Triangular, offset int)) {
	r := newRand()
	orders := []int{70}
	if testing.Short() {
		orders = nil
	}
	for n := 1; n <= 21; n++ {
		orders = append(orders, n)
	}
	for _, n := range orders {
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
			blocks := tr.form.blocks
			j := r.IntN(len(blocks))
			table.inverses[blocks[r.IntN(j+1)].first+blocks[j].column].first = 0
		}
		for eq := cost; eq <= covariance; eq++ {
			_, want := randomEquation(r, n)
			data, dataIntact := guarded(n*(n+1), offset)
			x := mat.Wrap(n, n+1, data).View(0, 0, n, n)
			for i := range n { // the lower triangle must not count
				copy(x.Row(i), nans(i))
				copy(x.Row(i)[i:], want.Row(i)[i:])
			}
			strips, twinW := tr.form.stripsOf(eq)
			row, rowIntact := guardedPairs(len(tr.form.row), offset, math.NaN())
			w, wIntact := guardedPairs(len(twinW), offset, 1e100)
			fast := sweep{bands: tr.form.bandsOf(eq), strips: strips, table: table, eq: eq, row: row, w: w}
			twin := fast
			twin.row, twin.w = tr.form.row, twinW
			fast.x.set(&x, eq)
			twin.x.set(want, eq)
			fast.run()
			twin.runPortable()

			padded := true
			for i := range n {
				padded = padded && data[i*(n+1)+n] == guard
			}
			if distance(&x, want) > 1e-14 || distance(&x, transposed(&x)) != 0 {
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
		blocks, twin := tr.form.blocks, &tr.tables[0]
		inverses, intact := guardedPairs(len(twin.inverses), offset, math.NaN())
		twin.clock = someClock(offset)
		fast := table{twin.clock, inverses}
		if fast.fillPlain(blocks) != twin.fillPlainPortable(blocks) || !intact() {
			t.Fatalf("n = %d: the verdicts differ, or a guard was overwritten", tr.n)
		}
		eachSystem(blocks, func(a, b *block) {
			got, want := (&sweep{table: &fast}).inverse(a.first+b.column), (&sweep{table: twin}).inverse(a.first+b.column)
			if gap := (polynomial{got.one - want.one, got.l - want.l, got.m - want.m, got.lm - want.lm}); !(gap.norm() <= 1e-14*want.norm()) {
				t.Errorf("n = %d, entry (%d, %d): %v, want %v", tr.n, a.first, b.first, got, want)
			}
		})
	})
}

// Bit i of a pattern starts a complex pair in row i. The arena has no room to spare.
func TestEveryPatternOfBlocksFitsAndIsSolved(t *testing.T) {
	r := newRand()
	for n := 1; n <= 11 && (n <= 6 || !testing.Short()); n++ {
		tr, x := NewTriangularIn(mat.NewArena(nans(TriangularMemory(n))), n), mat.New(n, n)
		_, c := randomEquation(r, n)
		for pattern := range 1 << (n - 1) {
			if pattern&(pattern<<1) != 0 {
				continue
			}
			form := randomSchur(r, n, 0)
			for i := range n - 1 {
				if pattern>>i&1 == 1 {
					form.Row(i)[i+1], form.Row(i + 1)[i], form.Row(i + 1)[i+1] = 0.4, -0.1, form.At(i, i)
				}
			}
			tr.Factor(form)
			if tr.Cost(x, c, 0.1) != nil || distance(x, series(form, c, 0.1)) > 1e-14 ||
				tr.Covariance(x, c, 0.1) != nil || distance(x, series(transposed(form), c, 0.1)) > 1e-14 {
				t.Errorf("n = %d, pattern %b", n, pattern)
			}
		}
	}
}

// Only the last tile is looked at, so an overflow in any other must reach it, and must not stay behind.
func TestAnOverflowAnywhereIsReported(t *testing.T) {
	const n = 7
	r, tr, x := newRand(), NewTriangular(n), mat.New(n, n)
	for _, form := range []*mat.Dense{mat.New(n, n), randomSchur(r, n, 0), randomSchur(r, n, 0.5), randomSchur(r, n, 1)} {
		tr.Factor(form)
		for entry := range n * n {
			for _, solve := range []func(x, c *mat.Dense, s float64) error{tr.Cost, tr.Covariance, tr.ContinuousCost} {
				x.SetIdentity()
				x.Set(min(entry/n, entry%n), max(entry/n, entry%n), math.Inf(1))
				if !errors.Is(solve(x, x, 0.7), mat.ErrOverflow) || solve(x, mat.Identity(n), 0.7) != nil {
					t.Fatalf("entry %d of C, for %v", entry, form)
				}
			}
		}
	}
}

// In whatever lane it falls, a system that is not plain must be marked, for a closer look.
func TestTableKernelDeclinesHardSystems(t *testing.T) {
	hard := map[string]block{
		"nearly singular": {a: 1 - 1e-12},
		"huge":            {a: 1e30},
		"lopsided":        {a: 0.1, nu: 100, b: 1, c: -1e-5},
	}
	eachForm(func(tr *Triangular, offset int) {
		blocks, table := tr.form.blocks, &tr.tables[0]
		table.clock = discrete(1)
		for name, h := range hard {
			for i := offset; i < len(blocks); i += 4 {
				d, saved := &blocks[i], blocks[i]
				d.a, d.nu, d.b, d.c = h.a, h.nu, h.b, h.c
				if table.fillPlain(blocks) || table.inverses[d.first+d.column].first != 0 {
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
	x, residual, pivoted := mat.New(4, 4), solver.factors.rest.Hi, 0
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
		if k := tr.tables[0].inverses; k[0].first == 0 || k[2].first == 0 || k[4].first == 0 {
			pivoted++
		}
		solver.factors.f.Copy(form)
		op := operator{&solver.factors, cost, discrete(1)}
		if op.residual(x, c); !(op.relative(residual, x, c) < 16*epsilon) {
			t.Errorf("a residual of %.3g ε for %v", op.relative(residual, x, c)/epsilon, form)
		}
	}
	if pivoted < trials/20 || pivoted > trials-trials/20 {
		t.Errorf("%d of %d were pivoted, so one way was hardly tested", pivoted, trials)
	}
}
