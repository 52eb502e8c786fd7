package simulation

import (
	"math"

	"example.com/mvlqr/mat"
)

// An interval is the loop dz = F z dt + dw over a time h, given by the vector
// y = (z, ξ) of its first state and of standard normals. The last state is
// z + Change·y. The cost in between, given y, has
//
//	mean = yᵀM y + c,    variance = yᵀV y + v.
//
// For a tiny h that is Euler's step. Two intervals in a row make one of twice the
// length, and so a stiff loop is sampled as exactly as any other.
type interval struct {
	change   *mat.Dense // d×2d
	mean     quadratic
	variance quadratic

	// Doubling writes all in terms of (z, ξ₁, ξ₂): a column for each.
	stack         *mat.Dense // the rows of total, first and second
	total         mat.Dense  // the change over both intervals
	first, second mat.Dense  // the y of each
	joined, half  *mat.Dense // 3d×3d and 2d×3d
	reflector     []float64
}

// A quadratic is yᵀ·form·y + constant.
type quadratic struct {
	form     *mat.Dense
	constant float64
}

func newInterval(arena *mat.Arena, d int) *interval {
	return &interval{
		change: arena.Matrix(d, 2*d), mean: quadratic{form: arena.Matrix(2*d, 2*d)}, variance: quadratic{form: arena.Matrix(2*d, 2*d)},
		stack: arena.Matrix(5*d, 3*d), joined: arena.Matrix(3*d, 3*d), half: arena.Matrix(2*d, 3*d), reflector: arena.Vector(2 * d),
	}
}

// set makes the interval of length h, for a cost zᵀ·weight·z and a noise whose
// intensity has the given factor and fades as e^(−βt).
func (v *interval) set(f, weight, factor *mat.Dense, beta, h float64) {
	const eulerBits = 50 // Euler's step is right to about ‖F‖h
	_, size := math.Frexp((f.Norm1() + beta) * h)
	doublings := max(size, 0) + eulerBits
	h = math.Ldexp(h, -doublings)

	d := f.Rows
	drift, noise, cost := v.change.View(0, 0, d, d), v.change.View(0, d, d, d), v.mean.form.View(0, 0, d, d)
	drift.SetScaled(h, f)
	noise.SetScaled(math.Sqrt(h), factor)
	v.mean.form.Zero()
	v.variance.form.Zero()
	v.mean.constant, v.variance.constant = 0, 0
	cost.SetScaled(h, weight)
	for ; doublings > 0; doublings, h = doublings-1, 2*h {
		v.double(math.Exp2(-beta * h * math.Log2E))
	}
}

// double joins two intervals, where the second's noise has fade times the
// variance. It turns (ξ₁, ξ₂) into (ξ, η) so that η does not move the last state,
// and then averages over η.
func (v *interval) double(fade float64) {
	d := v.change.Rows
	v.chain(math.Sqrt(fade))
	for i := range d {
		v.reflect(i)
	}
	kept := v.total.View(0, 0, d, 2*d)
	v.change.Copy(&kept)

	v.join(&v.variance, fade, fade*fade)
	v.join(&v.mean, 1, fade)
	// The mean's dependence on η becomes variance.
	cross, rest := v.joined.View(2*d, 0, d, 2*d), v.joined.View(2*d, 2*d, d, d)
	mat.AddMulAtB(v.variance.form, 4, &cross, &cross)
	v.variance.constant += 2 * mat.Dot(&rest, &rest)
}

// chain fills the stack for y₁ = (z, ξ₁) and y₂ = (z + Change·y₁, scale·ξ₂).
func (v *interval) chain(scale float64) {
	d := v.change.Rows
	v.total, v.first, v.second = v.stack.View(0, 0, d, 3*d), v.stack.View(d, 0, 2*d, 3*d), v.stack.View(3*d, 0, 2*d, 3*d)
	v.stack.Zero()
	for i := range d {
		copy(v.total.Row(i), v.change.Row(i))
		copy(v.second.Row(i), v.change.Row(i))
		v.second.Row(i)[i]++
		v.second.Set(d+i, 2*d+i, scale)
		v.first.Set(i, i, 1)
		v.first.Set(d+i, d+i, 1)
	}
	mat.AddMul(&v.total, 1, v.change, &v.second)
}

// reflect mixes the normals from number i on, so that state i depends on the
// first of them alone (Householder).
func (v *interval) reflect(i int) {
	from := v.change.Rows + i
	row := v.total.View(i, from, 1, v.total.Cols-from)
	largest := row.NormMax()
	if largest == 0 {
		return
	}
	u, length := v.reflector[:row.Cols], 0.0
	for j, entry := range row.Row(0) {
		u[j] = entry / largest
		length += u[j] * u[j]
	}
	length = math.Copysign(math.Sqrt(length), u[0])
	u[0] += length
	for r := i; r < v.stack.Rows; r++ {
		tail, along := v.stack.Row(r)[from:], 0.0
		for j, entry := range u {
			along += entry * tail[j]
		}
		along /= length * u[0]
		for j, entry := range u {
			tail[j] -= along * entry
		}
	}
}

// join replaces q by the average over η of its sum over both intervals, with the
// second's form and constant weighted. It leaves the whole form in v.joined.
func (v *interval) join(q *quadratic, onForm, onConstant float64) {
	mat.Mul(v.half, q.form, &v.first)
	mat.MulAtB(v.joined, &v.first, v.half)
	mat.Mul(v.half, q.form, &v.second)
	mat.AddMulAtB(v.joined, onForm, &v.second, v.half)
	v.joined.Symmetrize()

	d := v.change.Rows
	kept, rest := v.joined.View(0, 0, 2*d, 2*d), v.joined.View(2*d, 2*d, d, d)
	q.form.Copy(&kept)
	q.constant = (1+onConstant)*q.constant + rest.Trace()
}
