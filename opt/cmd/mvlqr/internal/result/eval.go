package result

import "example.com/mvlqr/opt/problemfile"

// Eval is the result of eval.
type Eval struct {
	Study
	L            [][]float64    `json:"L"`
	Feedback     string         `json:"feedback"`
	Mean         Optional       `json:"mean"`
	Variance     Optional       `json:"variance"`
	Digits       *Digits        `json:"digits"`
	Terms        *VarianceTerms `json:"variance_terms"`
	Bound        Optional       `json:"bound"`
	NormBound    Optional       `json:"norm_bound"`
	NoBound      string         `json:"no_bound,omitempty"` // why one of those two does not exist
	FourthMoment Optional       `json:"fourth_moment"`
	Objective    Optional       `json:"objective"`
	Penalized    Optional       `json:"penalized_objective"`
	Gradient     [][]float64    `json:"gradient"`
	Alpha        float64        `json:"alpha"`
	Mu           float64        `json:"mu"`
	Behaviour
	Survey
	Starts       []Vertex                     `json:"starts,omitempty"`
	Controller   *problemfile.SavedController `json:"controller,omitempty"` // unless K is the whole of it
	LQR          *Baseline                    `json:"lqr"`                  // nil if no gain was given
	DiscountTime Optional                     `json:"discount_time"`
	Error        string                       `json:"error,omitempty"` // why the gain has no cost
	Notes        Notes                        `json:"notes"`
}

// VarianceTerms add up to the variance.
type VarianceTerms struct {
	Noise float64 `json:"noise"`
	State float64 `json:"state"`
	Start float64 `json:"start,omitempty"`
}
