package export

import (
	"fmt"
	"math"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// A filter is the numbers of a Kalman filter: x̂ = x⁻ + L (y − C x⁻), and then x⁻ = A x̂ + B u.
type filter struct {
	a, b, c, l *mat.Dense
	start      *mat.Dense // the first x⁻, as a row
}

func newFilter(p *dlqr.Problem, l *mat.Dense) (*filter, error) {
	c, _ := p.Sensors()
	f := &filter{p.A, p.B, c, l, mat.New(1, p.A.Rows)}
	copy(f.start.Data, p.X0)
	if p.X0 != nil && len(p.X0) != p.A.Rows || !f.start.IsFinite() {
		return nil, fmt.Errorf("x0 must have %d finite entries", p.A.Rows)
	}
	return f, nil
}

func (f *filter) round() (err error) {
	names := []string{"A", "B", "C", "L", "x0"}
	for i, matrix := range []**mat.Dense{&f.a, &f.b, &f.c, &f.l, &f.start} {
		if *matrix, err = rounded(names[i], *matrix); err != nil {
			return err
		}
	}
	return nil
}

// rounded returns a with each entry rounded to a float32.
func rounded(name string, a *mat.Dense) (*mat.Dense, error) {
	const leastNormal = 0x1p-126
	if size := a.NormMax(); size > math.MaxFloat32 || size > 0 && size < leastNormal {
		return nil, fmt.Errorf("%w: the largest entry of %s is %.3g, which is out of its range", ErrRounding, name, size)
	}
	a = a.Clone()
	for i, v := range a.Data {
		a.Data[i] = float64(float32(v))
	}
	return a, nil
}

// asStateFeedback returns the loop of the plant p under a filter whose own Â, B̂ and Ĉ
// may differ from p's. Its state is z = (x, x⁻), so that with E = [L C, I − L Ĉ]
//
//	x̂ = E z,    u = K E z,    z ← [[A 0]; Â E] z + [B; B̂] u.
func (f *filter) asStateFeedback(p *dlqr.Problem, k *mat.Dense) (*dlqr.Problem, *mat.Dense) {
	n := p.A.Rows
	c, _ := p.Sensors()
	estimate := mat.New(n, 2*n)
	ofState, ofPrediction := estimate.View(0, 0, n, n), estimate.View(0, n, n, n)
	mat.Mul(&ofState, f.l, c)
	ofPrediction.SetIdentity()
	mat.AddMul(&ofPrediction, -1, f.l, f.c)

	a, gain := mat.New(2*n, 2*n), mat.New(k.Rows, 2*n)
	state, prediction := a.View(0, 0, n, n), a.View(n, 0, n, 2*n)
	state.Copy(p.A)
	mat.Mul(&prediction, f.a, estimate)
	mat.Mul(gain, k, estimate)
	return &dlqr.Problem{A: a, B: mat.FromRows(slices.Concat(p.B.ToRows(), f.b.ToRows()))}, gain
}
