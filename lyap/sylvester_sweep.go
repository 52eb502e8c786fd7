package lyap

import "example.com/mvlqr/mat"

// The back-substitution of a Sylvester equation is that of sweep.go, with the left T in each Tᵀ
// and the right T elsewhere. X has no symmetry, so every tile is solved.

// invertSystems keeps the inverse of each small system in the place of its tile, as [k₀ k₂; k₁ k₃].
// A real eigenvalue has room only for those that it needs. k₀ = 0 asks for pivoting.
func (sv *SylvesterSolver) invertSystems() error {
	for i := range sv.left.blocks {
		a := &sv.left.blocks[i]
		top, bottom := a.rowsOf(sv.inverses)
		for j := range sv.right.blocks {
			b := &sv.right.blocks[j]
			system, terms := system(a, b, sv.clock)
			k := system.inverse(a.b*a.c, b.b*b.c)
			if !isPlain(system, k, terms) {
				var err error
				if k, err = invertHard(a, b, sv.clock, 4*float64(max(sv.left.n, sv.right.n))*epsilon); err != nil {
					return sv.refusal(terms)
				}
			}
			bottom[b.last()], bottom[b.first], top[b.last()], top[b.first] = k.lm, k.l, k.m, k.one
		}
	}
	return nil
}

// rowsOf returns a from the start of the block's first row, and from that of its last.
func (d *block) rowsOf(a *mat.Dense) (top, bottom []float64) {
	return a.Data[d.first*a.Stride:], a.Data[d.last()*a.Stride:]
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

// substitute replaces C, in x, by the X of δX − σ T₁ᵀX T₂ − τ(T₁ᵀX + X T₂) = C. It leaves W in work.
func (sv *SylvesterSolver) substitute(x *mat.Dense) {
	rows, above, known := &sv.views[0], &sv.views[1], &sv.views[2]
	t, w := sv.left.form.T, sv.work.Hi
	rows.Cols, rows.Stride, above.Stride, *known = x.Cols, x.Stride, t.Stride, *w
	for i := range sv.left.blocks {
		a := &sv.left.blocks[i]
		if size := a.last() - a.first + 1; i > 0 {
			rows.Rows, rows.Data, known.Rows = size, x.Data[a.first*x.Stride:], a.first
			above.Rows, above.Cols, above.Data = a.first, size, t.Data[a.first:]
			mat.AddMulAtB(rows, 1, above, known) // Σ Tₖᵢᵀ Wₖⱼ for every j
		}
		sv.solveRow(a, x)
	}
}

// solveRow solves the tiles in the two rows of X that block a spans.
func (sv *SylvesterSolver) solveRow(a *block, x *mat.Dense) {
	top, bottom := a.rowsOf(x)
	n, strips, slope := x.Cols, sv.strips.Data, a.slope(&sv.clock)
	wTop, wBottom := a.rowsOf(sv.work.Hi)
	kTop, kBottom := a.rowsOf(sv.inverses)
	for j := range sv.right.blocks {
		b := &sv.right.blocks[j]
		left, right := b.first, b.last()
		var v tile
		x0, x1, t0, t1 := top[:left], bottom[:left], strips[left*n:][:left], strips[right*n:][:left]
		for l := range x0 {
			v = v.plusOuter(pair{x0[l], x1[l]}, pair{t0[l], t1[l]})
		}
		x := tile{top[left], top[right], bottom[left], bottom[right]}.plus(v.under(slope))
		if k := (polynomial{kTop[left], kBottom[left], kTop[right], kBottom[right]}); k.one == 0 {
			x = solvePivoted(a, b, sv.clock, x)
		} else {
			x = k.of(x, a.b, a.c, b.b, b.c)
		}
		w := v.times(sv.sigma).plus(x.onto(b.slope(&sv.clock)))
		top[left], top[right], bottom[left], bottom[right] = x.m00, x.m01, x.m10, x.m11
		wTop[left], wTop[right], wBottom[left], wBottom[right] = w.m00, w.m01, w.m10, w.m11
	}
}
