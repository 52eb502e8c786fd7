package opt

import (
	"math"

	"example.com/mvlqr/mat"
)

// A quadratic is Newton's model of the change in J_μ, in the metric's variables:
//
//	q(Y) = ⟨G, Y⟩ + ½ ⟨Y, |H| Y⟩.
//
// Y is sought in the span of G, H G, H²G, …, where the Lanczos process makes H a
// small tridiagonal matrix. |H| has the magnitudes of its eigenvalues. Beside the
// floor of a curved valley H has negative ones, and a step that trusted them
// would run into the valley's wall.
type quadratic struct {
	metric
	gradient *mat.Dense // G

	// What minimise found.
	step             *mat.Dense // Y
	slope, curvature float64    // ⟨G, Y⟩ and ⟨Y, |H| Y⟩
	damping          float64    // the λ in (|H| + λI) Y = −G; 0 inside the trust region

	basis            *mat.Dense // orthonormal rows, each an m×n matrix; the first is G/‖G‖
	diagonal, beside []float64  // of H in that basis
	values           []float64  // the eigenvalues of |H| there
	vectors          *mat.Dense // its eigenvectors, one to a row
	weights          []float64  // Y/‖G‖, along each of them
}

// maxBasis bounds the Hessian products of one step, and so the memory. Of the
// published plants only the ten pendula gain from more.
const maxBasis = 50

func newQuadratic(arena *mat.Arena, n, m int) quadratic {
	size := min(m*n, maxBasis)
	return quadratic{
		metric: newMetric(arena, n, m), gradient: arena.Matrix(m, n), step: arena.Matrix(m, n),
		basis: arena.Matrix(size+1, m*n), diagonal: arena.Vector(size), beside: arena.Vector(size),
		values: arena.Vector(size), vectors: arena.Matrix(size, size), weights: arena.Vector(size),
	}
}

// setGradient sets G, and returns the decrement ‖G‖². That is twice what a
// step would gain if the metric were the Hessian.
func (q *quadratic) setGradient(g *mat.Dense) (decrement float64) {
	q.fromGradient(q.gradient, g)
	return mat.Dot(q.gradient, q.gradient)
}

// gain returns −q(fraction·Y).
func (q *quadratic) gain(fraction float64) float64 {
	return -fraction * (q.slope + fraction*q.curvature/2)
}

// minimise finds the best Y with ‖Y‖ ≤ radius. It grows the basis until the
// residual of Y's equation is at most reduction times G.
func (q *quadratic) minimise(l landscape, radius, reduction float64) error {
	norm := q.gradient.NormFrobenius()
	if norm < 0x1p-1000 {
		q.combine(0, 0)
		return nil
	}
	first := q.direction(0)
	first.SetScaled(1/norm, q.gradient)
	for size, nextCheck := 1, 1; ; size++ {
		if err := q.extend(l, size-1); err != nil {
			return err
		}
		complete := size == len(q.diagonal) || !(q.beside[size-1] > 1e-10)
		if size < nextCheck && !complete {
			continue
		}
		nextCheck = size + 1 + size/4 // a check costs size³
		if err := q.diagonalise(size); err != nil {
			return err
		}
		q.fit(size, radius/norm)
		if complete || q.isAccurate(size, reduction) {
			q.combine(size, norm)
			return nil
		}
	}
}

// direction returns row i of the basis, in the shape of a gain.
func (q *quadratic) direction(i int) mat.Dense {
	return mat.Dense{Rows: q.step.Rows, Cols: q.step.Cols, Stride: q.step.Cols, Data: q.basis.Row(i)}
}

// extend is step i of the Lanczos process. It orthogonalises against the whole
// basis, and twice, so that rounding cannot bring an eigenvalue back.
func (q *quadratic) extend(l landscape, i int) error {
	last, next := q.direction(i), q.direction(i+1)
	q.toGain(q.step, &last)
	if err := l.HessianProduct(q.step, q.step); err != nil {
		return err
	}
	q.fromGradient(&next, q.step)
	q.diagonal[i] = mat.Dot(&last, &next)
	for range 2 {
		for j := i; j >= 0; j-- {
			earlier := q.direction(j)
			next.AddScaled(-mat.Dot(&earlier, &next), &earlier)
		}
	}
	q.beside[i] = next.NormFrobenius()
	next.Scale(1 / q.beside[i])
	return nil
}

func (q *quadratic) diagonalise(size int) error {
	h := q.vectors.View(0, 0, size, size)
	h.Zero()
	for i := range size {
		if h.Set(i, i, q.diagonal[i]); i > 0 {
			h.Set(i, i-1, q.beside[i-1])
			h.Set(i-1, i, q.beside[i-1])
		}
	}
	err := mat.SymEigen(q.values[:size], &h, &h, q.weights[:size])
	for i, value := range q.values[:size] {
		q.values[i] = max(math.Abs(value), eigenvalueFloor)
	}
	return err
}

// fit sets the weights for the least damping that keeps their norm within radius.
// 1/norm is nearly linear in the damping, so Newton's method on it is quick.
func (q *quadratic) fit(size int, radius float64) {
	q.damping = 0
	for range 30 {
		var squares, change float64
		for i, value := range q.values[:size] {
			w := -q.vectors.At(i, 0) / (value + q.damping)
			q.weights[i], squares, change = w, squares+w*w, change+w*w/(value+q.damping)
		}
		excess := math.Sqrt(squares)/radius - 1
		if !(excess > 1e-3) {
			return
		}
		q.damping += excess * squares / change
	}
}

// isAccurate judges the residual, which lies along the next row of the basis. On
// the boundary, a small one can still hide a flat direction with much to gain:
// up to residual²/damping.
func (q *quadratic) isAccurate(size int, reduction float64) bool {
	var residual, gain float64
	for i, w := range q.weights[:size] {
		residual += w * q.vectors.At(i, size-1) * q.beside[size-1]
		gain -= w * (q.vectors.At(i, 0) + w*q.values[i]/2)
	}
	return math.Abs(residual) <= reduction && (q.damping == 0 || residual*residual <= 0.3*gain*q.damping)
}

// combine sets Y, its slope and its curvature from the weights and ‖G‖.
func (q *quadratic) combine(size int, norm float64) {
	q.step.Zero()
	q.curvature = 0
	for j := range size {
		along := 0.0
		for i, w := range q.weights[:size] {
			along += w * q.vectors.At(i, j)
		}
		direction, length := q.direction(j), norm*q.weights[j]
		q.step.AddScaled(norm*along, &direction)
		q.curvature += q.values[j] * length * length
	}
	q.slope = mat.Dot(q.gradient, q.step)
}
