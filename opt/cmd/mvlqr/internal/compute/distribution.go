package compute

import (
	"cmp"
	"fmt"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// newDistribution returns the law of a gain's cost.
func newDistribution(p *dlqr.Problem, k *mat.Dense, order int) (*dlqr.Distribution, error) {
	d, err := dlqr.NewDistribution(p, order)
	if err != nil {
		return nil, err
	}
	return d, d.SetGain(k)
}

func riskLevels(d *dlqr.Distribution, levels []float64) (all []result.RiskLevel, err error) {
	for _, level := range levels {
		valueAtRisk, cvar, err := d.Risk(level)
		if err != nil {
			return nil, fmt.Errorf("level %g: %w", level, err)
		}
		all = append(all, result.RiskLevel{Level: level, ValueAtRisk: valueAtRisk, CVaR: cvar})
	}
	return all, nil
}

// curvePoints is enough for a smooth curve across a panel.
const curvePoints = 120

// Curve returns f between the cost's 0.05% quantile and the given one. f is a method of d, such as its Density.
func Curve(d *dlqr.Distribution, f func(float64) (float64, error), level float64) (curve result.Curve, err error) {
	low, _, lowErr := d.Risk(5e-4)
	high, _, highErr := d.Risk(level)
	if err := cmp.Or(lowErr, highErr); err != nil {
		return result.Curve{}, err
	}
	for i := range curvePoints + 1 {
		cost := low + (high-low)*float64(i)/curvePoints
		value, err := f(cost)
		if err != nil {
			return result.Curve{}, err
		}
		curve.X, curve.Y = append(curve.X, cost), append(curve.Y, value)
	}
	return curve, nil
}

// tailLevels returns a gain's value at risk and CVaR at each level.
func tailLevels(p *dlqr.Problem, k *mat.Dense, levels []float64) ([]result.RiskLevel, error) {
	d, err := newDistribution(p, k, 2)
	if err != nil {
		return nil, err
	}
	return riskLevels(d, levels)
}
