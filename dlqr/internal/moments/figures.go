package moments

import (
	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/mat"
)

var errCostOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "the mean or variance of the cost overflows"}

// Figures are what one gain comes to. They convert to the Evaluation of package dlqr,
// which describes them.
type Figures struct {
	Mean, Variance                  float64
	NoiseTerm, StateTerm, StartTerm float64
	Objective, Penalized            float64
	SpectralRadius                  float64
	Vertex                          int
	Abscissa, Slack                 float64
	Doubtful                        bool
}

// SetPoles sets the figures that come from the loop's poles, for the given edge.
func (v *Figures) SetPoles(l *loop.Loop, edge float64) {
	if v.Slack = edge - l.Growth; l.Model.Continuous {
		v.Abscissa = l.GrowthWithFilter
	} else {
		v.SpectralRadius = l.GrowthWithFilter
	}
}

// addUp sets the variance and J from their terms. Rounding can leave a figure
// that should be 0 just below it.
func (v *Figures) addUp(alpha float64, indefinite bool) {
	if !indefinite {
		v.Mean = max(v.Mean, 0)
	}
	v.NoiseTerm, v.StartTerm = max(v.NoiseTerm, 0), max(v.StartTerm, 0)
	v.StateTerm = max(v.StateTerm, 0-v.NoiseTerm)
	v.Variance = v.NoiseTerm + v.StateTerm + v.StartTerm
	v.Objective = v.Mean + alpha*v.Variance
}

// A stage is how far the work on some pairs has come for the present gain.
type stage int

const (
	none      stage = iota
	solved          // each pair's first solution is in place
	adjoined        // and its second, and its slope
	stiffened       // and its stiffness
)
