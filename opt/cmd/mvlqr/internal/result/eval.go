package result

// Eval is the result of eval.
type Eval struct {
	Study
	L            [][]float64   `json:"L"`
	Mean         float64       `json:"mean"`
	Variance     float64       `json:"variance"`
	Digits       Digits        `json:"digits"`
	Terms        VarianceTerms `json:"variance_terms"`
	Bound        Optional      `json:"bound"`
	NormBound    Optional      `json:"norm_bound"`
	FourthMoment Optional      `json:"fourth_moment"`
	Objective    float64       `json:"objective"`
	Penalized    Optional      `json:"penalized_objective"`
	Gradient     [][]float64   `json:"gradient"`
	Alpha        float64       `json:"alpha"`
	Mu           float64       `json:"mu"`
	Behaviour
	Starts       []Vertex  `json:"starts,omitempty"`
	LQR          *Baseline `json:"lqr"` // nil if no gain was given
	DiscountTime Optional  `json:"discount_time"`
	Notes        Notes     `json:"notes"`
}

// VarianceTerms add up to the variance.
type VarianceTerms struct {
	Noise float64 `json:"noise"`
	State float64 `json:"state"`
	Start float64 `json:"start,omitempty"`
}
