package schur

import "example.com/mvlqr/mat"

// The reflectors that clear a panel of columns multiply to Q = I − WᵀV, where
// row j of V is the vector v of reflector j. With Y = W Hᵀ, for H as it was
// before the panel,
//
//	H Q = H − YᵀV,   Qᵀ[H Uᵀ] = [H Uᵀ] − Vᵀ(W [H Uᵀ]).
//
// So within a panel only the next column is brought up to date, and all the rest
// waits for a few matrix products. Q acts on the m indices from k, and the
// workspace holds only those.

// The workspace starts with V. These are the first rows of [Y W] and of a product Z.
const rowY, rowZ = panelWidth, 2 * panelWidth

// reduceToHessenberg zeroes H below its subdiagonal.
func (l *large) reduceToHessenberg() {
	for k, n := 1, l.p.n; k < n-1; k += panelWidth {
		count := min(panelWidth, n-1-k)
		for j := range count {
			l.updateColumn(k, j)
			l.extendPanel(k, j, l.clearColumn(k, j))
		}
		l.applyPanel(k, count)
	}
}

// updateColumn sets row j of V to column k − 1 + j of QᵀH Q, from row k down,
// for the Q of the first j reflectors.
func (l *large) updateColumn(k, j int) {
	m, work := l.p.n-k, &l.work
	column := l.view(work, j, 0, 1, m)
	column.Transpose(l.view(&l.both, k, k-1+j, m, 1))
	if j == 0 {
		return
	}
	mat.AddMulAtB(column, -1, l.view(work, 0, j-1, j, 1), l.view(work, rowY, 0, j, m))
	z := l.view(work, rowZ, 0, 1, j)
	mat.MulABt(z, column, l.view(work, rowY, m, j, m))
	mat.AddMul(column, -1, z, l.view(work, 0, 0, j, m))
}

// clearColumn turns that row into the v of reflector j, stores the finished
// column in H, and returns τ.
func (l *large) clearColumn(k, j int) (tau float64) {
	p := l.p
	v, column := l.work.Row(j)[:p.n-k], p.data[k*p.stride+k-1+j:]
	for i := range v {
		column[i*p.stride] = 0
	}
	for i := range j {
		column[i*p.stride], v[i] = v[i], 0
	}
	column[j*p.stride], tau = householder(v[j:])
	return tau
}

// extendPanel sets row j of [Y W] to τ([v Hᵀ, v] − v Vᵀ[Y W]).
func (l *large) extendPanel(k, j int, tau float64) {
	m, work := l.p.n-k, &l.work
	mat.MulABt(l.view(work, rowY+j, 0, 1, m), l.view(work, j, j, 1, m-j), l.view(&l.both, k, k+j, m, m-j))
	v, z, row := l.view(work, j, 0, 1, m), l.view(work, rowZ, 0, 1, j), l.view(work, rowY+j, 0, 1, 2*m)
	copy(row.Data[m:], v.Data)
	mat.MulABt(z, v, l.view(work, 0, 0, j, m))
	mat.AddMul(row, -1, z, l.view(work, rowY, 0, j, 2*m))
	row.Scale(tau)
}

// applyPanel updates all but the finished parts of the panel's columns.
func (l *large) applyPanel(k, count int) {
	n, work := l.p.n, &l.work
	m, done := n-k, count-1 // of the columns from k
	mat.AddMulAtB(l.view(&l.both, k, k+done, m, m-done), -1, l.view(work, rowY, 0, count, m), l.view(work, 0, done, count, m-done))

	v, w := l.view(work, 0, 0, count, m), l.view(work, rowY, m, count, m)
	above, z := l.view(&l.both, 0, k, k, m), l.view(work, rowZ, 0, count, k)
	mat.MulABt(z, w, above) // the rows of Yᵀ above row k
	mat.AddMulAtB(above, -1, z, v)

	right, z := l.view(&l.both, k, k+done, m, n+m-done), l.view(work, rowZ, 0, count, n+m-done)
	mat.Mul(z, w, right)
	mat.AddMulAtB(right, -1, v, z)
}
