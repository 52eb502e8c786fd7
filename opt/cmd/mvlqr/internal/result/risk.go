package result

// Risk is the result of risk.
type Risk struct {
	Study
	Law
	LQR   *Law  `json:"lqr"` // nil if the gain is the baseline
	Notes Notes `json:"notes"`
}

// A Law is what is reported of one gain's distribution.
type Law struct {
	Cumulants []float64   `json:"cumulants"`
	Levels    []RiskLevel `json:"levels"`
	Tail      *Tail       `json:"tail"`

	DensityCurve, TailCurve Curve `json:"-"` // only for a plot
}

// A RiskLevel is the tail of the cost at one level.
type RiskLevel struct {
	Level       float64 `json:"level"`
	ValueAtRisk float64 `json:"value_at_risk"`
	CVaR        float64 `json:"cvar"`
}

// A Tail is the probability of a cost above a threshold.
type Tail struct {
	Above       float64 `json:"above"`
	Probability float64 `json:"probability"`
}
