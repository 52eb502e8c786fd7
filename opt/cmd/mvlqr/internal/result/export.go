package result

// Export is the result of export.
type Export struct {
	Study
	Mean     Optional `json:"mean"`
	Variance Optional `json:"variance"`
	Source   string   `json:"source"`
	Header   string   `json:"header,omitempty"`
	Notes    Notes    `json:"notes"`
}
