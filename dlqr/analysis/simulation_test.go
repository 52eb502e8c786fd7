package analysis

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

// A simulation runs the plant, its sensors and its filter step by step, with a
// column for each run. The sensors' V must be diagonal.
type simulation struct {
	design
	r           *rand.Rand
	c, v, l     *mat.Dense
	x, estimate *mat.Dense
}

// newSimulation starts the plant at X0 + spreadᵀz, and the filter at X0.
func newSimulation(t *testing.T, d design, r *rand.Rand, runs int, spread *mat.Dense) *simulation {
	s := &simulation{design: d, r: r, estimate: mat.New(d.A.Rows, runs)}
	addToColumns(s.estimate, d.X0)
	s.x = s.estimate.Clone()
	mat.AddMulAtB(s.x, 1, spread, fuzz.Gaussian(r, d.A.Rows, runs))
	if s.c, s.v = d.Sensors(); s.v != nil {
		var err error
		s.l, err = dlqr.Kalman(d.Problem)
		stopOn(t, err)
	}
	return s
}

func addToColumns(a *mat.Dense, x []float64) {
	for i, v := range x {
		for j := range a.Cols {
			a.Row(i)[j] += v
		}
	}
}

func (s *simulation) inputs() *mat.Dense {
	switch {
	case s.l != nil:
		return product(s.k, s.estimate)
	case s.c != nil:
		return product(s.k, product(s.c, s.x))
	}
	return product(s.k, s.x)
}

// step takes one step, or in continuous time one Euler–Maruyama step of length dt.
func (s *simulation) step(dt float64) {
	u, z := s.inputs(), fuzz.Gaussian(s.r, s.G.Cols, s.x.Cols)
	biased, isBiased := s.Noise.(dlqr.Biased)
	if isBiased {
		biased.Draw(z.Data, s.r)
	}
	s.x, s.estimate = s.move(s.x, u, dt), s.move(s.estimate, u, dt)
	mat.AddMul(s.x, math.Sqrt(dt), s.G, z)
	addToColumns(s.x, biased.Mean)
	if s.l != nil {
		surprise := product(s.c, s.x)
		mat.AddMul(surprise, 1/math.Sqrt(dt), factorRows(s.v), fuzz.Gaussian(s.r, s.c.Rows, s.x.Cols))
		mat.AddMul(surprise, -1, s.c, s.estimate)
		mat.AddMul(s.estimate, dt, s.l, surprise)
	}
}

func (s *simulation) move(x, u *mat.Dense, dt float64) *mat.Dense {
	next := product(s.A, x)
	if mat.AddMul(next, 1, s.B, u); s.Time != nil {
		next.Scale(dt)
		next.AddScaled(1, x)
	}
	return next
}
