package result

// Response is the result of response.
type Response struct {
	Study
	Time []float64 `json:"time"`
	Motion
	LQR   *Motion `json:"lqr"` // nil if the gain is the baseline
	Notes Notes   `json:"notes"`
}

// A Motion is one loop's course over time.
type Motion struct {
	States Signals `json:"states"`
	Inputs Signals `json:"inputs"`
}

// Signals has a row for each time, and a column for each state or input.
type Signals struct {
	Mean      [][]float64 `json:"mean"`
	Deviation [][]float64 `json:"deviation"`
}
