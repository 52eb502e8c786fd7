package analysis

import (
	"errors"
	"math"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/internal/twice"
	"example.com/mvlqr/mat"
)

// A motion steps the mean, ξ ← F ξ + m̄, and the covariance, M ← F M Fᵀ + Σ. It never
// forms M, whose rounding errors F can magnify twice over. At time t,
//
//	M = Fᵗ X₀ Fᵗᵀ + Σ_{s<t} Fˢ Σ Fˢᵀ,
//
// so it moves the rows of factors of X₀ and Σ along with the mean, and adds up squares.
type motion struct {
	fT, outputsT *mat.Dense
	bias         *mat.Dense // m̄ᵀ, with what the set points add
	offsets      []float64  // what they add to the signals directly
	rows, next   *mat.Dense // the mean, then the start's factor, then the noise's
	firstNoise   int

	seen     *mat.Dense // the signals of each row
	gathered []float64  // their variances from the noise so far
}

// newMotion follows signals that begin with the states and the inputs.
func (l *Loop) newMotion(signals *mat.Dense, s Scenario) (*motion, error) {
	start, err := l.startRows()
	if err != nil {
		return nil, err
	}
	n := l.noise()
	noise, err := n.root()
	if err != nil {
		return nil, err
	}
	mo := &motion{outputsT: transposed(signals), bias: n.mean, offsets: make([]float64, signals.Rows), firstNoise: start.Rows}
	if s.SetPoint != nil {
		r, mean := mat.Wrap(1, len(s.SetPoint), s.SetPoint), start.View(0, 0, 1, l.size())
		feedforward := mat.Wrap(1, l.inputs.Rows, mo.offsets[l.states.Rows:][:l.inputs.Rows])
		mat.MulABt(feedforward, r, l.open.Feedforward)
		mat.AddMulABt(mo.bias, 1, feedforward, l.commands)
		mat.AddMulABt(mo.bias, 1, r, l.inlet(l.open.SetPoint))
		mat.AddMulABt(&mean, 1, r, l.inlet(l.open.SetPointStart))
	}
	if mo.fT = transposed(l.f.Hi); l.continuous {
		if noise, err = mo.sample(l.f.Hi, noise, s.DT); errors.Is(err, mat.ErrOverflow) {
			return nil, overflowAt(1)
		} else if err != nil {
			return nil, err
		}
	}
	mo.rows = stack(start, noise)
	mo.next, mo.seen, mo.gathered = mo.rows.Clone(), mat.New(mo.rows.Rows, signals.Rows), make([]float64, signals.Rows)
	return mo, nil
}

// sample makes a step of the motion one interval dt of a continuous loop, and returns the noise's factor for that.
func (mo *motion) sample(f, noise *mat.Dense, dt float64) (*mat.Dense, error) {
	transition, bias, err := dlqr.Sample(f, transposed(mo.bias), dt)
	if err != nil {
		return nil, err
	}
	mo.fT, mo.bias = transposed(transition), transposed(bias)
	return sampleRoot(f, noise, dt)
}

// startRows returns the mean of ξ at time 0, above a factor of its covariance.
func (l *Loop) startRows() (*mat.Dense, error) {
	factor, err := startFactor(l.problem.Start, l.states.Rows)
	if err != nil {
		return nil, err
	}
	o, p := l.open, bare(l.problem)
	if p.X0 = l.problem.X0; len(p.X0) == 0 {
		p.X0 = nil
	} else if !isState(p.X0, l.states.Rows) {
		return nil, errX0
	}
	if !slices.Equal(p.X0, l.x0) { // it has changed since the loop was closed
		if o, err = p.Open(o.Controller.K); err != nil {
			return nil, err
		}
	}
	rows := stack(rowsOf(o.Starts, 0, 1), product(factor, transposed(o.StartInlet)))
	return transposed(l.units.divideRows(transposed(rows))), nil
}

func startFactor(start dlqr.Start, n int) (*mat.Dense, error) {
	switch start := start.(type) {
	case nil:
		return mat.New(0, n), nil
	case *dlqr.GaussianStart:
		return startFactor(*start, n)
	case dlqr.GaussianStart:
		// A problem's own checks judge the covariance, as they do everywhere else.
		one := mat.Identity(n)
		p := dlqr.Problem{A: one, B: one, Q: one, R: one, Sigma: one, Gamma: 0.5, X0: make([]float64, n), Start: start}
		if err := p.Validate(); err != nil {
			return nil, err
		}
		return factorRows(start.Covariance), nil
	}
	return nil, errWorstStart
}

// observe sets the signals' means and deviations, and reports whether all are finite. Call it once for each step.
func (mo *motion) observe(means, deviations []float64) bool {
	mat.Mul(mo.seen, mo.rows, mo.outputsT)
	copy(deviations, mo.gathered)
	for i := 1; i < mo.seen.Rows; i++ {
		sums := deviations
		if i >= mo.firstNoise {
			sums = mo.gathered // this step's noise shows at the next
		}
		for j, v := range mo.seen.Row(i) {
			sums[j] += v * v
		}
	}
	for j, mean := range mo.seen.Row(0) {
		means[j], deviations[j] = mean+mo.offsets[j], math.Sqrt(deviations[j])
	}
	return mat.Wrap(1, len(means), means).IsFinite() && mat.Wrap(1, len(deviations), deviations).IsFinite()
}

// rotate moves the motion of the loop F into another basis.
func (mo *motion) rotate(r rotation, f mat.Twice) {
	mo.fT, mo.outputsT = transposed(r.loop(f)), twiceProduct(twice.Of(transposed(r.into)), twice.Of(mo.outputsT)).Hi
	mo.bias, mo.rows = r.rows(mo.bias), r.rows(mo.rows)
}

func (mo *motion) step() {
	mat.Mul(mo.next, mo.rows, mo.fT)
	mo.rows, mo.next = mo.next, mo.rows
	mean := mo.rows.View(0, 0, 1, mo.rows.Cols)
	mean.AddScaled(1, mo.bias)
}
