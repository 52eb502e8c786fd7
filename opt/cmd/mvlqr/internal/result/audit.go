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
	Proof      *Proof        `json:"proof"`    // nil unless one was asked for, and found
	Notes      Notes         `json:"notes"`
}

// A Proof is what exact arithmetic has confirmed. With several plants, Stable is true only if it
// is of each, and the rest is of the file's own.
type Proof struct {
	ProvedLoop
	Plants   []ProvedLoop `json:"plants,omitempty"` // the file's own first
	Premises string       `json:"premises"`         // what it starts from, and does not cover
	Path     string       `json:"-"`
	File     []byte       `json:"-"`
}

// A ProvedLoop is the claims for one plant.
type ProvedLoop struct {
	Name     string      `json:"name,omitempty"`
	Stable   bool        `json:"stable"`          // and inside the file's radius or decay
	Radius   Optional    `json:"radius,omitzero"` // that the poles are proved to be inside
	Decay    Optional    `json:"decay,omitzero"`  // likewise, in continuous time
	Mean     *[2]float64 `json:"mean"`            // low and high; nil if there are no bounds
	Variance *[2]float64 `json:"variance"`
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
