package lyap

import (
	"math"

	"example.com/mvlqr/mat"
)

// A Triangular solves the four equations for a matrix T in standardised real
// Schur form, without allocating. It keeps what it has worked out for three
// values of s. It must not be used by two goroutines at once.
type Triangular struct {
	n      int
	err    error // why there is no T to solve with
	form   form
	tables [3]table // one for each s
	oldest int      // the table to be replaced next
}

// NewTriangular returns a solver for n×n equations.
func NewTriangular(n int) *Triangular { return NewTriangularIn(nil, n) }

// NewTriangularIn is [NewTriangular] with [TriangularMemory] float64s taken from arena, or from
// the heap if they do not fit.
func NewTriangularIn(arena *mat.Arena, n int) *Triangular {
	tr := new(Triangular)
	build := func(arena *mat.Arena) {
		tr.init(arena, n)
		tr.initSpareTables(arena)
	}
	if !arena.Try(build) {
		build(nil)
	}
	return tr
}

// init takes all that the first s after a Factor needs.
func (tr *Triangular) init(arena *mat.Arena, n int) {
	tr.n, tr.err = n, errNotFactored
	tr.form.init(arena, n)
	tr.tables[0].init(arena, n)
}

// initSpareTables takes the tables for the other values of s.
func (tr *Triangular) initSpareTables(arena *mat.Arena) {
	for i := 1; i < len(tr.tables); i++ {
		tr.tables[i].init(arena, tr.n)
	}
}

// TriangularMemory returns how many float64s [NewTriangularIn] takes.
func TriangularMemory(n int) int { return mat.Measure(func(a *mat.Arena) { NewTriangularIn(a, n) }) }

// Factor takes a copy of T, as package schur returns it. What lies below its
// subdiagonal is not read. If T is not in standardised form, the solves say so.
func (tr *Triangular) Factor(t *mat.Dense) {
	mustBeOfOrder(tr.n, t)
	for i := range tr.tables {
		tr.tables[i].delta = math.NaN()
	}
	tr.oldest = 0
	if tr.form.blocks, tr.err = findBlocks(tr.form.blocks, t); tr.err == nil {
		tr.form.findBands(t)
		tr.form.copyStrips(t)
	}
}

// Cost sets x to the solution of X − s TᵀX T = C, which is exactly symmetric.
// Only the upper triangle of c counts, and x may be c.
//
// The error is a [mat.ErrSingular] if s λ μ is within 4nε of 1 for two
// eigenvalues of T, and a [mat.ErrOverflow] if X would not be finite. After an
// error, x holds nothing of use.
func (tr *Triangular) Cost(x, c *mat.Dense, s float64) error {
	return tr.solve(cost, x, c, discrete(s))
}

// Covariance sets x to the solution of X − s T X Tᵀ = C. It is otherwise like
// [Triangular.Cost].
func (tr *Triangular) Covariance(x, c *mat.Dense, s float64) error {
	return tr.solve(covariance, x, c, discrete(s))
}

// ContinuousCost sets x to the solution of TᵀX + X T − s X + C = 0. It is
// otherwise like [Triangular.Cost], but singular if λ + μ − s is within 4nε of 0
// relative to its terms.
func (tr *Triangular) ContinuousCost(x, c *mat.Dense, s float64) error {
	return tr.solve(cost, x, c, continuous(s))
}

// ContinuousCovariance sets x to the solution of T X + X Tᵀ − s X + C = 0. It is
// otherwise like [Triangular.ContinuousCost].
func (tr *Triangular) ContinuousCovariance(x, c *mat.Dense, s float64) error {
	return tr.solve(covariance, x, c, continuous(s))
}

func (tr *Triangular) solve(eq equation, x, c *mat.Dense, k clock) error {
	mustBeOfOrder(tr.n, x)
	x.Copy(c)
	table, err := tr.tableFor(k)
	if err != nil || tr.n == 0 {
		return err
	}
	var sw sweep // a composite literal would be built elsewhere, and copied
	sw.bands, sw.table, sw.eq, sw.row = tr.form.bandsOf(eq), table, eq, tr.form.row
	sw.strips, sw.w = tr.form.stripsOf(eq)
	sw.x.set(x, eq)
	if sw.run(); !sw.endsFinite() {
		clear(sw.w)
		return errOverflow
	}
	return nil
}

// tableFor returns the table for a clock, making it if need be.
func (tr *Triangular) tableFor(k clock) (*table, error) {
	if tr.err != nil {
		return nil, tr.err
	}
	for i := range tr.tables {
		if tr.tables[i].clock == k {
			return &tr.tables[i], nil
		}
	}
	if !k.isFinite() {
		return nil, errScaleNotFinite
	}
	table := &tr.tables[tr.oldest]
	if err := table.fill(tr.form.blocks, k, 4*float64(tr.n)*epsilon); err != nil {
		return nil, err
	}
	table.mirrorTwins(tr.form.bandsOf(cost))
	if tr.oldest++; tr.oldest == len(tr.tables) {
		tr.oldest = 0
	}
	return table, nil
}
