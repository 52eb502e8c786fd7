package result

// Export is the result of export.
type Export struct {
	Study
	Mean     float64 `json:"mean"`
	Variance float64 `json:"variance"`
	Source   string  `json:"source"`
	Notes    Notes   `json:"notes"`
}
