package lyap

import (
	"math"

	"example.com/mvlqr/mat"
)

// Back-substitution, after Bartels and Stewart. Cut X into tiles along the
// diagonal blocks of T, and let W = s X T. Tile (i, j) of X − s TᵀX T = C reads
//
//	Xᵢⱼ − s Tᵢᵢᵀ Xᵢⱼ Tⱼⱼ = Cᵢⱼ + Tᵢᵢᵀ V + Σ_{k<i} Tₖᵢᵀ Wₖⱼ,    V = s Σ_{l<j} Xᵢₗ Tₗⱼ,
//
// after which Wᵢⱼ = V + s Xᵢⱼ Tⱼⱼ. Taken row by row, the tiles with j ≥ i need only
// those before them and their mirror images. That costs n³ operations.
//
// Reflecting every matrix in its antidiagonal turns X − s T X Tᵀ = C into an
// equation of the same form, with the same diagonal blocks in reverse order.
// So one algorithm serves both.

// A Triangular solves the two equations for a matrix T in standardised real
// Schur form, without allocating. It keeps what it has worked out for the last
// three values of s. It must not be used by two goroutines at once.
type Triangular struct {
	n      int
	err    error      // why there is no T to solve with
	forms  [2]form    // T for the cost, and its reflection for the covariance
	tables [3]systems // the most recently used comes first
	row    []pair     // the current block row: X so far, and then C
	w      []pair     // W, laid out as a form's strips are
}

// A form is a Schur form, laid out for back-substitution.
type form struct {
	blocks []block
	// strips has, for each block in turn, its two columns from the top down to
	// just above the block. The strip of block d is d.first pairs long.
	strips []pair
}

// NewTriangular returns a solver for n×n equations.
func NewTriangular(n int) *Triangular { return NewTriangularIn(nil, n) }

// NewTriangularIn is [NewTriangular] with [TriangularMemory] float64s taken from arena.
func NewTriangularIn(arena *mat.Arena, n int) *Triangular {
	above := n * (n - 1) / 2
	tr := &Triangular{n: n, err: errNotFactored, row: records[pair](arena, n), w: records[pair](arena, above)}
	for i := range tr.forms {
		tr.forms[i] = form{records[block](arena, n), records[pair](arena, above)}
	}
	for i := range tr.tables {
		tr.tables[i].inverses = records[polynomial](arena, above+n)
	}
	return tr
}

// TriangularMemory returns how many float64s [NewTriangularIn] takes.
func TriangularMemory(n int) int { return mat.Measure(func(a *mat.Arena) { NewTriangularIn(a, n) }) }

// Factor takes a copy of T, as package schur returns it. What lies below its
// subdiagonal is not read. If T is not in standardised form, the solves say so.
func (tr *Triangular) Factor(t *mat.Dense) {
	mustBeOfOrder(tr.n, t)
	for i := range tr.tables {
		tr.tables[i].s = math.NaN()
	}
	if tr.err = tr.forms[cost].set(viewOf(t, cost), tr.n); tr.err == nil {
		tr.err = tr.forms[covariance].set(viewOf(t, covariance), tr.n)
	}
}

// Cost sets x to the solution of X − s TᵀX T = C, which is exactly symmetric.
// It reads only the upper triangle of c, and x may be c.
//
// The error is a [mat.ErrSingular] if s λ μ is within 4nε of 1 for two
// eigenvalues of T, and a [mat.ErrOverflow] if X would not be finite. After an
// error, x holds nothing of use.
func (tr *Triangular) Cost(x, c *mat.Dense, s float64) error { return tr.solve(cost, x, c, s) }

// Covariance sets x to the solution of X − s T X Tᵀ = C. It is otherwise like
// [Triangular.Cost].
func (tr *Triangular) Covariance(x, c *mat.Dense, s float64) error {
	return tr.solve(covariance, x, c, s)
}

func (tr *Triangular) solve(eq equation, x, c *mat.Dense, s float64) error {
	mustFit(tr.n, x, c)
	if err := tr.useScale(s); err != nil {
		return err
	}
	xs, cs := viewOf(x, eq), viewOf(c, eq)
	blocks, strip := tr.forms[eq].blocks, 0
	for i := range blocks {
		d := &blocks[i]
		tr.loadRow(xs, cs, d)
		tr.solveRow(eq, i, strip)
		if !tr.storeRow(xs, d) {
			return errOverflow
		}
		strip += int(d.first)
	}
	return nil
}

// useScale brings the table for s to the front, making it if need be.
func (tr *Triangular) useScale(s float64) error {
	switch {
	case tr.err != nil:
		return tr.err
	case tr.tables[0].s == s:
		return nil
	case !isFinite(s):
		return errScaleNotFinite
	}
	for i := 1; i < len(tr.tables); i++ {
		tr.tables[0], tr.tables[i] = tr.tables[i], tr.tables[0]
		if tr.tables[0].s == s {
			return nil
		}
	}
	return tr.tables[0].factor(tr.forms[cost].blocks, s, 4*float64(tr.n)*epsilon)
}

// loadRow fills tr.row for block d: X to the left of the block, and then C.
func (tr *Triangular) loadRow(x, c view, d *block) {
	i0, i1 := int(d.first), int(d.last)
	for l := range tr.row[:i0] {
		tr.row[l] = pair{*x.at(i0, l), *x.at(i1, l)}
	}
	tr.row[i0] = pair{*c.at(i0, i0), *c.at(i0, i1)}
	for l := i0 + 1; l < len(tr.row); l++ {
		tr.row[l] = pair{*c.at(i0, l), *c.at(i1, l)}
	}
}

// storeRow writes the new part of tr.row and its mirror image to x, and reports
// whether it is finite.
func (tr *Triangular) storeRow(x view, d *block) bool {
	i0, i1 := int(d.first), int(d.last)
	zero := 0.0
	for l := i0; l < len(tr.row); l++ {
		p := tr.row[l]
		*x.at(i0, l), *x.at(l, i0) = p.first, p.first
		*x.at(i1, l), *x.at(l, i1) = p.second, p.second
		zero += 0*p.first + 0*p.second
	}
	return zero == 0
}

// solveRow solves for the tiles (i, j) with j ≥ i. Block i's strip starts at strip.
func (tr *Triangular) solveRow(eq equation, i, strip int) {
	f, table, row := &tr.forms[eq], &tr.tables[0], tr.row
	a, s := &f.blocks[i], table.s
	above := f.strips[strip:][:a.first]
	for j := i; j < len(f.blocks); j++ {
		b := &f.blocks[j]
		w := tr.w[strip:][:b.first]
		v := product(f.strips[strip:][:b.first], row)
		v = tile{v.m00, v.m10, v.m01, v.m11}.times(s)
		r := fromColumns(row[b.first], row[b.last]).plus(product(above, w))
		r = r.plus(v.times(a.a)).plus(v.left(a.nu*a.b, a.nu*a.c))
		var k polynomial
		if eq == cost {
			k = table.inverses[j*(j+1)/2+i]
		} else {
			p, q := len(f.blocks)-1-j, len(f.blocks)-1-i
			k = table.inverses[q*(q+1)/2+p]
			k.l, k.m = k.m, k.l
		}
		var x tile
		if math.IsNaN(k.one) {
			x = solvePivoted(a, b, s, r)
		} else {
			x = k.apply(a, b, r)
		}
		if j == i {
			x.m01 = x.m01/2 + x.m10/2
			x.m10 = x.m01
		} else {
			w[a.first], w[a.last] = v.plus(x.times(s * b.a)).plus(x.right(s*b.nu*b.b, s*b.nu*b.c)).rows()
		}
		row[b.first], row[b.last] = x.columns()
		strip += int(b.first)
	}
}

// set lays out the n×n matrix t.
func (f *form) set(t view, n int) error {
	f.blocks = f.blocks[:0]
	strips := f.strips
	for i := 0; i < n; i++ {
		d := block{a: *t.at(i, i), first: int32(i), last: int32(i)}
		if i+1 < n && *t.at(i+1, i) != 0 {
			b, c := *t.at(i, i+1), *t.at(i+1, i)
			opposite := b < 0 && c > 0 || b > 0 && c < 0
			if !opposite || *t.at(i+1, i+1) != d.a || i+2 < n && *t.at(i+2, i+1) != 0 {
				return errNotSchur
			}
			d.nu = max(math.Abs(b), math.Abs(c))
			d.b, d.c = b/d.nu, c/d.nu
			d.last++
			i++
		}
		for k := range strips[:d.first] {
			strips[k] = pair{*t.at(k, int(d.first)), *t.at(k, i)}
		}
		strips = strips[d.first:]
		f.blocks = f.blocks[:len(f.blocks)+1]
		f.blocks[len(f.blocks)-1] = d
	}
	return nil
}

// A view reads a square matrix as it is, or reflected in its antidiagonal.
type view struct {
	data        []float64
	origin      int
	down, right int // the steps to the next row and the next column
}

func viewOf(a *mat.Dense, eq equation) view {
	if eq == cost {
		return view{a.Data, 0, a.Stride, 1}
	}
	return view{a.Data, (a.Rows - 1) * (a.Stride + 1), -1, -a.Stride}
}

func (v view) at(i, j int) *float64 { return &v.data[v.origin+i*v.down+j*v.right] }
