package result

// Sensitivity is the result of sensitivity.
type Sensitivity struct {
	Rows      []MuEffect `json:"rows"`
	Mu        Optional   `json:"mu"`
	Reference float64    `json:"reference_mu"` // that of the gain which the rows are compared with
	Alpha     float64    `json:"alpha"`
	Notes     Notes      `json:"notes"`
	Subject   Subject    `json:"-"`
}

// A MuEffect is how far one weight of the barrier moves the answer.
type MuEffect struct {
	Mu    float64  `json:"mu"`
	D     Optional `json:"D"`
	R     Optional `json:"R"`
	Delta Optional `json:"Delta"`
	Error string   `json:"error,omitempty"`
}
