package montecarlo

import (
	"math"
	"slices"
)

// pilotRuns costs are held back to choose the histogram's range.
const pilotRuns = 10_000

// A Histogram estimates the density of the cost. Its range runs from the least
// of the first 10,000 costs to their 99.9th percentile, so that a heavy tail does
// not squeeze the rest into a few bins.
type Histogram struct {
	// Bin i runs from Low + i·Width to Low + (i+1)·Width.
	Low, Width float64

	// Density has each bin's share of all runs, divided by Width. It is nil if
	// the costs in that range are the same to within rounding. Low is then that
	// cost.
	Density []float64

	// Below and Above are the shares of the runs on either side of the range.
	Below, Above float64
}

// A binner builds a Histogram from a stream of costs.
type binner struct {
	bins         int
	pilot        []float64
	low, high    float64
	counts       []int // nil until the range is chosen
	below, above int
}

func (b *binner) add(cost float64) {
	switch {
	case b.counts == nil:
		if b.pilot = append(b.pilot, cost); len(b.pilot) == pilotRuns {
			b.chooseRange()
		}
	case cost < b.low:
		b.below++
	case cost > b.high:
		b.above++
	case b.high > b.low:
		b.counts[min(int((cost-b.low)/(b.high-b.low)*float64(b.bins)), b.bins-1)]++
	}
}

// chooseRange sets the range from the pilot costs, and counts them.
func (b *binner) chooseRange() {
	slices.Sort(b.pilot)
	last := len(b.pilot) - 1
	b.low, b.high = b.pilot[0], b.pilot[last-last/1000]
	b.counts = make([]int, b.bins)
	for _, cost := range b.pilot {
		b.add(cost)
	}
}

func (b *binner) histogram(runs int) Histogram {
	if b.counts == nil {
		b.chooseRange()
	}
	n := float64(runs)
	h := Histogram{Low: b.low, Below: float64(b.below) / n, Above: float64(b.above) / n}
	if b.high-b.low <= 0x1p-46*math.Abs(b.high) {
		return h
	}
	h.Width = (b.high - b.low) / float64(b.bins)
	for _, count := range b.counts {
		h.Density = append(h.Density, float64(count)/n/h.Width)
	}
	return h
}
