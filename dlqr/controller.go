package dlqr

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A Controller is all that runs on the machine, as plain data. From the measurement y
// and the set points r, a step computes
//
//	x̂ = x⁻ + L (y − C x⁻)                           or x̂ = y, with no filter
//	s ← s + DT (Track·y − r)
//	u = SteadyInput·r + K ((x̂, past, s) − Steady·r)
//	x⁻ ← A x̂ + B (u, past)                          and u joins the past inputs.
//
// In continuous time dx̂ = (A x̂ + B u) dt + L (dy − C x̂ dt), and ds = Track·dy − r dt.
//
// It keeps no state of its own, so goroutines may share it. Stepping it does not allocate.
type Controller struct {
	// K has a row for each input. Its columns are for x̂, then for each input's past
	// values, newest first, and then for the sums.
	K  *mat.Dense
	DT float64 // the time between steps, or 0 in continuous time

	// The filter, or all nil. It estimates the plant's states, and then its slow noises.
	A, B, C, L *mat.Dense // B has a column for each input, and then for each past value
	Start      []float64  // the first x⁻; nil means 0

	Past []int // how many past values of each input it keeps; nil means none

	// The integral action, or all nil.
	Track       *mat.Dense // a row for each set point, and a column for each entry of y
	Steady      *mat.Dense // where K's columns come to rest, in a column for each set point
	SteadyInput *mat.Dense // and where the inputs do
	Unwind      *mat.Dense // the pseudo-inverse of K's columns for the sums; see Predict
}

// sizes returns how many of K's columns are for x̂, for past inputs and for sums.
func (c *Controller) sizes() (seen, past, sums int) {
	for _, count := range c.Past {
		past += count
	}
	if c.Track != nil {
		sums = c.Track.Rows
	}
	return c.K.Cols - past - sums, past, sums
}

// Sensors returns the number of entries in y.
func (c *Controller) Sensors() int {
	if c.L != nil {
		return c.L.Cols
	}
	seen, _, _ := c.sizes()
	return seen
}

// StateSize returns how many float64s the controller needs from one step to the next.
func (c *Controller) StateSize() int {
	seen, past, _ := c.sizes()
	return c.K.Cols + c.K.Rows + seen + past
}

// A memory is a controller's state, in its parts.
type memory struct {
	columns, estimate, past, sums []float64 // what K acted on in the last step, and its parts
	input                         []float64 // of the last step
	prior, nextPast               []float64 // for the next
}

func (c *Controller) split(state []float64) memory {
	if len(state) != c.StateSize() {
		panic("dlqr: a controller's state must have StateSize entries")
	}
	seen, past, _ := c.sizes()
	columns, next := state[:c.K.Cols], state[c.K.Cols+c.K.Rows:]
	return memory{columns, columns[:seen], columns[seen:][:past], columns[seen+past:], state[c.K.Cols:][:c.K.Rows], next[:seen], next[seen:]}
}

// Reset prepares state for the first step.
func (c *Controller) Reset(state []float64) {
	clear(state)
	copy(c.split(state).prior, c.Start)
}

// Step takes in the measurement y and the set points r, for which nil means 0, and
// sets the input u. It panics on a wrong length, and in continuous time.
func (c *Controller) Step(state, u, y, r []float64) {
	m := c.split(state)
	if c.DT == 0 || len(u) != c.K.Rows || len(y) != c.Sensors() || r != nil && len(r) != len(m.sums) {
		panic("dlqr: a step needs a DT, and an entry for each input, sensor and set point")
	}
	if copy(m.estimate, y); c.L != nil {
		(*model.Controller)(c).Correct(m.estimate, m.prior, y)
	}
	copy(m.past, m.nextPast)
	for i := range m.sums {
		miss := model.Dot(c.Track.Row(i), y)
		if r != nil {
			miss -= r[i]
		}
		m.sums[i] += c.DT * miss
	}
	for i := range m.input {
		m.input[i] = rowTimes(c.SteadyInput, i, r)
		for j, gain := range c.K.Row(i) {
			m.input[i] += gain * (m.columns[j] - rowTimes(c.Steady, j, r))
		}
	}
	copy(u, m.input)
	c.predict(&m)
}

// Predict tells the controller, after a Step, that another input was applied, such as a
// clipped one. The filter and the past inputs then follow that. So that the sums do not
// wind up, they move by Unwind·(applied − u), to where they would have asked for it.
func (c *Controller) Predict(state, applied []float64) {
	m := c.split(state)
	if len(applied) != len(m.input) {
		panic("dlqr: applied must have an entry for each input")
	}
	for j, u := range applied {
		for i := range m.sums {
			m.sums[i] += c.Unwind.At(i, j) * (u - m.input[j])
		}
		m.input[j] = u
	}
	c.predict(&m)
}

func (c *Controller) predict(m *memory) {
	for i := 0; c.L != nil && i < len(m.prior); i++ {
		b := c.B.Row(i)
		m.prior[i] = model.Dot(c.A.Row(i), m.estimate) + model.Dot(m.input, b) + model.Dot(m.past, b[len(m.input):])
	}
	first := 0
	for j, count := range c.Past {
		if count > 0 {
			m.nextPast[first] = m.input[j]
			copy(m.nextPast[first+1:first+count], m.past[first:])
		}
		first += count
	}
}

// Copy makes c a copy of src that shares nothing with it. It uses c's storage, and allocates
// only where that is of another size. So a retuned controller can take the place of one that runs.
func (c *Controller) Copy(src *Controller) {
	*c = Controller{
		K: copied(c.K, src.K), DT: src.DT, A: copied(c.A, src.A), B: copied(c.B, src.B), C: copied(c.C, src.C), L: copied(c.L, src.L),
		Start: copiedSlice(c.Start, src.Start), Past: copiedSlice(c.Past, src.Past), Track: copied(c.Track, src.Track),
		Steady: copied(c.Steady, src.Steady), SteadyInput: copied(c.SteadyInput, src.SteadyInput), Unwind: copied(c.Unwind, src.Unwind),
	}
}

func copied(dst, src *mat.Dense) *mat.Dense {
	switch {
	case src == nil:
		return nil
	case dst == nil || dst.Rows != src.Rows || dst.Cols != src.Cols:
		return src.Clone()
	}
	dst.Copy(src)
	return dst
}

func copiedSlice[T int | float64](dst, src []T) []T {
	if src == nil {
		return nil
	}
	return append(dst[:0], src...)
}

// rowTimes returns entry i of A x, where an empty x stands for 0.
func rowTimes(a *mat.Dense, i int, x []float64) float64 {
	if len(x) == 0 {
		return 0
	}
	return model.Dot(x, a.Row(i))
}
