package dlqr

import (
	"math/rand/v2"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/dlqr/internal/moments"
	"example.com/mvlqr/mat"
)

// A Recording is noise drawn with equal weight from recorded samples, with their
// mean, covariance and skew. The problem's Sigma, G and W are not used: L is I, and z is a
// sample less the mean. A Recording never changes, so goroutines may share it.
type Recording struct{ sample model.Sample }

var (
	inputSamples       = model.NewInput("samples", "a matrix with at least one row, and a column for each state")
	errSamplesOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "the moments of the samples overflow"}
)

// NewRecording returns the law of the rows of samples. It keeps samples, which
// must not change afterwards. Its time is linear in their number. If they are
// many, and of at most 48 states, it tabulates their moments in n⁴/4 float64s,
// and the time of an evaluation no longer depends on their number.
func NewRecording(samples *mat.Dense) (*Recording, error) {
	if samples == nil {
		return nil, &inputSamples.WrongShape
	}
	if err := inputSamples.Check(samples, samples.Rows, samples.Cols); err != nil {
		return nil, err
	}
	sample, finite := model.NewSample(samples)
	if !finite {
		return nil, errSamplesOverflow
	}
	return &Recording{sample}, nil
}

// Samples returns the samples that r was made from.
func (r *Recording) Samples() *mat.Dense { return r.sample.Draws }

// Spread sets dst = E[(zᵀM z − E zᵀM z) z zᵀ].
func (r *Recording) Spread(dst, m *mat.Dense) { r.sample.Respond(dst, nil, m, nil) }

// Draw fills z with one of the samples, less the mean.
func (r *Recording) Draw(z []float64, source *rand.Rand) {
	r.sample.Centre(z, source.IntN(r.sample.Draws.Rows))
}

// A skewed law has third moments, which add to the variance.
type skewed interface {
	skew(*mat.Arena, *model.Shape) moments.Skew
}

func (*Recording) skew(arena *mat.Arena, s *model.Shape) moments.Skew {
	return moments.NewSampleSkew(arena, s)
}
