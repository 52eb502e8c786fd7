package dlqr

import (
	"cmp"
	"slices"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

var errNotPlain = &mat.Error{Kind: unsupported{},
	Text: "a Riccati solver takes a plant as it stands, and this one is sampled or has further states: give it the problem's Regulator"}

// isPlain reports whether all that K moves or sees is the plant's A and B as they stand.
func (p *Problem) isPlain() bool {
	parts := p.parts()
	return !p.clock().sampled && parts.Line+parts.Sums == 0 && (parts.Estimates == 0 || parts.Designed && parts.Slow == 0)
}

// Regulator returns, in new storage, the plain problem whose states are all that K moves or sees:
// the plant's or their estimates, past inputs and sums. It is sampled, has no filter, and is
// for [LQR]: its noise and its start are 0. Its LQR gain is the best in the long run, unless the
// sensors have no filter, or a slow noise has none to estimate it.
func (p *Problem) Regulator() (*Problem, error) {
	if err := p.regulatorShape(); err != nil {
		return nil, err
	}
	q := p.completed()
	q.Q, q.R, q.Qi, q.Gamma = p.Q, p.R, p.Qi, p.Gamma
	s, err := newSource(q, false)
	if err != nil {
		return nil, err
	}
	m, _ := s.lifted() // a designed filter's L has no part in the head
	n := m.B.Rows
	r := &Problem{
		A: block(m.A, n, n), B: m.B, Q: block(m.Q, n, n), R: m.R.Clone(), N: block(m.N, n, s.m),
		Gamma: p.Gamma, W: mat.New(n, n), X0: make([]float64, n), Time: p.Time, Indefinite: p.Indefinite,
	}
	if s.sampled {
		r.Time = Discrete{p.Step()}
	}
	if m.C != nil {
		r.Feedback = OutputFeedback{m.C}
	}
	if m.Pattern != nil {
		r.Feedback = Sparse{r.Feedback, m.Pattern.Clone()}
	}
	return r, nil
}

// An OpenLoop is a plant and all of its controller but the gain, as plain matrices. For the
// commanded input u, the plant's noise w, the sensors' v and the set points r,
//
//	χ[t+1] = A χ + B u + Inlet·w + SensorInlet·v + SetPoint·r,    u = K C χ + Feedforward·r,
//
// or the same for dχ/dt. Under a filter that is designed for the plant, χ is K's columns and then the
// filter's error. Otherwise it is the plant's states, any estimates, the past inputs, the
// sums, and then the slow noises.
type OpenLoop struct {
	A, B, C    *mat.Dense
	Head, Sums int // the states from Head on are not moved by u, and the sums are those from Sums to Head

	States, Sensed *mat.Dense // the rows that give x, and y less its noise

	// The stage cost is χᵀQ χ + 2 χᵀN u + uᵀR u. N may be nil.
	Q, R, N *mat.Dense

	// If actuator j gives d more than it is told, χ[t+1] gains column j of Early times
	// d[t − Lag[j]], and of Late times d[t − Lag[j] − 1].
	Early, Late *mat.Dense
	Lag         []int

	// w has an entry for each state and slow noise of the plant. Its covariance is Sigma, and
	// unless it is Gaussian, w = Mean + Factor·z for the z of the problem's Noise. Mean may be nil.
	Inlet, Sigma, Factor *mat.Dense
	Mean                 []float64

	// Sigma is Mix·Inner·Mixᵀ, where nil is I. If Drift is not nil, that is instead an
	// intensity, and Sigma is what dξ = Drift·ξ dt + dw gathers from it in a step.
	Mix, Inner, Drift *mat.Dense

	SensorInlet, V *mat.Dense // nil unless the sensors have noise

	// χ[0] is a row of Starts, plus StartInlet·(x[0] − X0) and SetPointStart·r. There is a row for
	// X0, which is 0 if there is none, or one for each vertex.
	Starts, StartInlet *mat.Dense

	SetPoint, SetPointStart, Feedforward *mat.Dense // nil without integral action

	Controller *Controller
}

// Open returns p's loop under the gain K, which need not be stable. It may share p's matrices
// and k. Weights, a start or a noise that p lacks count as 0.
func (p *Problem) Open(k *mat.Dense) (*OpenLoop, error) {
	s, err := p.designedSource(k)
	if err != nil {
		return nil, err
	}
	if _, longRun := s.problem.discount(); longRun && inputX0.CheckVector(p.X0, s.n) == nil {
		s.plant.Starts = model.Row(p.X0)
	}
	m, w := s.lifted()
	size, plant := m.A.Rows, &s.plant
	o := &OpenLoop{
		A: m.A, B: grow(m.B, size, s.m), C: grow(cmp.Or(m.C, mat.Identity(s.Columns)), s.Columns, size), Head: m.B.Rows, Sums: w.SumsAt,
		States: mat.New(s.n, size), Q: m.Q, R: m.R, N: m.N, Lag: make([]int, s.m), Starts: m.Starts.Clone(), Controller: s.controllerFor(k),
		Sigma: plant.Sigma, Factor: plant.Factor, Mean: slices.Clone(plant.Bias), Mix: plant.Mix, Inner: plant.Inner,
	}
	for i, unit := 0, mat.Identity(s.n); i < s.n; i++ {
		s.placeSignal(o.States.Row(i), unit.Row(i), o.Head)
	}
	if o.Sensed = o.States; plant.C != nil {
		o.Sensed = product(plant.C, o.States)
	}
	inlet, sensorInlet := w.Inlets()
	if o.Inlet = inlet.Clone(); s.Noisy {
		o.SensorInlet, o.V = sensorInlet.Clone(), w.V
	}
	o.StartInlet = w.StartInlet().Clone()
	o.Early, o.Late = product(o.Inlet, plant.B), product(o.Inlet, cmp.Or(s.late, mat.New(plant.B.Rows, s.m)))
	copy(o.Lag, s.lag)
	o.describeNoise(s)
	o.addSetPoints()
	return o, nil
}

// describeNoise sets what Sigma was made from.
func (o *OpenLoop) describeNoise(s *source) {
	switch p := s.problem; {
	case s.gathered:
		flowing := model.Model{A: p.A, B: p.B, Mix: p.G}
		if s.lags != nil {
			s.lags.Apply(&flowing, p.NoiseTime, 0)
		}
		o.Drift, o.Mix, o.Inner = flowing.A, flowing.Mix, p.W
	case !s.driven:
		o.Inner = o.Sigma
	}
}

func (o *OpenLoop) addSetPoints() {
	c, sums := o.Controller, o.Head-o.Sums
	if sums == 0 {
		return
	}
	o.SetPoint, o.SetPointStart, o.Feedforward = mat.New(o.A.Rows, sums), mat.New(o.A.Rows, sums), c.SteadyInput.Clone()
	mat.AddMul(o.Feedforward, -1, c.K, c.Steady)
	for i := range sums {
		o.SetPoint.Set(o.Sums+i, i, -model.StepWeight(c.DT))
		o.SetPointStart.Set(o.Sums+i, i, 0-c.DT)
	}
}

// completed returns a copy of p with zeros for the weights, start and noise that it lacks,
// and the long run for a missing discount. Its shape must have passed.
func (p *Problem) completed() *Problem {
	q, parts := *p, p.parts()
	n, m := p.B.Rows, p.B.Cols
	q.Q, q.R, q.Gamma = cmp.Or(p.Q, mat.New(n, n)), cmp.Or(p.R, mat.New(m, m)), cmp.Or(p.Gamma, 1)
	if p.Qi == nil && parts.Sums > 0 {
		q.Qi = mat.New(parts.Sums, parts.Sums)
	}
	if p.X0 == nil {
		q.X0 = make([]float64, n)
	}
	if p.Sigma == nil && p.G == nil && p.W == nil {
		q.W = mat.New(n, n)
	}
	return &q
}

// designedSource returns the source of the completed problem, with its filter, if K is a gain for it.
func (p *Problem) designedSource(k *mat.Dense) (*source, error) {
	if err := p.regulatorShape(); err != nil {
		return nil, err
	}
	s, err := newSource(p.completed(), false)
	if err != nil {
		return nil, err
	}
	return s, firstError(s.checkGain(k), s.designFilter())
}

// lifted returns the plant and the controller as one model on the heap, with no constant state.
func (s *source) lifted() (*model.Model, *model.Wiring) {
	m, shape := new(model.Model), s.plantShape()
	w := model.NewWiring(nil, &shape, s.Parts)
	w.TakeWork(nil)
	s.wire(w, m, false)
	return m, w
}

// block returns a copy of the leading block of a, or nil for nil.
func block(a *mat.Dense, rows, cols int) *mat.Dense {
	if a == nil {
		return nil
	}
	view := a.View(0, 0, rows, cols)
	return view.Clone()
}

// grow returns a with zeros below and beside it.
func grow(a *mat.Dense, rows, cols int) *mat.Dense {
	grown := mat.New(rows, cols)
	model.Place(grown, 0, 0, a)
	return grown
}

func product(a, b *mat.Dense) *mat.Dense {
	ab := mat.New(a.Rows, b.Cols)
	mat.Mul(ab, a, b)
	return ab
}
