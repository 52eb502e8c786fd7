package oracle

import "math"

// Derivative estimates f′(0) by central differences, and says how far off the
// estimate may be. Scale f's argument so that 1 is a large change. Where f
// fails at every step, the uncertainty is +Inf.
//
// No one step suits every function: rounding spoils small ones and curvature
// large ones. Derivative tries steps from 2⁻³⁸ upwards, each four times the
// last, until f fails or the step is 1/4. It extrapolates each three
// neighbours to sixth order, and takes the estimate that is least in doubt.
func Derivative(f func(t float64) (float64, error)) (derivative, uncertainty float64) {
	return differentiate(f, 0)
}

// differentiate is [Derivative] for an f that rounds its argument by up to grain.
func differentiate(f func(t float64) (float64, error), grain float64) (derivative, uncertainty float64) {
	var slopes, rounding []float64
	for step := 0x1p-38; step < 1; step *= 4 {
		above, errAbove := f(step)
		below, errBelow := f(-step)
		if errAbove != nil || errBelow != nil {
			break
		}
		slope := (above - below) / (2 * step)
		slopes = append(slopes, slope)
		rounding = append(rounding, (eps*max(math.Abs(above), math.Abs(below))+grain*math.Abs(slope))/step)
	}
	estimates := extrapolate(extrapolate(slopes, 4*4), 4*4*4*4)

	uncertainty = math.Inf(1)
	for i := 1; i+1 < len(estimates); i++ {
		// The next estimate shows the curvature. The earlier ones show the
		// noise in f, whose effect falls fourfold with each step. Several are
		// consulted because two can agree by chance.
		doubt := max(rounding[i], math.Abs(estimates[i+1]-estimates[i]))
		for j, weight := i, 1.0; j > max(i-4, 0); j, weight = j-1, weight/4 {
			doubt = max(doubt, weight*math.Abs(estimates[j]-estimates[j-1]))
		}
		if doubt < uncertainty {
			derivative, uncertainty = estimates[i], doubt
		}
	}
	return derivative, uncertainty
}

// extrapolate removes an error that grows by the given ratio from each estimate
// to the next (Richardson).
func extrapolate(estimates []float64, ratio float64) (better []float64) {
	for i := 1; i < len(estimates); i++ {
		better = append(better, estimates[i-1]+(estimates[i-1]-estimates[i])/(ratio-1))
	}
	return better
}
