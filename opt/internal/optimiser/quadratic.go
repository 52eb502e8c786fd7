package optimiser

import "example.com/mvlqr/mat"

// A quadratic is Newton's model of the change in J + μ·barrier, in the metric's variables:
//
//	q(Y) = ⟨G, Y⟩ + ½ ⟨Y, H Y⟩.
//
// Y is sought in the span of G, H G, H²G, …, where the Lanczos process makes H a
// small tridiagonal matrix.
type quadratic struct {
	metric   metric
	gradient *mat.Dense // G

	// What minimise found.
	move                     *mat.Dense // the step, in K's variables
	length, slope, curvature float64    // ‖Y‖, ⟨G, Y⟩ and ⟨Y, H Y⟩

	projected tridiagonal
	basis     []float64 // orthonormal matrices of K's shape; the first is G/‖G‖

	// Views: the members so far, one to a row; one member, as a row and in K's shape; a weight for each.
	members, row, member, weights mat.Dense
}

// basisSize bounds the Hessian products of one step, and so the memory. A valley can need
// them all, but only on a small plant is there time to follow one.
func basisSize(rows, cols int) int {
	return min(rows*cols, 50+50*cols/rows, 200, max(1<<21/(rows*cols), 16))
}

func (q *quadratic) init(arena *mat.Arena, rows, cols int, patterned bool, lent *mat.Dense) {
	size, side := basisSize(rows, cols), max(rows, cols)
	q.metric.init(arena, rows, cols, patterned)
	q.projected.init(arena, size)
	q.gradient, q.move = arena.Matrix(rows, cols), arena.Matrix(rows, cols)
	if lent.Rows >= side {
		q.basis, q.metric.factor.Data = arena.Vector((size+1)*rows*cols), lent.Data
	} else { // the basis holds nothing between two moves
		q.basis = arena.Vector(max((size+1)*rows*cols, side*side))
		q.metric.factor.Data = q.basis
	}
	q.member.Rows, q.member.Cols, q.member.Stride = rows, cols, cols
	q.members.Cols, q.members.Stride, q.members.Data = rows*cols, rows*cols, q.basis
	q.row.Rows, q.row.Cols, q.row.Stride = 1, rows*cols, rows*cols
}

// setGradient turns the gradient in K's variables into G, and returns the decrement ‖G‖². That is twice what a
// step would gain if the metric were the Hessian.
func (q *quadratic) setGradient() (decrement float64) {
	q.metric.fromGradient(q.gradient, q.gradient)
	return mat.Dot(q.gradient, q.gradient)
}

// gain returns −q(fraction·Y).
func (q *quadratic) gain(fraction float64) float64 {
	return -fraction * (q.slope + fraction*q.curvature/2)
}

// An accuracy says how well the model is to be minimised.
type accuracy struct {
	reduction float64 // the residual of Y's equation, as a share of G
	flattest  float64 // the least curvature that may lie outside the basis
}

// minimise finds the best Y with ‖Y‖ ≤ radius, and grows the basis until that is accurate.
func (q *quadratic) minimise(f Function, mu, radius float64, a accuracy) error {
	t, norm := &q.projected, q.gradient.NormFrobenius()
	if t.reset(); norm < 0x1p-1000 {
		q.move.Zero()
		q.length, q.slope, q.curvature = 0, 0, 0
		return nil
	}
	q.view(0).SetScaled(1/norm, q.gradient)
	for {
		if err := q.extend(f, mu); err != nil {
			return err
		}
		t.fit(radius / norm)
		if t.isComplete() || t.isAccurate(a.reduction, a.flattest) {
			q.slope, q.curvature = norm*t.y[0]*norm, norm*t.curvature()*norm
			q.length = q.combine(q.move, t.y, norm)
			return nil
		}
	}
}

// view points at member i of the basis.
func (q *quadratic) view(i int) *mat.Dense {
	q.row.Data = q.basis[i*q.row.Cols:][:q.row.Cols]
	q.member.Data = q.row.Data
	return &q.member
}

// weigh returns w as a row, with a weight for each member so far.
func (q *quadratic) weigh(w []float64) *mat.Dense {
	size := q.projected.size
	q.members.Rows, q.members.Data = size, q.basis[:size*q.row.Cols]
	q.weights = mat.Dense{Rows: 1, Cols: size, Stride: size, Data: w}
	return &q.weights
}

// extend is a step of the Lanczos process. It orthogonalises against the whole
// basis, and twice, so that rounding cannot bring an eigenvalue back.
func (q *quadratic) extend(f Function, mu float64) error {
	t := &q.projected
	i := t.size
	q.metric.toGain(q.move, q.view(i))
	next := q.view(i + 1)
	if err := f.HessianProduct(next, q.move, mu); err != nil {
		return err
	}
	t.size++
	along, diagonal := q.weigh(t.z), 0.0
	q.metric.fromGradient(next, next)
	for range 2 {
		mat.MulABt(along, &q.row, &q.members)
		mat.AddMul(&q.row, -1, along, &q.members)
		diagonal += t.z[i]
	}
	norm := next.NormFrobenius()
	next.Scale(1 / norm)
	t.diagonal[i], t.beside[i] = diagonal, norm
	return nil
}

// combine sets dst to factor·Σ weights[j]·(member j), in K's variables, and returns its length in the metric's.
func (q *quadratic) combine(dst *mat.Dense, weights []float64, factor float64) float64 {
	sum := q.view(q.projected.size)
	mat.Mul(&q.row, q.weigh(weights), &q.members)
	sum.Scale(factor)
	q.metric.toGain(dst, sum)
	return sum.NormFrobenius()
}

// omega returns room for a Function's Turn, in place of the metric, whose work is done.
func (q *quadratic) omega() *mat.Dense { return q.metric.right }

// turn sets dst = s·move·(I + sΩ)⁻¹. It reports false if that curve has passed through infinity.
func (q *quadratic) turn(dst *mat.Dense, s float64) bool {
	mt := &q.metric
	if !mt.factorShifted(q.omega(), 1/s) {
		return false
	}
	mt.to = mat.Dense{Rows: dst.Cols, Cols: dst.Rows, Stride: dst.Rows, Data: mt.half.Data}
	mt.to.Transpose(q.move)
	mat.CholeskySolve(&mt.to, &mt.factor, &mt.to)
	dst.Transpose(&mt.to)
	return true
}

// A saddle is sought with saddleProducts Hessian products, and has a curvature below −saddleCurvature.
const (
	saddleProducts  = 5
	saddleCurvature = 1e-3
)

// findDescent looks for negative curvature in a few Lanczos steps from a fixed,
// scattered direction. If it finds some, the move has the given length along it.
func (q *quadratic) findDescent(f Function, mu, length float64) bool {
	t, first := &q.projected, q.view(0)
	for i := range first.Data { // the fractional parts of i²φ
		first.Data[i] = float64(uint32(i*i+i+1)*0x9e3779b9)/(1<<32) - 0.5
	}
	first.Scale(1 / first.NormFrobenius())
	for t.reset(); t.factor(saddleCurvature); {
		if t.size == saddleProducts || t.size > 0 && t.isComplete() || q.extend(f, mu) != nil {
			return false
		}
	}
	q.slope, q.curvature = 0, t.leastEigenvector()*length*length
	q.length = q.combine(q.move, t.y, length)
	return true
}
