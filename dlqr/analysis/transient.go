package analysis

import "math"

// A Transient describes how the mean of a tracked signal moves from its start to its set point. That
// distance is the step. Times are interpolated between rows, and are +Inf if the response ends too soon.
// A signal that starts at its set point has no step, and NaN for all but the Peak.
type Transient struct {
	RiseTime     float64 // from 10% to 90% of the step
	Overshoot    float64 // how far it passes the set point, as a share of the step
	SettlingTime float64 // after which it stays within 2% of the step
	Peak         float64 // its value where it has gone furthest along the step, or with none from the set point
}

func newTransient(times, signal []float64, target float64) Transient {
	step := target - signal[0]
	t := Transient{math.NaN(), math.NaN(), math.NaN(), signal[0]}
	for _, v := range signal {
		if step*(v-t.Peak) > 0 || step == 0 && math.Abs(v-target) > math.Abs(t.Peak-target) {
			t.Peak = v
		}
	}
	if step == 0 {
		return t
	}
	share := func(i int) float64 { return (signal[i] - signal[0]) / step }
	// crossing returns when the signal passes a share of the step, between rows i − 1 and i.
	crossing := func(i int, level float64) float64 {
		if i == len(times) {
			return math.Inf(1)
		}
		return times[i-1] + (times[i]-times[i-1])*(level-share(i-1))/(share(i)-share(i-1))
	}
	reaches := func(level float64) float64 {
		i := 1
		for i < len(times) && share(i) < level {
			i++
		}
		return crossing(i, level)
	}
	if t.RiseTime = reaches(0.9); !math.IsInf(t.RiseTime, 1) {
		t.RiseTime -= reaches(0.1)
	}
	const band = 0.02
	outside := len(times) - 1
	for math.Abs(share(outside)-1) <= band {
		outside--
	}
	t.SettlingTime = crossing(outside+1, 1+math.Copysign(band, share(outside)-1))
	t.Overshoot = max((t.Peak-target)/step, 0)
	return t
}
