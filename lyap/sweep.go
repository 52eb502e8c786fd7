package lyap

// Back-substitution, after Bartels and Stewart. Cut X into tiles along the
// bands of T, and let W = X (σT + τI). Tile (i, j) of the equation reads
//
//	δXᵢⱼ − σ TᵢᵢᵀXᵢⱼTⱼⱼ − τ(TᵢᵢᵀXᵢⱼ + XᵢⱼTⱼⱼ) = Cᵢⱼ + (σTᵢᵢᵀ + τI) V + Σ_{k<i} Tₖᵢᵀ Wₖⱼ,    V = Σ_{l<j} Xᵢₗ Tₗⱼ,
//
// after which Wᵢⱼ = σV + Xᵢⱼ(σTⱼⱼ + τI). Taken row by row, the tiles with j ≥ i need only
// those before them and their mirror images. That costs n³ operations.

// A sweep is one back-substitution under way.
type sweep struct {
	bands  []band
	strips []pair
	w      []pair // W, laid out as the strips are; it is finite where it is not yet known
	row    []pair // band i of X, as far as it is known
	table  *table
	eq     equation
	x      view // X in the tiles that are solved, and C in the rest
	i, j   int  // the next tile
}

// rowSlack is how many spare pairs follow a sweep's row, for the vector kernel.
const rowSlack = 2

// runPortable solves all the tiles.
func (sw *sweep) runPortable() {
	for sw.i < len(sw.bands) {
		sw.solveUntil(len(sw.bands))
	}
}

// endsFinite reports whether the last tile is finite. Every other has gone into it, and
// not even a factor of zero stops a NaN or an infinity.
func (sw *sweep) endsFinite() bool {
	d, x := &sw.bands[len(sw.bands)-1], &sw.x
	return 0*x.data[x.index(d.first, d.first)]+0*x.data[x.index(d.first, d.last)]+0*x.data[x.index(d.last, d.last)] == 0
}

// solveUntil solves the tiles of row i before column end, and moves on to the next.
func (sw *sweep) solveUntil(end int) {
	bands, strips, row, x, k := sw.bands, sw.strips, sw.row, sw.x.data, &sw.table.clock
	a := &bands[sw.i]
	if sw.j == sw.i {
		sw.startRow(a)
	}
	above, slope := strips[a.strip:][:a.first], a.slope(k)
	top, bottom := sw.x.index(a.first, 0), sw.x.index(a.last, 0)
	for j := sw.j; j < end; j++ {
		b := &bands[j]
		w := sw.w[b.strip:][:b.first]
		r, v := products(above, w, row[:b.first], strips[b.strip:])
		left, right := b.first*sw.x.right, b.last*sw.x.right
		c := tile{x[top+left], x[top+right], x[bottom+left], x[bottom+right]}
		if j == sw.i {
			c.m10 = c.m01
		}
		var solved tile
		r = r.plus(c).plus(v.under(slope))
		switch inverse := sw.inverse(a.asRow + b.asColumn); {
		case a.isTwins() || b.isTwins():
			solved = sw.solveTwins(a, b, r)
		case inverse.one == 0:
			solved = sw.solvePivoted(a, b, 0, 0, r)
		default:
			lr := r.left(a.b, a.c) // as polynomial.of, which Go does not inline
			solved = r.times(inverse.one).plus(lr.times(inverse.l)).plus(r.times(inverse.m).plus(lr.times(inverse.lm)).right(b.b, b.c))
		}
		if j == sw.i {
			solved.m01 = solved.m01/2 + solved.m10/2
			solved.m10 = solved.m01
		} else {
			w[a.first], w[a.last] = v.times(k.sigma).plus(solved.onto(b.slope(k))).rows()
		}
		row[b.first], row[b.last] = solved.columns()
		x[top+left], x[top+right], x[bottom+left], x[bottom+right] = solved.m00, solved.m01, solved.m10, solved.m11
	}
	if sw.j = end; end == len(bands) {
		sw.i++
		sw.j = sw.i
	}
}

// solveTwins solves a tile of which one band or both are twins. It goes on with the
// back-substitution: the first twin's row or column is solved, and then feeds the second's.
func (sw *sweep) solveTwins(a, b *band, r tile) (x tile) {
	k := &sw.table.clock
	switch p, q := a.slope(k), b.slope(k); {
	case !b.isTwins():
		top := sw.solveOne(a, b, 0, 0, tile{r.m00, r.m01, r.m00, r.m01})
		bottom := sw.solveOne(a, b, 1, 0, tile{r.m10, r.m11, r.m10, r.m11}.plus(top.onto(q).times(a.nu)))
		return tile{top.m00, top.m01, bottom.m10, bottom.m11}
	case !a.isTwins():
		left := sw.solveOne(a, b, 0, 0, tile{r.m00, r.m00, r.m10, r.m10})
		right := sw.solveOne(a, b, 0, 1, tile{r.m01, r.m01, r.m11, r.m11}.plus(left.under(p).times(b.nu)))
		return tile{left.m00, right.m01, left.m10, right.m11}
	default:
		x.m00 = sw.solveReals(a, b, 0, 0, r.m00)
		x.m01 = sw.solveReals(a, b, 0, 1, r.m01+p.m00*b.nu*x.m00)
		x.m10 = sw.solveReals(a, b, 1, 0, r.m10+a.nu*q.m00*x.m00)
		x.m11 = sw.solveReals(a, b, 1, 1, r.m11+p.m01*b.nu*x.m00+a.nu*q.m11*x.m01+p.m11*b.nu*x.m10)
		return x
	}
}

// solveOne solves the system of twin i or j with the other band's block, which has no LM term.
func (sw *sweep) solveOne(a, b *band, i, j int, r tile) tile {
	switch k := sw.inverse(a.asRow + i*a.rowStep + b.asColumn + j*b.columnStep); {
	case k.one == 0:
		return sw.solvePivoted(a, b, i, j, r)
	case a.isTwins():
		return r.times(k.one).plus(r.right(k.m*b.b, k.m*b.c))
	default:
		return r.times(k.one).plus(r.left(k.l*a.b, k.l*a.c))
	}
}

// solveReals solves the system of twin i with twin j.
func (sw *sweep) solveReals(a, b *band, i, j int, r float64) float64 {
	if k := sw.table.inverses[a.asRow+i*a.rowStep+b.asColumn+j*b.columnStep].first; k != 0 {
		return k * r
	}
	return sw.solvePivoted(a, b, i, j, tile{r, r, r, r}).m00
}

func (sw *sweep) solvePivoted(a, b *band, i, j int, r tile) tile {
	left, right := a.block(i), b.block(j)
	return solvePivoted(&left, &right, sw.table.clock, r)
}

// inverse looks up the inverse of a small system. Reflection exchanges the two sides.
func (sw *sweep) inverse(at int) polynomial {
	entry := sw.table.inverses[at:][:2]
	k := polynomial{entry[0].first, entry[1].first, entry[0].second, entry[1].second}
	if sw.eq == covariance {
		k.l, k.m = k.m, k.l
	}
	return k
}

// startRow mirrors what lies above band a into the rows of a, and into sw.row.
func (sw *sweep) startRow(a *band) {
	x, row := sw.x.data, sw.row[:a.first]
	from, to := sw.x.index(0, a.first), sw.x.index(a.first, 0)
	beside, beneath := (a.last-a.first)*sw.x.right, (a.last-a.first)*sw.x.down
	for l := range row {
		p := pair{x[from], x[from+beside]}
		row[l], x[to], x[to+beneath] = p, p.first, p.second
		from, to = from+sw.x.down, to+sw.x.right
	}
}
