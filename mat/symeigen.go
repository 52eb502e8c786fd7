package mat

import "math"

var (
	errNotSymmetric  = &Error{ErrNotSymmetric, "the matrix is not symmetric"}
	errEigenStalled  = &Error{ErrNoConvergence, "the symmetric QR iteration did not converge"}
	errEigenOverflow = &Error{ErrOverflow, "an eigenvalue overflows"}
)

// SymEigen decomposes the symmetric n×n matrix A = Vᵀ diag(values) V. The
// values ascend, and row i of vectors is the unit eigenvector of values[i].
// vectors may be a. work is scratch space for n values.
//
// Reflectors reduce A to a tridiagonal matrix, which the implicit QR iteration
// with Wilkinson's shift then diagonalises.
func SymEigen(values []float64, vectors, a *Dense, work []float64) error {
	n := a.order()
	if len(values) != n || len(work) < n {
		panic(badShape)
	}
	if !a.IsFinite() {
		return errNotFinite
	}
	if !a.IsSymmetric() {
		return errNotSymmetric
	}
	vectors.Copy(a)
	exponent := vectors.normalize()
	vectors.Symmetrize()
	t := tridiagonal{diagonal: values, beside: work[:n], basis: *vectors}
	t.reduce()
	t.accumulate()
	if !t.diagonalize() {
		return errEigenStalled
	}
	t.sort()
	for i, v := range values {
		if values[i] = math.Ldexp(v, exponent); math.IsInf(values[i], 0) {
			return errEigenOverflow
		}
	}
	return nil
}

// tridiagonal is a symmetric tridiagonal T, with A = basisᵀ T basis and ‖A‖ near 1.
type tridiagonal struct {
	diagonal []float64
	beside   []float64 // beside[i] = T[i, i−1]
	basis    Dense
}

// negligible is far below ε‖A‖, and its square does not underflow.
const negligible = 0x1p-250

// reduce computes T from the A in basis. From the last row up, a reflector
// I − u uᵀ clears row i to the left of T[i, i−1], and u is left in its place.
func (t *tridiagonal) reduce() {
	a := &t.basis
	for i := a.Rows - 1; i > 0; i-- {
		u, q := a.Row(i)[:i], t.beside[:i]
		t.beside[i] = makeReflector(u)
		// (I − u uᵀ) A (I − u uᵀ) = A − u qᵀ − q uᵀ, with q = A u − ½(uᵀA u) u.
		for k := range q {
			q[k] = dot(u, a.Row(k))
		}
		axpy(q, -dot(u, q)/2, u)
		for k := range q {
			row := a.Row(k)[:i]
			axpy(row, -u[k], q)
			axpy(row, -q[k], u)
		}
	}
	for i := range t.diagonal {
		t.diagonal[i] = a.At(i, i)
	}
}

// makeReflector replaces x by the u for which (I − u uᵀ) x is zero but for its
// last entry, and returns that entry.
func makeReflector(x []float64) float64 {
	last := len(x) - 1
	end, rest := x[last], dot(x[:last], x)
	if rest < negligible*negligible {
		clear(x)
		return end
	}
	norm := math.Copysign(math.Sqrt(rest+end*end), end)
	x[last] += norm
	scale(x, 1/math.Sqrt(norm*x[last]), x)
	return -norm
}

// accumulate replaces the reflectors in basis by their product.
func (t *tridiagonal) accumulate() {
	a := &t.basis
	for i := range a.Rows {
		own := a.Row(i)
		u := own[:i]
		for k := range i {
			row := a.Row(k)[:i]
			axpy(row, -dot(u, row), u)
		}
		clear(own)
		own[i] = 1
	}
}

// diagonalize drives the entries beside the diagonal to zero, from the last up.
func (t *tridiagonal) diagonalize() bool {
	last := len(t.diagonal) - 1
	for budget := 30 * len(t.diagonal); last > 0; {
		first := last
		for first > 0 && !t.splitsAt(first) {
			first--
		}
		if first == last {
			last--
			continue
		}
		if budget--; budget < 0 {
			return false
		}
		t.sweep(first, last)
	}
	return true
}

func (t *tridiagonal) splitsAt(i int) bool {
	return math.Abs(t.beside[i]) <= epsilon/2*(math.Abs(t.diagonal[i-1])+math.Abs(t.diagonal[i]))+negligible
}

// sweep makes one implicit QR step on rows first to last, chasing the bulge
// down with plane rotations.
func (t *tridiagonal) sweep(first, last int) {
	d, e := t.diagonal, t.beside
	half := (d[last-1] - d[last]) / 2
	shift := d[last] - e[last]*e[last]/(half+math.Copysign(length(half, e[last]), half))
	x, bulge := d[first]-shift, e[first+1]
	for k := first; k < last && bulge != 0; k++ {
		r := length(x, bulge)
		c, s := x/r, bulge/r
		if k > first {
			e[k] = r
		}
		w := s*(d[k+1]-d[k]) + 2*c*e[k+1]
		d[k], d[k+1], e[k+1] = d[k]+s*w, d[k+1]-s*w, c*w-e[k+1]
		if k+1 < last {
			x, bulge = e[k+1], s*e[k+2]
			e[k+2] *= c
		}
		rotate(t.basis.Row(k), t.basis.Row(k+1), c, s)
	}
}

// length is √(x² + y²), for an x and a y whose squares do not overflow.
func length(x, y float64) float64 {
	if square := x*x + y*y; square > negligible*negligible {
		return math.Sqrt(square)
	}
	return math.Hypot(x, y)
}

func (t *tridiagonal) sort() {
	d := t.diagonal
	for i := range d {
		least := i
		for j := i + 1; j < len(d); j++ {
			if d[j] < d[least] {
				least = j
			}
		}
		d[i], d[least] = d[least], d[i]
		swap(t.basis.Row(i), t.basis.Row(least))
	}
}
