package compute

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/analysis"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// How far a distribution's mean and variance may be from the evaluator's, which refines its own.
const (
	soundMiss  = 1e-9 // beyond it, other coordinates are tried
	notedMiss  = 1e-6
	usableMiss = 1e-3
)

var errLawUnresolved = errors.New("the loop is too ill-conditioned in these coordinates for its exact distribution: " +
	`"mvlqr simulate --levels 0.95,0.99" estimates it`)

// newDistribution returns the law of a gain's cost, and the relative error of its mean and variance.
func newDistribution(p *dlqr.Problem, k *mat.Dense, order int) (d *dlqr.Distribution, miss float64, err error) {
	figures, err := dlqr.Evaluate(p, k, dlqr.Objective{})
	if err != nil {
		return nil, 0, err
	}
	want := newReference(p, figures)
	if d, miss, err = want.compare(p, k, order); miss <= soundMiss {
		return d, miss, nil
	}
	if rotated := rotatedProblem(p, k); rotated != nil {
		if other, otherMiss, _ := want.compare(rotated, mat.New(1, rotated.A.Rows), order); otherMiss < miss {
			d, miss, err = other, otherMiss, nil
		}
	}
	if miss > usableMiss {
		return nil, 0, cmp.Or(err, errLawUnresolved)
	}
	return d, miss, nil
}

// A reference is a mean and a variance, and how far the rounding of the data alone moves each.
// That counts where noise and start lie in modes that have no cost, so that a figure is all but 0.
type reference struct{ figures, rounding [2]float64 }

func newReference(p *dlqr.Problem, e dlqr.Evaluation) reference {
	terms := 0.0 // of the cost, were the states to forget each step
	if _, sigma, err := p.NoiseMoments(); err == nil && p.Gamma < 1 {
		for i, x := range p.X0 {
			terms += p.Q.At(i, i) * (x*x + sigma.At(i, i)/(1-p.Gamma))
		}
	}
	rounding := 0x1p-46 * terms
	return reference{[2]float64{e.Mean, e.Variance}, [2]float64{rounding, rounding * max(e.Mean, rounding)}}
}

// compare returns a distribution and its relative error, which is +Inf beside an error.
func (want reference) compare(p *dlqr.Problem, k *mat.Dense, order int) (d *dlqr.Distribution, miss float64, err error) {
	var got [2]float64
	if d, err = dlqr.NewDistribution(p, max(order, len(got))); err != nil {
		return nil, math.Inf(1), err
	}
	if err := cmp.Or(d.SetGain(k), d.Cumulants(got[:])); err != nil {
		return nil, math.Inf(1), err
	}
	for i, figure := range want.figures {
		if gap := math.Abs(got[i] - figure); gap > want.rounding[i] {
			miss = max(miss, gap/math.Abs(figure))
		}
	}
	return d, miss, nil
}

// rotatedProblem is [analysis.Loop.Rotated], or nil if that fails.
func rotatedProblem(p *dlqr.Problem, k *mat.Dense) *dlqr.Problem {
	loop, err := analysis.Close(p, k)
	if err != nil {
		return nil
	}
	rotated, _ := loop.Rotated()
	return rotated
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
	d, _, err := newDistribution(p, k, 2)
	if err != nil {
		return nil, err
	}
	return riskLevels(d, levels)
}
