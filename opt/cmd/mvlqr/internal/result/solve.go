package result

import (
	"fmt"

	"example.com/mvlqr/opt/problemfile"
)

// Solve is the result of solve.
type Solve struct {
	Solution
	Budget       *Budget  `json:"budget,omitempty"`
	CVaR         Optional `json:"cvar,omitzero"`
	Level        float64  `json:"level,omitzero"` // the CVaR's
	DiscountTime Optional `json:"discount_time"`
	Notes        Notes    `json:"notes"`
	Subject      Subject  `json:"-"`
	IsBaseline   bool     `json:"-"` // this is the design for alpha = 0, so LQR has the same figures
}

// A Budget is the limit on the mean, under which the variance was minimised.
type Budget struct {
	Share   float64 `json:"share"`
	MeanCap float64 `json:"mean_cap"`
}

// A Solution is an optimiser's result beside the baseline.
type Solution struct {
	K            [][]float64 `json:"K"`
	L            [][]float64 `json:"L"`
	Feedback     string      `json:"feedback,omitempty"`
	Mean         Optional    `json:"mean"`
	Variance     Optional    `json:"variance"`
	Digits       *Digits     `json:"digits"`
	Objective    Optional    `json:"objective"`
	Penalized    Optional    `json:"penalized_objective"`
	Alpha        Optional    `json:"alpha"` // none for LEQG
	Theta        Optional    `json:"theta"` // none but for LEQG
	Mu           Optional    `json:"mu"`
	MuCost       Optional    `json:"mu_cost"` // the share of the objective that the barrier may cost
	GradientNorm Optional    `json:"gradient_norm"`
	Status       string      `json:"status"`
	Iterations   int         `json:"iterations"`
	Evaluations  int         `json:"evaluations"`
	StartsTried  int         `json:"starts_tried"`
	Minima       int         `json:"minima"`
	Attempts     []Attempt   `json:"attempts"`
	BarrierBinds bool        `json:"barrier_binds"`
	Behaviour
	Survey
	Levels     []RiskLevel                  `json:"levels,omitempty"`
	Starts     []Vertex                     `json:"starts,omitempty"`
	Controller *problemfile.SavedController `json:"controller,omitempty"` // unless K is the whole of it
	LQR        *Baseline                    `json:"lqr"`
	Error      string                       `json:"error,omitempty"` // why this is not the whole answer

	Weight Weight `json:"-"`
}

// An Attempt is the way of one of a search's starts.
type Attempt struct {
	Origin    string   `json:"origin"`
	Objective Optional `json:"objective"` // the lowest that it reached, with any mu; none if it kept no limits
	Steps     int      `json:"steps"`
	Status    string   `json:"status"`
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

// Setting names the weight, as in "alpha 0.2".
func (w Weight) Setting() string {
	if w.LEQG {
		return fmt.Sprintf("theta %.6g", w.Value)
	}
	return fmt.Sprintf("alpha %.6g", w.Value)
}
