package result

import "example.com/mvlqr/opt/problemfile"

// LQR is the result of lqr.
type LQR struct {
	P        [][]float64 `json:"P"`
	K        [][]float64 `json:"K"`
	L        [][]float64 `json:"L"`
	Feedback string      `json:"feedback"`
	Stability
	Margins    []Margin                     `json:"margins,omitempty"`    // with a filter
	Gamma      Optional                     `json:"gamma"`                // none in continuous time
	Controller *problemfile.SavedController `json:"controller,omitempty"` // unless K is the whole of it
	Notes      Notes                        `json:"notes"`
	Subject    Subject                      `json:"-"`
}

// Kalman is the result of kalman. The filter's states are the plant's, and then its slow noises.
type Kalman struct {
	L         [][]float64 `json:"L"`
	Predictor [][]float64 `json:"predictor"` // A L, or in continuous time L
	P         [][]float64 `json:"P"`         // the covariance of the error before a measurement
	Poles     Spectrum    `json:"poles"`     // the slowest first
	Notes     Notes       `json:"notes"`
	Subject   Subject     `json:"-"`
}

// Lyap is the result of lyap.
type Lyap struct {
	X          [][]float64 `json:"X"`
	Residual   Optional    `json:"residual"`
	ErrorBound Optional    `json:"error_bound"`
	Separation Optional    `json:"separation"`
	Notes      Notes       `json:"notes"`
	Equation   string      `json:"-"`
}

// Schur is the result of schur.
type Schur struct {
	U           [][]float64 `json:"U"`
	T           [][]float64 `json:"T"`
	Eigenvalues Spectrum    `json:"eigenvalues"`
	Notes       Notes       `json:"notes"`
}
