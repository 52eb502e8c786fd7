package plot

import (
	"math"
	"strconv"
)

// maxIntervals is how many intervals between ticks an axis aims not to exceed.
const maxIntervals = 7

// A scale maps an axis's values to pixels.
type scale struct {
	log      bool
	ticks    []tick  // at least two; the first and last are the ends of the axis
	from, to float64 // the pixels of those ends
}

type tick struct {
	value float64
	label string
}

// shows reports whether v has a place on the axis.
func (a Axis) shows(v float64) bool {
	return math.Abs(v) < 1e300 && (!a.Log || v > 1e-300)
}

// newScale encloses values, all of which the axis shows.
func newScale(a Axis, values []float64) scale {
	lo, hi := 1.0, 1.0
	for i, v := range values {
		if i == 0 {
			lo, hi = v, v
		}
		lo, hi = min(lo, v), max(hi, v)
	}
	if a.Log {
		return scale{log: true, ticks: logTicks(lo, hi)}
	}
	if a.FromZero {
		lo, hi = min(lo, 0), max(hi, 0)
	}
	return scale{ticks: linearTicks(lo, hi)}
}

func (s scale) pixel(v float64) float64 {
	lo, hi := s.ticks[0].value, s.ticks[len(s.ticks)-1].value
	if s.log {
		v, lo, hi = math.Log(v), math.Log(lo), math.Log(hi)
	}
	return s.from + (v-lo)/(hi-lo)*(s.to-s.from)
}

// linearTicks encloses [lo, hi] with multiples of 1, 2 or 5 times a power of ten.
func linearTicks(lo, hi float64) []tick {
	size := max(math.Abs(lo), math.Abs(hi))
	switch {
	case size < 1e-290:
		lo, hi = 0, 1
	case hi-lo < 1e-9*size: // one value, to rounding
		lo, hi = lo-size/10, hi+size/10
	}
	least := (hi - lo) / maxIntervals
	exponent := int(math.Floor(math.Log10(least)))
	multiple := 1.0
	for _, multiple = range []float64{1, 2, 5, 10} {
		if decimal(multiple, exponent) >= least {
			break
		}
	}
	step := decimal(multiple, exponent)
	var ticks []tick
	for i := math.Floor(lo/step + 1e-6); i <= math.Ceil(hi/step-1e-6); i++ {
		ticks = append(ticks, newTick(decimal(i*multiple, exponent)))
	}
	return ticks
}

// logTicks encloses [lo, hi] with powers of ten, and over a short range with their doubles and halves too.
func logTicks(lo, hi float64) []tick {
	first, last := int(math.Floor(math.Log10(lo)+1e-9)), int(math.Ceil(math.Log10(hi)-1e-9))
	last = max(last, first+1)
	stride := (last - first + maxIntervals - 1) / maxIntervals
	first -= (first%stride + stride) % stride
	var ticks []tick
	for e := first; e < last+stride; e += stride {
		ticks = append(ticks, newTick(decimal(1, min(max(e, -307), 308))))
		if last-first <= 2 && e < last {
			ticks = append(ticks, newTick(decimal(2, e)), newTick(decimal(5, e)))
		}
	}
	return ticks
}

// decimal returns the float64 nearest to whole·10^exponent, which therefore prints with no stray digits.
func decimal(whole float64, exponent int) float64 {
	v, _ := strconv.ParseFloat(strconv.FormatInt(int64(whole), 10)+"e"+strconv.Itoa(exponent), 64)
	return v
}

func newTick(v float64) tick {
	return tick{v, strconv.FormatFloat(v, 'g', -1, 64)}
}
