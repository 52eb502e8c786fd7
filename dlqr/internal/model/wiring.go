package model

import "example.com/mvlqr/mat"

// A Controller is package dlqr's, which describes it.
type Controller struct {
	K                                  *mat.Dense
	DT                                 float64
	A, B, C, L                         *mat.Dense
	Start                              []float64
	Past                               []int
	Track, Steady, SteadyInput, Unwind *mat.Dense
}

// Parts are the sizes of a plant and of the controller around it.
type Parts struct {
	States, Slow int // the plant's own, and its slow noises
	Inputs       int
	Measured     int // the entries of y
	Estimates    int // of the filter; 0 without one
	Line         int // the past inputs that the plant or the controller needs
	Sums         int
	Columns      int // of K

	Designed bool // the filter's model is the plant itself
	Noisy    bool // the sensors have noise
}

// A Wiring joins a plant, whose state is ξ = (x, slow noises), to all of a controller but its
// gain. The model's state becomes
//
//	(x, x̂, past inputs, sums | slow noises),
//
// or where the filter was designed for this plant
//
//	(ξ̂, past inputs, sums | ξ − ξ̂),
//
// since the input then has no effect on the error. The head ends at the bar.
type Wiring struct {
	// Set these before each Apply.
	Controller *Controller
	C, V, Qi   *mat.Dense // the plant's sensors, and the sums' weight; each may be nil

	// The loop keeps Lines[j] past values of input j, or none if that is nil. The plant's
	// B has a column for each input, and then for each of those.
	B     *mat.Dense
	Lines []int

	Parts
	estimateAt, lineAt, SumsAt, head int // where each part of the state begins, and the head ends

	store       Store
	b, c, inner *mat.Dense
	bias        []float64

	// Each of these has rows that give a signal from (state, u, w, v).
	next, y, predicted *mat.Dense
	inputAt, noiseAt   int
	half               *mat.Dense // scratch
	to, from           mat.Dense  // views
}

// NewWiring returns a Wiring, and enlarges the plant's shape s to suit. Call TakeWork next.
func NewWiring(arena *mat.Arena, s *Shape, p Parts) *Wiring {
	w := &Wiring{Parts: p, estimateAt: p.States}
	tail := p.Slow
	if p.Designed {
		w.estimateAt, tail = 0, p.Estimates
	}
	w.lineAt = w.estimateAt + p.Estimates
	w.SumsAt = w.lineAt + p.Line
	w.head = w.SumsAt + p.Sums
	if s.Mixes == 0 {
		s.Mixes = p.States + p.Slow
	}
	if p.Noisy {
		s.Mixes += p.Measured
	}
	if s.Head = w.head; !p.Designed && (s.Sensors > 0 || p.Columns != w.head) {
		s.Sensors, w.c = p.Columns, arena.Matrix(p.Columns, w.head)
	}
	s.Size = w.head + tail
	w.store.Init(arena, s)
	w.b, w.inner, w.bias = arena.Matrix(w.head, p.Inputs), arena.Matrix(s.Mixes, s.Mixes), arena.Vector(s.Size)
	w.inputAt, w.noiseAt = s.Size, s.Size+p.Inputs
	return w
}

// TakeWork takes the memory that only Apply uses.
func (w *Wiring) TakeWork(arena *mat.Arena) {
	size, sources := w.inputAt, w.noiseAt+w.States+w.Slow+w.Measured
	w.next, w.half = arena.Matrix(size, sources), arena.Matrix(size, max(size, w.inner.Rows))
	Take(arena, w.Measured, sources, &w.y, &w.predicted)
}

// Apply sets m to the lift of a plant whose A, B and noise are those of ξ, and whose weights and
// start are those of x. If atRest, the controller starts at 0.
func (w *Wiring) Apply(m, plant *Model, atRest bool) {
	*m = *plant
	w.next.Zero()
	w.movePlant(plant)
	w.moveController()
	w.measure()

	w.store.Hold(m)
	m.A.Copy(Block(&w.from, w.next, 0, 0, m.A.Rows, m.A.Rows))
	w.b.Copy(Block(&w.from, w.next, 0, w.inputAt, w.head, w.Inputs))
	m.B, m.C = w.b, w.c
	w.setColumns()
	w.setWeights(m, plant)
	w.setNoise(m, plant)
	if !atRest {
		w.setStart(m, plant)
	}
}

// at returns the place of entry i of ξ in the state, or for a designed filter that of its error.
func (w *Wiring) at(i int) int {
	switch {
	case w.Designed:
		return w.head + i
	case i < w.States:
		return i
	}
	return w.head + i - w.States
}

// movePlant sets the rows of ξ ← A ξ + B u + w.
func (w *Wiring) movePlant(plant *Model) {
	for i := range plant.A.Rows {
		row := w.next.Row(w.at(i))
		for j, v := range plant.A.Row(i) {
			row[w.at(j)] = v
		}
		if row[w.noiseAt+i] = 1; !w.Designed {
			w.placeInputs(w.at(i), w.B.Row(i), w.Lines)
		}
	}
}

// moveController sets the rows of the prediction, the past inputs and the sums, before any measurement.
func (w *Wiring) moveController() {
	c := w.Controller
	for i := range w.Estimates {
		copy(w.next.Row(w.estimateAt + i)[w.estimateAt:], c.A.Row(i))
		w.placeInputs(w.estimateAt+i, c.B.Row(i), c.Past)
	}
	newest := w.lineAt
	for j, kept := range w.Lines {
		if kept > 0 {
			w.next.Set(newest, w.inputAt+j, 1)
			AddDiagonal(w.next, newest+1, newest, kept-1, 1)
		}
		newest += kept
	}
	if c.DT > 0 {
		AddDiagonal(w.next, w.SumsAt, w.SumsAt, w.Sums, 1)
	}
}

// placeInputs puts in row i the entries of b, which are for the inputs and then for past[j] values of each.
func (w *Wiring) placeInputs(i int, b []float64, past []int) {
	row := w.next.Row(i)
	b, line := b[copy(row[w.inputAt:w.noiseAt], b):], row[w.lineAt:]
	for j := 0; w.Line > 0 && j < len(past); j++ {
		b, line = b[copy(line[:past[j]], b):], line[w.Lines[j]:]
	}
}

// measure adds what y = C x + v does: L (y − Ĉ x⁻) to the estimate, and dt·Track·y to the sums.
func (w *Wiring) measure() {
	c := w.Controller
	w.sense(w.y, w.C, w.at(0), w.States)
	AddDiagonal(w.y, 0, w.y.Cols-w.Measured, w.Measured, 1)
	if w.Estimates > 0 {
		w.sense(w.predicted, c.C, w.estimateAt, w.Estimates)
		if w.Designed { // the error gave the innovation itself
			mat.AddMul(w.rows(w.head, w.Estimates), -1, c.L, w.y)
		} else {
			w.y.AddScaled(-1, w.predicted)
		}
		mat.AddMul(w.rows(w.estimateAt, w.Estimates), 1, c.L, w.y)
		w.y.AddScaled(1, w.predicted)
	}
	if w.Sums > 0 {
		mat.AddMul(w.rows(w.SumsAt, w.Sums), StepWeight(c.DT), c.Track, w.y)
	}
}

// sense sets dst to C, or I for nil, times the states from first on: in steps their next
// values, and in continuous time their present ones.
func (w *Wiring) sense(dst, c *mat.Dense, first, states int) {
	switch {
	case w.Controller.DT == 0:
		dst.Zero()
		placeOrIdentity(dst, first, c, states)
	case c == nil:
		dst.Copy(w.rows(first, states))
	default:
		mat.Mul(dst, c, w.rows(first, states))
	}
}

func (w *Wiring) rows(first, count int) *mat.Dense {
	return Block(&w.to, w.next, first, 0, count, w.next.Cols)
}

// setColumns sets the rows that give K's columns from the head.
func (w *Wiring) setColumns() {
	if w.c == nil {
		return
	}
	w.c.Zero()
	row, newest := w.Estimates, w.lineAt
	if AddDiagonal(w.c, 0, w.estimateAt, row, 1); row == 0 {
		row = w.Measured
		placeOrIdentity(w.c, 0, w.C, row)
	}
	for j := 0; w.Line > 0 && j < len(w.Controller.Past); j++ {
		kept := w.Controller.Past[j]
		AddDiagonal(w.c, row, newest, kept, 1)
		row, newest = row+kept, newest+w.Lines[j]
	}
	AddDiagonal(w.c, row, w.SumsAt, w.Sums, 1)
}

// setWeights adds those of the error, as x = x̂ + error, and of the sums.
func (w *Wiring) setWeights(m, plant *Model) {
	if w.Designed {
		Place(m.Q, 0, w.head, plant.Q)
		Place(m.Q, w.head, 0, plant.Q)
		Place(m.Q, w.head, w.head, plant.Q)
		if plant.N != nil {
			Place(m.N, w.head, 0, plant.N)
		}
	}
	if w.Sums > 0 && w.Qi != nil {
		Place(m.Q, w.SumsAt, w.SumsAt, w.Qi)
	}
}

// Inlets returns views of how the plant's noise w and the sensors' v enter the state, which
// last until the work memory is used for something else.
func (w *Wiring) Inlets() (plant, sensors *mat.Dense) {
	size, states := w.next.Rows, w.States+w.Slow
	return Block(&w.from, w.next, 0, w.noiseAt, size, states), Block(&w.to, w.next, 0, w.noiseAt+states, size, w.Measured)
}

// setNoise makes the sources of w, and then v, those of the model.
func (w *Wiring) setNoise(m, plant *Model) {
	inlet, sensorInlet := w.Inlets()
	sources := w.store.mix.Cols
	if w.inner.Zero(); w.Noisy {
		sources -= w.Measured
		Place(w.store.mix, 0, sources, sensorInlet)
		Place(w.inner, sources, sources, w.V)
	}
	if plant.Mix == nil {
		Place(w.store.mix, 0, 0, inlet)
		Place(w.inner, 0, 0, plant.Sigma)
	} else {
		mat.Mul(Block(&w.to, w.store.mix, 0, 0, inlet.Rows, sources), inlet, plant.Mix)
		placeOrIdentity(w.inner, 0, plant.Inner, sources)
	}
	m.Mix, m.Inner = w.store.mix, w.inner
	Congruence(m.Sigma, m.Mix, m.Inner, w.half)
	if plant.Factor != nil {
		mat.Mul(m.Factor, inlet, plant.Factor)
	}
	if plant.Bias != nil {
		m.Bias = w.bias
		apply(w.bias, 1, inlet, plant.Bias)
	}
}

// setStart has the controller take in y = C x[0]. A filter is given the mean of that.
func (w *Wiring) setStart(m, plant *Model) {
	c := w.Controller
	for i := range m.Starts.Rows {
		state, y := m.Starts.Row(i), w.y.Data[:w.Measured]
		if copy(y, state); w.C != nil {
			apply(y, 1, w.C, state)
		}
		if estimate := state[w.estimateAt:w.lineAt]; w.Designed || c.DT == 0 {
			copy(estimate, c.Start)
		} else if w.Estimates > 0 {
			c.Correct(estimate, c.Start, y)
		}
		apply(state[w.SumsAt:w.head], c.DT, c.Track, y)
	}
	if plant.StartCovariance != nil {
		Congruence(m.StartCovariance, w.StartInlet(), plant.StartCovariance, w.half)
	}
}

// StartInlet returns how x[0], less its mean, enters the first state. It spoils the Inlets.
func (w *Wiring) StartInlet() *mat.Dense {
	inlet, c := Block(&w.from, w.next, 0, 0, w.next.Rows, w.States), w.Controller
	inlet.Zero()
	AddDiagonal(inlet, w.at(0), 0, w.States, 1)
	if w.Sums > 0 && w.Estimates == 0 {
		if sums := Block(&w.to, inlet, w.SumsAt, 0, w.Sums, w.States); w.C == nil {
			sums.SetScaled(c.DT, c.Track)
		} else {
			mat.AddMul(sums, c.DT, c.Track, w.C)
		}
	}
	return inlet
}

// Correct sets estimate = x⁻ + L (y − C x⁻), where a nil x⁻ is 0.
func (c *Controller) Correct(estimate, prior, y []float64) {
	clear(estimate)
	copy(estimate, prior)
	for j, measured := range y {
		innovation := measured - Dot(prior, c.C.Row(j))
		for i := range estimate {
			estimate[i] += c.L.At(i, j) * innovation
		}
	}
}

// apply sets dst = alpha·A x. x may be longer than that needs.
func apply(dst []float64, alpha float64, a *mat.Dense, x []float64) {
	for i := range dst {
		dst[i] = alpha * Dot(a.Row(i), x)
	}
}

// StepWeight returns the weight of a measurement in the sums' next value, or for dt = 0 in their rate.
func StepWeight(dt float64) float64 {
	if dt == 0 {
		return 1
	}
	return dt
}

// placeOrIdentity copies src, where nil is the identity of the given size, over the zeros in
// dst's first rows, from column j on.
func placeOrIdentity(dst *mat.Dense, j int, src *mat.Dense, size int) {
	if src == nil {
		AddDiagonal(dst, 0, j, size, 1)
	} else {
		Place(dst, 0, j, src)
	}
}

// Congruence sets dst = G W Gᵀ, where a nil W is I. work has room for G.
func Congruence(dst, g, w, work *mat.Dense) {
	weighted := g
	if w != nil {
		weighted = Reshape(work, g.Rows, g.Cols)
		mat.Mul(weighted, g, w)
	}
	mat.MulABt(dst, weighted, g)
	dst.Symmetrize()
}
