package compute

import (
	"cmp"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/analysis"
	"example.com/mvlqr/mat"
)

// withoutSetPoints returns the loop in which p's constant states die away, or nil unless that is stable. Nothing
// drives such a state, so its own pole has no part in the spread or the margins.
func withoutSetPoints(p *dlqr.Problem, k *mat.Dense) *analysis.Loop {
	bias, noise, err := p.NoiseMoments()
	if err != nil {
		return nil
	}
	still, dying := 1.0, 0.0
	if _, continuous := p.DiscountRate(); continuous {
		still, dying = 0, -cmp.Or(p.A.NormMax(), 1)
	}
	twin, found := *p, false
	twin.A = p.A.Clone()
	for i := range bias {
		row := twin.A.Row(i)
		if row[i] == still && allZero(row[:i]) && allZero(row[i+1:]) && allZero(p.B.Row(i)) && bias[i] == 0 && noise.At(i, i) == 0 {
			row[i], found = dying, true
		}
	}
	if !found {
		return nil
	}
	if loop, err := analysis.Close(&twin, k); err == nil && loop.Stable() {
		return loop
	}
	return nil
}

func allZero(x []float64) bool {
	return !slices.ContainsFunc(x, func(v float64) bool { return v != 0 })
}
