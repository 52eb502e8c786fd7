package result

// Stability is what the poles of a closed loop say.
type Stability struct {
	SpectralRadius Optional `json:"spectral_radius"`   // none in continuous time
	Abscissa       Optional `json:"abscissa,omitzero"` // in its place: the largest real part of a pole
	Stable         bool     `json:"stable"`
	Poles          Spectrum `json:"poles"` // the slowest first
	SettlingTime   Optional `json:"settling_time"`
}

// Slowest returns whichever of the spectral radius and the abscissa there is.
func (s Stability) Slowest() Optional {
	if s.Abscissa.Exists() {
		return s.Abscissa
	}
	return s.SpectralRadius
}

// Behaviour is what an engineer asks of a closed loop, apart from its cost.
type Behaviour struct {
	Stability
	RMS     *Spread  `json:"rms"`
	Margins []Margin `json:"margins"`

	StepDeviation Optional `json:"step_deviation,omitzero"` // of one step's cost; only in the long run
}

// A Spread is the standard deviation of each signal in the long run. One that drifts has none.
type Spread struct {
	States  []Optional `json:"states"`
	Inputs  []Optional `json:"inputs"`
	Outputs []Optional `json:"outputs,omitempty"`
}

// A Margin says how far one actuator may stray before the loop stops being stable.
type Margin struct {
	GainLow  float64  `json:"gain_low"`  // a factor; 0 where there is no limit
	GainHigh Optional `json:"gain_high"` // +Inf likewise
	Phase    Optional `json:"phase"`     // in degrees; +Inf likewise
	Delay    Optional `json:"delay"`     // beyond the file's, in the unit of dt; +Inf likewise
	Disk     float64  `json:"disk"`
}

// Digits counts how many of each figure's are right.
type Digits struct {
	Mean     int `json:"mean"`
	Variance int `json:"variance"`
}

// A Baseline is the design for alpha = 0, with its figures under another objective.
type Baseline struct {
	K         [][]float64 `json:"K"`
	Mean      float64     `json:"mean"`
	Variance  float64     `json:"variance"`
	Digits    Digits      `json:"digits"`
	Objective Optional    `json:"objective"`
	CVaR      Optional    `json:"cvar,omitzero"`
	Behaviour
	Survey

	Columns []string `json:"-"` // K's, which a saved controller's need not be
}

// A Vertex is a row of x0_set, with a gain's figures from there.
type Vertex struct {
	X0        []float64 `json:"x0"`
	Mean      float64   `json:"mean"`
	Variance  float64   `json:"variance"`
	Objective float64   `json:"objective"`
	Worst     bool      `json:"worst"`
	Row       int       `json:"-"` // from 1
}
