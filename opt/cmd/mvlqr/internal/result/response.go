package result

// Response is the result of response.
type Response struct {
	Study
	Time     []float64 `json:"time"`
	SetPoint []float64 `json:"set_point,omitempty"`
	Motion
	LQR    *Motion       `json:"lqr"`              // nil if the gain is the baseline
	Plants []PlantMotion `json:"plants,omitempty"` // those beside the file's own
	Notes  Notes         `json:"notes"`

	Tracked []string           `json:"-"` // the names of the signals that have set points
	Limits  map[string]float64 `json:"-"` // by the signal's name
}

// A Motion is one loop's course over time.
type Motion struct {
	States  Signals `json:"states"`
	Inputs  Signals `json:"inputs"`
	Outputs Signals `json:"outputs,omitzero"`

	// These are only for a step in the set points.
	Tracked    Signals     `json:"tracked,omitzero"`
	Transients []Transient `json:"transients,omitempty"`
	PeakInput  []float64   `json:"peak_input,omitempty"`

	Stable bool `json:"-"`
}

// A PlantMotion is that of another plant, under the same controller.
type PlantMotion struct {
	Name string `json:"name"`
	Motion
}

// Signals has a row for each time, and a column for each signal.
type Signals struct {
	Mean      [][]float64 `json:"mean"`
	Deviation [][]float64 `json:"deviation"`
}

// A Transient is how a tracked signal moves to its set point. One that starts there has only a peak.
type Transient struct {
	RiseTime     Optional `json:"rise_time"` // +Inf if the response ends too soon
	Overshoot    Optional `json:"overshoot"` // as a share of the step
	SettlingTime Optional `json:"settling_time"`
	Peak         float64  `json:"peak"`
}
