package result

// Frontier is the result of frontier.
type Frontier struct {
	Points []Solution `json:"points"`
	LEQG   []Solution `json:"leqg"`
	Scaled []Scaled   `json:"scaled_lqr"` // nil where LQR does not apply, and empty where scaling R does not help
	Notes  Notes      `json:"notes"`

	Subject Subject   `json:"-"`
	Levels  []float64 `json:"-"`
	Caution string    `json:"-"` // what is wrong with the baseline's poles, if anything
}

// A Scaled is the LQR gain for R times Scale, with its figures under the problem's own weights.
type Scaled struct {
	Scale    float64     `json:"scale"`
	K        [][]float64 `json:"K"`
	Mean     float64     `json:"mean"`
	Variance float64     `json:"variance"`
	Survey
}
