package problemfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/words"
)

// convertLimits fills Limits and Probability, and the keys that limits stand for.
func (d *decoder) convertLimits() error {
	f := d.file
	f.Probability = d.number("probability")
	switch p := f.Probability; {
	case d.err != nil || f.B == nil:
		return d.err
	case p != nil && !(*p > 0 && *p < 1):
		return blame(d.arrays["probability"].errorf("probability must be above 0 and below 1, as 0.99 is for 99%%, not %v", *p), "probability")
	case p != nil && d.limits == nil:
		f.remarkf(ForProblem, "probability is not used: it is for limits, and there are none")
	}
	if d.limits == nil {
		return nil
	}
	names := f.Names()
	signals := slices.Concat(names.States, names.Inputs, names.Sensors, names.Outputs)
	for _, given := range d.limits {
		limit, err := f.limit(given, signals)
		if err != nil {
			return blame(err, "limits")
		}
		f.Limits = append(f.Limits, limit)
	}
	if f.Gamma == nil && f.DiscountTime == nil {
		longRun := 1.0
		f.Gamma = &longRun
	}
	return blame(f.weighByLimits(names), "limits")
}

// limit returns one member of limits. signals names the states, inputs, sensors and outputs, in that order.
func (f *File) limit(given namedArray, signals []string) (limit dlqr.Limit, err error) {
	i := findSignal(signals, given.name)
	switch {
	case i < 0:
		return limit, given.errorf("%s is not the name of a signal: choose %s, or define it in outputs", given.key, words.List(quoteAll(nearestFirst(signals, given.name)), "or"))
	case slices.ContainsFunc(f.Limits, func(l dlqr.Limit) bool { return l.Name == signals[i] }):
		return limit, given.errorf("%s is repeated: keep one", given.key)
	case given.rows*given.cols != 1:
		return limit, given.wrongShape("one number, the signal's largest size to either side of 0")
	}
	size, err := given.number()
	switch {
	case err != nil:
		return limit, err
	case *size <= 0:
		return limit, given.errorf("%s must be positive, not %v: it is the signal's largest size to either side of 0", given.key, *size)
	case !(*size > 1e-150 && *size < 1e150):
		return limit, given.errorf("%s is %v, whose square is out of range: change the signal's unit, or leave the limit out", given.key, *size)
	}
	limit = dlqr.Limit{Name: signals[i], Size: *size}
	n, m, sensors := f.A.Rows, f.B.Cols, len(signals)-len(f.names.Outputs)
	switch {
	case i < n:
		limit.States = unitRow(n, i)
	case i < n+m:
		limit.Inputs = unitRow(m, i-n)
	case i < sensors:
		limit.States = f.C.Row(i - n - m)
	default:
		limit.States = f.Outputs.Row(i - sensors)
	}
	return limit, nil
}

func unitRow(length, one int) []float64 {
	row := make([]float64, length)
	row[one] = 1
	return row
}

// findSignal returns the place of a name, or of the only one that differs from it in letter case alone, or −1.
func findSignal(signals []string, name string) int {
	if i := slices.Index(signals, name); i >= 0 {
		return i
	}
	alike := func(signal string) bool { return strings.EqualFold(signal, name) }
	i := slices.IndexFunc(signals, alike)
	if slices.ContainsFunc(signals[i+1:], alike) {
		return -1
	}
	return i
}

// nearestFirst returns the names with those ahead that a slip or two would turn into the one given.
func nearestFirst(names []string, given string) []string {
	var near, far []string
	for _, name := range names {
		if words.Distance(bare(name), bare(given)) <= min(len(name)/4, 2) {
			near = append(near, name)
		} else {
			far = append(far, name)
		}
	}
	return append(near, far...)
}

// weighByLimits gives a missing Q or R the weight 1/limit² on each limited signal.
func (f *File) weighByLimits(names Names) error {
	var madeUp []string
	if f.madeUpQ = f.Q == nil; f.madeUpQ {
		f.Q, madeUp = weightOfLimits(f.Limits, f.A.Rows, func(l dlqr.Limit) []float64 { return l.States }), append(madeUp, "Q")
	}
	var free []string
	if f.R == nil {
		f.R, madeUp = weightOfLimits(f.Limits, f.B.Cols, func(l dlqr.Limit) []float64 { return l.Inputs }), append(madeUp, "R")
		for i, name := range names.Inputs {
			if f.R.At(i, i) == 0 {
				free = append(free, name)
			}
		}
	}
	costless := words.List(quoteAll(free), "and")
	switch {
	case madeUp == nil:
		return nil
	case math.IsInf(f.Q.NormMax(), 0):
		return errors.New("there is no Q, and the one that limits give is out of range: give Q")
	case free != nil && f.Continuous:
		return fmt.Errorf("there is no R, and limits has none for %s, so in continuous time the gain would grow without bound: limit each input, or give R", costless)
	}
	f.remarkf(ForRegulator, "There is no %s, so each limited signal has the weight 1/limit² there", words.List(madeUp, "or"))
	if free != nil {
		f.remarkf(ForRegulator, "Nothing weighs or limits %s, which may therefore be very large: limit each input, or give R", costless)
	}
	if f.madeUpQ && f.Q.NormMax() == 0 {
		f.remarkf(ForRegulator, "Nothing weighs or limits the states, so the controller does as little as it can: limit a state or an output, or give Q")
	}
	return nil
}

// weightOfLimits returns Σ c cᵀ/limit², for the row c of each limit.
func weightOfLimits(limits []dlqr.Limit, size int, row func(dlqr.Limit) []float64) *mat.Dense {
	scaled, weight := mat.New(len(limits), size), mat.New(size, size)
	for i, l := range limits {
		for j, c := range row(l) {
			scaled.Set(i, j, c/l.Size)
		}
	}
	mat.MulAtBSym(weight, scaled, scaled)
	return weight
}
