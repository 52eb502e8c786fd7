package result

import (
	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/montecarlo"
)

// Simulate is the result of simulate.
type Simulate struct {
	Study
	Mean            float64          `json:"mean"`
	Variance        float64          `json:"variance"`
	MeanError       float64          `json:"mean_error"`
	VarianceError   Optional         `json:"variance_error"`
	Exact           Moments          `json:"exact"`
	Violations      []float64        `json:"violations"`
	ViolationErrors []float64        `json:"violation_errors"`
	AnyViolation    Optional         `json:"any_violation"`
	Steps           []int            `json:"window,omitempty"` // the first and the last in which violations count
	Chances         []CountedChance  `json:"chances,omitempty"`
	Levels          []SimulatedLevel `json:"levels"`
	Samples         int              `json:"samples"`
	Seed            uint64           `json:"seed"`
	Horizon         int              `json:"horizon"`
	BurnIn          int              `json:"burn_in"`
	Step            Optional         `json:"step"` // only in continuous time
	Notes           Notes            `json:"notes"`

	Window       dlqr.Window          `json:"-"`
	AnyError     float64              `json:"-"` // the standard error of AnyViolation
	Histogram    montecarlo.Histogram `json:"-"`
	ExactDensity Curve                `json:"-"` // only for a plot, and where there is one
}

// A CountedChance is the share of the long run in which one of the file's limits holds.
type CountedChance struct {
	Name        string  `json:"name"`
	Limit       float64 `json:"limit"`
	Plant       string  `json:"plant,omitempty"` // the worst for this limit, unless that is the file's own
	Probability float64 `json:"probability"`
	Error       float64 `json:"probability_error"`
	Gaussian    float64 `json:"gaussian"` // what eval gives
	Exact       bool    `json:"-"`        // the noise is Gaussian
}

// A SimulatedLevel is an estimate of the cost's tail, with its standard errors.
type SimulatedLevel struct {
	RiskLevel
	ValueAtRiskError float64 `json:"value_at_risk_error"`
	CVaRError        float64 `json:"cvar_error"`
}

// Moments are the first two of the cost.
type Moments struct {
	Mean     float64 `json:"mean"`
	Variance float64 `json:"variance"`
}
