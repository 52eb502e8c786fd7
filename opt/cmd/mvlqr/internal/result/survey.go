package result

import (
	"encoding/json"
	"fmt"
)

// A Survey says how one controller keeps the limits, and how it does on each plant. A key is left out where the
// problem has no limits, or no other plants.
type Survey struct {
	Limits         Limits    `json:"limits,omitempty"`
	Probability    float64   `json:"probability,omitempty"`  // with which each limit is to hold
	LimitFactor    *Optional `json:"limit_factor,omitempty"` // by which all must widen, to hold
	Plants         []Plant   `json:"plants,omitempty"`       // the file's own first
	WorstObjective *Optional `json:"worst_objective,omitempty"`
}

// WorstMoments returns the largest mean and the largest variance of any plant, given those of the file's own.
func (s Survey) WorstMoments(ownMean, ownVariance float64) (mean, variance float64) {
	mean, variance = ownMean, ownVariance
	for _, p := range s.Plants {
		mean, variance = max(mean, float64(p.Mean)), max(variance, float64(p.Variance))
	}
	return mean, variance
}

// A Limit is a limited signal in the long run, on the plant where it comes nearest to its limit.
type Limit struct {
	Name        string   `json:"-"`
	Size        float64  `json:"limit"`
	RMS         Optional `json:"rms"`
	Probability Optional `json:"probability"` // of being within the limit at any one instant
	Holds       bool     `json:"holds"`
	Plant       string   `json:"plant,omitempty"`

	// A solve gives one of these: the percentage by which 1% more room lowers the objective, or where the limits
	// cannot all hold, this one's share in the conflict.
	Price    *float64 `json:"price,omitempty"`
	Conflict *float64 `json:"conflict,omitempty"`
}

// Limits are in the file's order.
type Limits []Limit

// MarshalJSON gives an object with a member for each.
func (all Limits) MarshalJSON() ([]byte, error) {
	var members []byte
	for _, limit := range all {
		name, _ := json.Marshal(limit.Name) // any string has an encoding
		value, err := json.Marshal(limit)
		if err != nil {
			return nil, err
		}
		members = fmt.Appendf(members, ",%s:%s", name, value)
	}
	return fmt.Appendf(nil, "{%s}", members[min(1, len(members)):]), nil
}

// A Plant is one that the machine may be, under the one controller.
type Plant struct {
	Name      string   `json:"name"`
	Mean      Optional `json:"mean"`
	Variance  Optional `json:"variance"`
	Objective Optional `json:"objective"`
	Worst     bool     `json:"worst"`
	Behaviour

	Stabilised bool `json:"-"` // every mode dies, but those that nothing in the loop drives
}
