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

// A meanNoise is a Biased or a Recording, or embeds one.
type meanNoise interface{ mean() meanLift }

func (Biased) mean() meanLift     { return new(constantState) }
func (*Recording) mean() meanLift { return new(constantState) }

// A meanLift takes a noise's mean into the model.
type meanLift interface {
	load(*noiseSource, *Problem, *model.Model) error // validates the mean, and puts it in the plant
	enlarge(*mat.Arena, *model.Shape)
	equip(*mat.Arena, *loop.Loop)
	Apply(*model.Model)
}

// A constantState is the meanLift that feeds the mean in through a state that is always 1.
type constantState struct{ *model.ConstantState }

func (c *constantState) enlarge(arena *mat.Arena, s *model.Shape) {
	c.ConstantState = model.NewConstantState(arena, s)
}

func (*constantState) equip(arena *mat.Arena, l *loop.Loop) { l.TakeConstant(arena) }

// load serves a Biased, a Recording, and the one within the other.
func (*constantState) load(s *noiseSource, p *Problem, m *model.Model) error {
	if _, _, nested := lawOf(s.law); nested {
		return errHiddenMean
	}
	_, shift, shifted := lawOf(p.Noise)
	if err := inputMean.CheckVector(shift, p.A.Rows); shifted && err != nil {
		return err
	}
	clear(s.bias)
	copy(s.bias, shift)
	r, recorded := s.law.(*Recording)
	if !recorded {
		return nil
	}
	if r == nil || len(r.sample.Mean) != p.A.Rows {
		return &inputSamples.WrongShape
	}
	for i, mean := range r.sample.Mean {
		s.bias[i] += mean
	}
	m.Sample, m.Sigma = &r.sample, r.sample.Covariance
	return nil
}
