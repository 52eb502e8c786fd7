package compute

import (
	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// tailLevels returns a gain's value at risk and CVaR at each level.
func tailLevels(p *dlqr.Problem, k *mat.Dense, levels []float64) ([]result.RiskLevel, error) {
	d, err := newDistribution(p, k, 2)
	if err != nil {
		return nil, err
	}
	return riskLevels(d, levels)
}
