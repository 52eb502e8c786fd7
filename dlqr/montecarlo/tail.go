package montecarlo

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/mvlqr/mat"
)

const (
	fewestBeyond = 10         // runs on either side of a level
	mostKept     = 20_000_000 // costs
)

var (
	errLevel       = &mat.Error{Kind: mat.ErrRange, Text: "a level must lie between 0 and 1"}
	errLongRunTail = &mat.Error{Kind: errors.ErrUnsupported,
		Text: "levels need a discount, for in the long run the total cost has no distribution: give a gamma below 1, or a discount_time"}
)

// A Risk estimates the cost's tail at one level.
type Risk struct {
	Level       float64
	ValueAtRisk float64 // the cost that this share of the runs does not exceed
	CVaR        float64 // the mean of the rest

	ValueAtRiskError, CVaRError float64 // their standard errors
}

// A tail keeps the highest costs, as many as its lowest level needs.
type tail struct {
	levels []float64
	keep   int
	costs  []float64
	floor  float64 // no cost up to this is among the highest
}

func newTail(levels []float64, runs int, longRun bool) (tail, error) {
	t := tail{levels: levels, floor: math.Inf(1)}
	for _, level := range levels {
		switch {
		case !(level > 0 && level < 1):
			return tail{}, errLevel
		case longRun:
			return tail{}, errLongRunTail
		case float64(runs) < FewestRuns(level):
			return tail{}, &mat.Error{Kind: mat.ErrRange, Text: fmt.Sprintf("the level %v needs at least %.0f runs", level, FewestRuns(level))}
		}
		rank, reach := rankOf(level, runs)
		if t.keep, t.floor = max(t.keep, rank+reach+2), math.Inf(-1); t.keep > mostKept {
			return tail{}, &mat.Error{Kind: mat.ErrRange,
				Text: fmt.Sprintf("the level %v takes at most %.0f runs, as the costs above it are kept in memory", level, 0.99*mostKept/(1-level))}
		}
	}
	return t, nil
}

// FewestRuns returns how many runs a level needs, to have 10 on either side of it.
func FewestRuns(level float64) float64 { return math.Round(fewestBeyond / min(level, 1-level)) }

// rankOf returns how many runs cost more than the value at risk, and twice the
// standard deviation of that binomial count.
func rankOf(level float64, runs int) (rank, reach int) {
	n := float64(runs)
	return runs - int(math.Ceil(level*n)), int(math.Ceil(2 * math.Sqrt(n*level*(1-level))))
}

func (t *tail) add(cost float64) {
	if cost <= t.floor {
		return
	}
	if t.costs = append(t.costs, cost); len(t.costs) == 2*t.keep {
		t.sort()
		t.costs, t.floor = t.costs[:t.keep], t.costs[t.keep-1]
	}
}

// sort puts the highest cost first.
func (t *tail) sort() {
	slices.Sort(t.costs)
	slices.Reverse(t.costs)
}

func (t *tail) risks(runs int) (risks []Risk) {
	t.sort()
	for _, level := range t.levels {
		if float64(runs) >= FewestRuns(level) {
			risks = append(risks, t.risk(level, runs))
		}
	}
	return risks
}

// risk takes the quantile q's error from the spacing of the costs around it. The
// CVaR is q + E(cost − q)₊/(1 − level), which an error in q does not move to first
// order, so its error is that of the mean excess.
func (t *tail) risk(level float64, runs int) Risk {
	rank, reach := rankOf(level, runs)
	n, q := float64(runs), t.costs[rank]
	spacing := (t.costs[rank-reach] - t.costs[rank+reach]) / float64(2*reach)
	excess, squares := 0.0, 0.0
	for _, cost := range t.costs[:rank] {
		excess += (cost - q) / n
		squares += (cost - q) * (cost - q) / n
	}
	return Risk{
		Level: level, ValueAtRisk: q, CVaR: q + excess/(1-level),
		ValueAtRiskError: spacing * math.Sqrt(n*level*(1-level)),
		CVaRError:        math.Sqrt(max(squares-excess*excess, 0)/(n-1)) / (1 - level),
	}
}
