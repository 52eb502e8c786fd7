package result

// Audit is the result of audit.
type Audit struct {
	Study
	Checks     []Check       `json:"checks"`
	Digits     AuditedDigits `json:"digits"`
	Condition  Optional      `json:"condition"`
	ErrorBound Optional      `json:"error_bound"`
	Passed     bool          `json:"passed"`
	Complete   bool          `json:"complete"` // both main oracles ran
	Notes      Notes         `json:"notes"`
}

// A Check is one comparison with an oracle.
type Check struct {
	Name    string   `json:"name"`
	Value   Optional `json:"value"`
	Limit   Optional `json:"limit"`
	Passed  *bool    `json:"passed"` // nil if it was skipped
	Skipped string   `json:"skipped,omitempty"`
}

// AuditedDigits counts the digits that agree with the oracles.
type AuditedDigits struct {
	Mean     Optional `json:"mean"`
	Variance Optional `json:"variance"`
	Gradient Optional `json:"gradient"`
}
