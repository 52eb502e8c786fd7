package result

import "fmt"

// Solve is the result of solve.
type Solve struct {
	Solution
	Notes   Notes   `json:"notes"`
	Subject Subject `json:"-"`
}

// A Solution is an optimiser's result beside the baseline.
type Solution struct {
	K              [][]float64 `json:"K"`
	Mean           Optional    `json:"mean"`
	Variance       Optional    `json:"variance"`
	Objective      Optional    `json:"objective"`
	Penalized      Optional    `json:"penalized_objective"`
	Alpha          Optional    `json:"alpha"` // none for LEQG
	Theta          Optional    `json:"theta"` // none but for LEQG
	Mu             Optional    `json:"mu"`
	SpectralRadius Optional    `json:"spectral_radius"`
	GradientNorm   Optional    `json:"gradient_norm"`
	Status         string      `json:"status"`
	Iterations     int         `json:"iterations"`
	Evaluations    int         `json:"evaluations"`
	BarrierBinds   bool        `json:"barrier_binds"`
	Poles          Spectrum    `json:"poles"`
	Starts         []Vertex    `json:"starts,omitempty"`
	LQR            *Baseline   `json:"lqr"`
	Error          string      `json:"error,omitempty"` // why this is not the whole answer

	Weight Weight `json:"-"`
}

// A Baseline is the design for alpha = 0, with its figures under another objective.
type Baseline struct {
	K              [][]float64 `json:"K"`
	Mean           float64     `json:"mean"`
	Variance       float64     `json:"variance"`
	Objective      Optional    `json:"objective"`
	Stable         bool        `json:"stable"`
	SpectralRadius float64     `json:"spectral_radius"`
	Poles          Spectrum    `json:"poles"`
}

// A Weight picks the objective: mean + Value·variance, or LEQG's for theta = Value.
type Weight struct {
	Value float64
	LEQG  bool
}

// String names the objective.
func (w Weight) String() string {
	if w.LEQG {
		return fmt.Sprintf("the LEQG objective at theta %.6g", w.Value)
	}
	return fmt.Sprintf("mean + %g·variance", w.Value)
}
