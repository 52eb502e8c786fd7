package dlqr

import (
	"math/rand/v2"

	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// Biased is a law shifted by a known mean: w = Mean + L z.
type Biased struct {
	Noise Noise // the law of z; nil means [Gaussian]
	Mean  []float64
}

var inputMean = model.NewInput("noise_mean", entryPerState)

// Spread is that of the law of z.
func (b Biased) Spread(dst, m *mat.Dense) { b.centred().Spread(dst, m) }

// Draw fills z with one sample of the law of z, without the mean.
func (b Biased) Draw(z []float64, r *rand.Rand) { b.centred().Draw(z, r) }

func (b Biased) centred() Noise {
	if b.Noise == nil {
		return Gaussian{}
	}
	return b.Noise
}

func (Biased) newLift(arena *mat.Arena, s *model.Shape) (model.Lift, loop.Clock, loop.Tail) {
	lift := model.NewConstantState(arena, s)
	return lift, loop.NewAffine(arena, s.Size), loop.NewTail()
}
