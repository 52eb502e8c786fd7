package problemfile

import (
	"math"
	"math/rand/v2"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// Refinement takes as long as some six evaluations, and for a sampled plant it is done three times. On a
// large plant, two more plain evaluations can show that it would change no digit of the first ten.
const (
	largeStates = 200

	shakes       = 2       // once, the moves may happen to cancel
	shakeSize    = 0x1p-44 // 256 ε, which is the most that sampling in float64 loses
	steadyMove   = 1e-12
	steadyDigits = 10 // two fewer than that leaves
)

// isLargeAndPlain reports whether p is large, and has no rounded matrix that [shake] does not move.
func (f *File) isLargeAndPlain(p *dlqr.Problem) bool {
	_, v := p.Sensors()
	return p.A != nil && p.A.Rows >= largeStates && v == nil && p.Controller == nil && !f.isGeneral() && f.isGaussian() &&
		(f.DT == 0 || p.Time == nil)
}

// shake evaluates K in float64, and again with the plant, its noise and the discount moved by far more than their
// rounding, which also draws every rounding error anew. It reports whether the figures have all but stood still.
func shake(p *dlqr.Problem, k *mat.Dense, o dlqr.Objective) (figures dlqr.Evaluation, steady bool) {
	shaken := *p
	e, err := dlqr.NewEvaluatorIn(mat.NewArena(make([]float64, dlqr.EvaluatorMemory(p))), &shaken)
	if err == nil {
		figures, err = e.Evaluate(k, o)
	}
	steady = err == nil && !figures.Doubtful
	random := rand.New(rand.NewPCG(1, 1))
	for i := 0; i < shakes && steady; i++ {
		shaken.A, shaken.B = jittered(p.A, random), jittered(p.B, random)
		if p.Sigma != nil {
			shaken.Sigma = p.Sigma.Clone()
			for j := range p.Sigma.Rows { // this excites every direction, and keeps it a covariance
				shaken.Sigma.Row(j)[j] *= 1 + shakeSize
			}
		}
		if beta, continuous := p.DiscountRate(); continuous {
			shaken.Time = dlqr.Continuous{DiscountRate: beta * (1 + 0x1p-50)}
		} else if p.Gamma < 1 {
			shaken.Gamma = p.Gamma * (1 - 0x1p-51)
		}
		_, err = e.Evaluate(k, dlqr.Objective{Alpha: o.Alpha})
		moved := e.AtVertex(figures.Vertex)
		steady = err == nil && isNear(moved.Mean, figures.Mean) && isNear(moved.Variance, figures.Variance)
	}
	return figures, steady
}

// jittered returns a with each entry moved at random, by up to shakeSize of itself.
func jittered(a *mat.Dense, random *rand.Rand) *mat.Dense {
	b := a.Clone()
	for i, v := range b.Data {
		b.Data[i] += v * shakeSize * (2*random.Float64() - 1)
	}
	return b
}

func isNear(x, y float64) bool { return math.Abs(x-y) <= steadyMove*math.Abs(y) }
