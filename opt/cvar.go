package opt

import (
	"math"

	"example.com/mvlqr/dlqr"
)

// LeastCVaR returns the gain on the frontier whose conditional value at risk, at the given level, is least, and that value.
func LeastCVaR(p *dlqr.Problem, level float64, o Options) (best Result, cvar float64, err error) {
	law, err := dlqr.NewDistribution(p, 2)
	if err != nil {
		return Result{}, 0, err
	}
	cvar = math.Inf(1)
	for alpha, i := 0.0, 0; i < 40; alpha, i = alpha*1.3, i+1 {
		r, err := MeanVariance(p, alpha, o)
		if err == nil {
			err = law.SetGain(r.K)
		}
		if err != nil {
			return Result{}, 0, err
		}
		_, tail, err := law.Risk(level)
		if err != nil {
			return Result{}, 0, err
		}
		if !(tail < cvar) || r.Variance == 0 && i > 0 {
			break
		}
		if best, cvar, o.Start = r, tail, r.K; i == 0 && r.Variance > 0 {
			alpha = 0.03 / math.Sqrt(r.Variance)
		}
	}
	return best, cvar, nil
}
