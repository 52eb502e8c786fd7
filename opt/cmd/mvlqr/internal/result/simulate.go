package result

import (
	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/montecarlo"
)

// Simulate is the result of simulate.
type Simulate struct {
	Study
	Mean            float64   `json:"mean"`
	Variance        float64   `json:"variance"`
	MeanError       float64   `json:"mean_error"`
	VarianceError   Optional  `json:"variance_error"`
	Exact           Moments   `json:"exact"`
	Violations      []float64 `json:"violations"`
	ViolationErrors []float64 `json:"violation_errors"`
	AnyViolation    Optional  `json:"any_violation"`
	Samples         int       `json:"samples"`
	Seed            uint64    `json:"seed"`
	Horizon         int       `json:"horizon"`
	Notes           Notes     `json:"notes"`

	Window       dlqr.Window          `json:"-"`
	AnyError     float64              `json:"-"` // the standard error of AnyViolation
	Histogram    montecarlo.Histogram `json:"-"`
	ExactDensity Curve                `json:"-"` // only for a plot, and where there is one
}

// Moments are the first two of the cost.
type Moments struct {
	Mean     float64 `json:"mean"`
	Variance float64 `json:"variance"`
}
