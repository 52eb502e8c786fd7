package lyap

// Back-substitution, after Bartels and Stewart. Cut X into tiles along the
// diagonal blocks of T, and let W = X (σT + τI). Tile (i, j) of the equation reads
//
//	δXᵢⱼ − σ TᵢᵢᵀXᵢⱼTⱼⱼ − τ(TᵢᵢᵀXᵢⱼ + XᵢⱼTⱼⱼ) = Cᵢⱼ + (σTᵢᵢᵀ + τI) V + Σ_{k<i} Tₖᵢᵀ Wₖⱼ,    V = Σ_{l<j} Xᵢₗ Tₗⱼ,
//
// after which Wᵢⱼ = σV + Xᵢⱼ(σTⱼⱼ + τI). Taken row by row, the tiles with j ≥ i need only
// those before them and their mirror images. That costs n³ operations.

// A sweep is one back-substitution under way.
type sweep struct {
	blocks []block
	strips []pair
	w      []pair // W, laid out as the strips are; it is finite where it is not yet known
	row    []pair // block row i of X, as far as it is known
	table  *table
	eq     equation
	x      view // X in the tiles that are solved, and C in the rest
	i, j   int  // the next tile
}

// rowSlack is how many spare pairs follow a sweep's row, for the vector kernel.
const rowSlack = 2

// runPortable solves all the tiles.
func (sw *sweep) runPortable() {
	for sw.i < len(sw.blocks) {
		sw.solveUntil(len(sw.blocks))
	}
}

// endsFinite reports whether the last tile is finite. Every other has gone into it, and
// not even a factor of zero stops a NaN or an infinity.
func (sw *sweep) endsFinite() bool {
	d, x := &sw.blocks[len(sw.blocks)-1], &sw.x
	return 0*x.data[x.index(d.first, d.first)]+0*x.data[x.index(d.first, d.last)]+0*x.data[x.index(d.last, d.last)] == 0
}

// solveUntil solves the tiles of row i before column end, and moves on to the next.
func (sw *sweep) solveUntil(end int) {
	blocks, strips, row, x, s := sw.blocks, sw.strips, sw.row, sw.x.data, sw.table.sigma
	a := &blocks[sw.i]
	if sw.j == sw.i {
		sw.startRow(a)
	}
	above := strips[a.strip:][:a.first]
	top, bottom := sw.x.index(a.first, 0), sw.x.index(a.last, 0)
	for j := sw.j; j < end; j++ {
		b := &blocks[j]
		w := sw.w[b.strip:][:b.first]
		r, v := products(above, w, row[:b.first], strips[b.strip:])
		left, right := b.first*sw.x.right, b.last*sw.x.right
		c := tile{x[top+left], x[top+right], x[bottom+left], x[bottom+right]}
		if j == sw.i {
			c.m10 = c.m01
		}
		r = r.plus(c).plus(v.times(s*a.a + sw.table.tau)).plus(v.left(s*a.nu*a.b, s*a.nu*a.c))

		var solved tile
		if k := sw.inverse(a, b); k.one == 0 {
			solved = solvePivoted(a, b, sw.table.clock, r)
		} else {
			lr := r.left(a.b, a.c) // k(R) = (k₀ + k₁L)R + M (k₂ + k₃L)R
			solved = r.times(k.one).plus(lr.times(k.l)).plus(r.times(k.m).plus(lr.times(k.lm)).right(b.b, b.c))
		}
		if j == sw.i {
			solved.m01 = solved.m01/2 + solved.m10/2
			solved.m10 = solved.m01
		} else {
			w[a.first], w[a.last] = v.times(s).plus(solved.times(s*b.a + sw.table.tau)).plus(solved.right(s*b.nu*b.b, s*b.nu*b.c)).rows()
		}
		row[b.first], row[b.last] = solved.columns()
		x[top+left], x[top+right], x[bottom+left], x[bottom+right] = solved.m00, solved.m01, solved.m10, solved.m11
	}
	if sw.j = end; end == len(blocks) {
		sw.i++
		sw.j = sw.i
	}
}

// startRow mirrors what lies above block a into the rows of a, and into sw.row.
func (sw *sweep) startRow(a *block) {
	x, row := sw.x.data, sw.row[:a.first]
	from, to := sw.x.index(0, a.first), sw.x.index(a.first, 0)
	beside, beneath := (a.last-a.first)*sw.x.right, (a.last-a.first)*sw.x.down
	for l := range row {
		p := pair{x[from], x[from+beside]}
		row[l], x[to], x[to+beneath] = p, p.first, p.second
		from, to = from+sw.x.down, to+sw.x.right
	}
}

// inverse looks up the inverse of a small system. Reflection exchanges the two sides.
func (sw *sweep) inverse(a, b *block) polynomial {
	entry := sw.table.inverses[a.asRow+b.asColumn:][:2]
	k := polynomial{entry[0].first, entry[1].first, entry[0].second, entry[1].second}
	if sw.eq == covariance {
		k.l, k.m = k.m, k.l
	}
	return k
}
