package optimiser

import (
	"math"

	"example.com/mvlqr/mat"
)

// A tridiagonal is the Hessian T in a Lanczos basis, whose first vector e₁ is
// along the gradient. It finds the step y of
//
//	(T + λI) y = −e₁
//
// for the least damping λ that keeps y within a radius. Where T has a negative
// eigenvalue θ, λ is at least 2|θ|. Such eigenvalues arise beside the floor of a
// curved valley, and a step that trusted them would run into the valley's wall.
type tridiagonal struct {
	size             int
	diagonal, beside []float64

	y              []float64
	shift, damping float64 // the least λ that T admits, and the λ of y

	pivots []float64 // the D of T + λI = L D Lᵀ
	z      []float64 // scratch
}

// eigenvalueFloor is the least curvature that is believed, beside the metric's 1.
const eigenvalueFloor = 1e-14

func (t *tridiagonal) init(arena *mat.Arena, size int) {
	for _, v := range [...]*[]float64{&t.diagonal, &t.beside, &t.y, &t.pivots, &t.z} {
		*v = arena.Vector(size)
	}
}

func (t *tridiagonal) reset() { t.size, t.shift, t.damping = 0, eigenvalueFloor, eigenvalueFloor }

// factor reports whether T + λI is positive definite, and if so sets the pivots.
func (t *tridiagonal) factor(lambda float64) bool {
	coupling := 0.0
	for i, entry := range t.diagonal[:t.size] {
		pivot := entry + lambda - coupling
		if !(pivot > 0) {
			return false
		}
		t.pivots[i], coupling = pivot, t.beside[i]*t.beside[i]/pivot
	}
	return true
}

// solve overwrites x with −(T + λI)⁻¹x, for the λ that was last factored.
func (t *tridiagonal) solve(x []float64) {
	carried := 0.0
	for i := range x {
		x[i] = (-x[i] - carried) / t.pivots[i]
		carried = t.beside[i] * x[i]
	}
	for i := len(x) - 2; i >= 0; i-- {
		x[i] -= t.beside[i] / t.pivots[i] * x[i+1]
	}
}

// raiseShift brings the shift to between 2|θ| and 3|θ|, in long strides and then
// in short ones. As T grows, θ only falls.
func (t *tridiagonal) raiseShift() {
	for t.shift < math.MaxFloat64 && !t.factor(t.shift/2) {
		if t.factor(15 * t.shift) {
			t.shift *= 1.5
		} else {
			t.shift *= 30
		}
	}
}

// fit sets y and the damping. 1/‖y‖ is nearly linear in λ, so Newton's method on it is quick.
func (t *tridiagonal) fit(radius float64) {
	t.raiseShift()
	y, z := t.y[:t.size], t.z[:t.size]
	t.damping = t.shift
	for range 30 {
		clear(y)
		y[0] = 1
		t.factor(t.damping)
		t.solve(y)
		squares := dot(y, y)
		excess := math.Sqrt(squares)/radius - 1
		if !(excess > 1e-2) {
			return
		}
		copy(z, y)
		t.solve(z)
		t.damping -= excess * squares / dot(y, z)
	}
}

// isComplete reports whether the basis can grow no further.
func (t *tridiagonal) isComplete() bool {
	return t.size == len(t.diagonal) || !(t.beside[t.size-1] > 1e-10)
}

// isNewton reports whether y is the minimum of a convex model.
func (t *tridiagonal) isNewton() bool { return t.damping == eigenvalueFloor }

// curvature returns yᵀ(T + shift·I) y, from y's equation.
func (t *tridiagonal) curvature() float64 {
	y := t.y[:t.size]
	return -y[0] - (t.damping-t.shift)*dot(y, y)
}

// isAccurate judges the residual, which lies along the next vector of the basis.
// A small one can still hide a direction with much to gain: up to residual² over
// its curvature. That is at least the damping, or without one is taken to be flattest.
func (t *tridiagonal) isAccurate(reduction, flattest float64) bool {
	if !t.isNewton() {
		flattest = t.damping
	}
	residual, gain := t.y[t.size-1]*t.beside[t.size-1], -t.y[0]-t.curvature()/2
	return math.Abs(residual) <= reduction && residual*residual <= 0.3*gain*flattest
}

// leastEigenvector sets y to that of an indefinite T, by inverse iteration, and returns about its eigenvalue.
func (t *tridiagonal) leastEigenvector() (value float64) {
	t.raiseShift()
	y := t.y[:t.size]
	clear(y)
	y[0] = 1
	for range 8 {
		t.solve(y)
		norm := math.Sqrt(dot(y, y))
		for i := range y {
			y[i] /= norm
		}
		value = 1/norm - t.shift/2
	}
	return value
}
