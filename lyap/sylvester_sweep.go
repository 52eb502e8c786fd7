package lyap

import "example.com/mvlqr/mat"

// The back-substitution of a Sylvester equation is that of sweep.go, with the left T in
// each Tᵀ and the right T elsewhere. X has no symmetry, so every tile is solved, and each small
// system serves only once.

// substitute replaces C, in x, by the X of δX − σ T₁ᵀX T₂ − τ(T₁ᵀX + X T₂) = C.
func (sv *SylvesterSolver) substitute(x *mat.Dense) error {
	sv.slowest = 0
	rows, above, known, blocks := &sv.views[0], &sv.views[1], &sv.views[2], sv.left.blocks
	for i := range blocks {
		a := &blocks[i]
		*rows = x.View(a.first, 0, a.last()-a.first+1, x.Cols)
		*above, *known = sv.left.form.T.View(0, a.first, a.first, rows.Rows), sv.work.Hi.View(0, 0, a.first, x.Cols)
		mat.AddMulAtB(rows, 1, above, known) // Σ Tₖᵢᵀ Wₖⱼ for every j
		if err := sv.solveRow(a, x.Row(a.first), x.Row(a.last())); err != nil {
			return err
		}
	}
	return nil
}

// solveRow solves the tiles in the two rows of X that block a spans, and leaves those of W in work.
func (sv *SylvesterSolver) solveRow(a *block, top, bottom []float64) error {
	t, blocks, slope := sv.right.form.T, sv.right.blocks, a.slope(&sv.clock)
	wTop, wBottom := sv.work.Hi.Row(a.first), sv.work.Hi.Row(a.last())
	for j := range blocks {
		b := &blocks[j]
		left, right := b.first, b.last()
		var v tile
		for l, known := range sv.row[:left] {
			v = v.plusOuter(known, pair{t.Data[l*t.Stride+left], t.Data[l*t.Stride+right]})
		}
		r := tile{top[left], top[right], bottom[left], bottom[right]}
		x, err := sv.solveTile(a, b, r.plus(v.under(slope)))
		if err != nil {
			return err
		}
		w := v.times(sv.sigma).plus(x.onto(b.slope(&sv.clock)))
		sv.row[left], sv.row[right] = x.columns()
		top[left], top[right], bottom[left], bottom[right] = x.m00, x.m01, x.m10, x.m11
		wTop[left], wTop[right], wBottom[left], wBottom[right] = w.m00, w.m01, w.m10, w.m11
	}
	return nil
}

// solveTile solves the small system of two blocks.
func (sv *SylvesterSolver) solveTile(a, b *block, r tile) (tile, error) {
	system, terms := system(a, b, sv.clock)
	k := system.inverse(a.b*a.c, b.b*b.c)
	growth := k.norm()
	if !isPlain(system, k, terms) {
		var err error
		if k, err = invertHard(a, b, sv.clock, 4*float64(max(sv.left.n, sv.right.n))*epsilon); err != nil {
			return r, sv.refusal(terms)
		}
		least, _ := gap(a, b, sv.clock)
		growth = 1 / least
	}
	if growth > sv.slowest {
		sv.slowest = growth
	}
	if k.one == 0 {
		return solvePivoted(a, b, sv.clock, r), nil
	}
	return k.of(r, a.b, a.c, b.b, b.c), nil
}

// refusal returns the error for a small system that has no inverse, given the size of its terms.
func (sv *SylvesterSolver) refusal(terms float64) error {
	switch {
	case !isFinite(terms):
		return errPairOverflow
	case sv.isContinuous():
		return errOpposite
	}
	return errReciprocal
}
