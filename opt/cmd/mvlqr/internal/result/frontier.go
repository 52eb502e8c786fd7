package result

// Frontier is the result of frontier.
type Frontier struct {
	Points []Solution `json:"points"`
	LEQG   []Solution `json:"leqg"`
	Notes  Notes      `json:"notes"`

	Subject Subject   `json:"-"`
	Levels  []float64 `json:"-"`
	Caution string    `json:"-"` // what is wrong with the baseline's poles, if anything
}
