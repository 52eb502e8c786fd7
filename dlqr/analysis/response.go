package analysis

import (
	"errors"
	"fmt"
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// MaxResponse bounds the entries of a [Response]: its times, times its states and inputs.
const MaxResponse = 1 << 24

var (
	errInterval   = &mat.Error{Kind: mat.ErrRange, Text: "the time between two rows of a response must be a positive, finite number"}
	errWorstStart = &mat.Error{Kind: errors.ErrUnsupported, Text: "a response needs a known or Gaussian start, not x0_set: choose one of its vertices as x0"}
)

// A Response holds the exact mean and standard deviation of each state and input
// over time. They depend only on the noise's mean and covariance, not on its law.
type Response struct {
	Time           []float64
	States, Inputs Signals
}

// Signals has a row for each time, and a column for each state or input.
type Signals struct{ Mean, Deviation *mat.Dense }

// Response follows the loop from the problem's start, or from 0 if it has no X0,
// to the times 0, dt, …, steps·dt. In discrete time each row is one step, and dt
// only labels it. The loop need not be stable, but the response must not overflow.
// A [dlqr.WorstStart] is an [errors.ErrUnsupported].
func (l *Loop) Response(steps int, dt float64) (*Response, error) {
	n, m := l.states.Rows, l.inputs.Rows
	if most := MaxResponse/(n+m) - 1; steps < 0 || steps > most {
		return nil, &mat.Error{Kind: mat.ErrRange, Text: fmt.Sprintf("a response of this loop can have from 0 to %d steps", most)}
	}
	if !(dt > 0) || math.IsInf(float64(steps+1)*dt, 1) {
		return nil, errInterval
	}
	mo, err := newMotion(&l.system, l.problem, dt)
	if err != nil {
		return nil, err
	}
	signals := func(cols int) Signals { return Signals{mat.New(steps+1, cols), mat.New(steps+1, cols)} }
	r := &Response{make([]float64, steps+1), signals(n), signals(m)}
	for t := range r.Time {
		r.Time[t] = float64(t) * dt
		mean, deviation := mo.observe()
		if !mean.IsFinite() || !deviation.IsFinite() {
			return nil, overflowAt(t)
		}
		copy(r.States.Mean.Row(t), mean.Data)
		copy(r.Inputs.Mean.Row(t), mean.Data[n:])
		copy(r.States.Deviation.Row(t), deviation.Data)
		copy(r.Inputs.Deviation.Row(t), deviation.Data[n:])
		if t == 0 && l.turn != nil && !l.continuous { // the first row is then the start to the last bit
			mo.rotate(newRotation(l.turn), l.f)
		}
		mo.step()
	}
	return r, nil
}

func overflowAt(step int) error {
	return &mat.Error{Kind: mat.ErrOverflow, Text: fmt.Sprintf("the response overflows at step %d", step)}
}

// A motion steps the mean, ξ ← F ξ + m̄, and the covariance, M ← F M Fᵀ + Σ. It never
// forms M, whose rounding errors F can magnify twice over. At time t,
//
//	M = Fᵗ X₀ Fᵗᵀ + Σ_{s<t} Fˢ Σ Fˢᵀ,
//
// so it moves the rows of factors of X₀ and Σ along with the mean, and adds up squares.
type motion struct {
	fT, outputsT *mat.Dense
	bias         *mat.Dense // m̄ᵀ
	rows, next   *mat.Dense // the mean, then the start's factor, then the noise's
	firstNoise   int

	seen      *mat.Dense // the states and inputs of each row
	gathered  []float64  // their variances from the noise so far
	deviation *mat.Dense
}

func newMotion(s *system, p *dlqr.Problem, dt float64) (*motion, error) {
	start, err := startRows(s, p)
	if err != nil {
		return nil, err
	}
	bias, noise, err := s.noise(p)
	if err != nil {
		return nil, err
	}
	f := s.f.Hi
	if s.continuous {
		if f, noise, err = sampleLoop(f, noise, dt); errors.Is(err, mat.ErrOverflow) {
			return nil, overflowAt(1)
		} else if err != nil {
			return nil, err
		}
	}
	rows, outputs := stack(start, noise), stack(s.states, s.inputs)
	return &motion{
		fT: transposed(f), outputsT: transposed(outputs), bias: bias,
		rows: rows, next: rows.Clone(), firstNoise: start.Rows,
		seen: mat.New(rows.Rows, outputs.Rows), gathered: make([]float64, outputs.Rows), deviation: mat.New(1, outputs.Rows),
	}, nil
}

// sampleLoop returns the transition and the noise's factor over one interval dt.
func sampleLoop(f, noise *mat.Dense, dt float64) (transition, factor *mat.Dense, err error) {
	if transition, _, err = dlqr.Sample(f, mat.New(f.Rows, 1), dt); err != nil {
		return nil, nil, err
	}
	sigma, err := dlqr.SampleNoise(f, gram(noise), dt)
	if err != nil {
		return nil, nil, err
	}
	return transition, factorRows(sigma), nil
}

// startRows returns the mean of ξ at time 0, above a factor of its covariance. A
// filter starts at X0, so all that is uncertain is its error.
func startRows(s *system, p *dlqr.Problem) (*mat.Dense, error) {
	n := p.A.Rows
	factor, err := startFactor(p.Start, n)
	if err != nil {
		return nil, err
	}
	rows := mat.New(1+factor.Rows, s.size())
	if len(p.X0) > 0 {
		if err := checkMatrix("x0", mat.Wrap(len(p.X0), 1, p.X0), n, 1); err != nil {
			return nil, err
		}
		copy(rows.Row(0), p.X0)
	}
	place(rows, 1, s.size()-n, factor)
	return transposed(s.units.divideRows(transposed(rows))), nil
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

// observe returns the means and the deviations of the states and then the inputs,
// as rows that hold until the next call. Call it once for each step.
func (mo *motion) observe() (mean, deviation *mat.Dense) {
	mat.Mul(mo.seen, mo.rows, mo.outputsT)
	variances := mo.deviation.Data
	copy(variances, mo.gathered)
	for i := 1; i < mo.seen.Rows; i++ {
		sums := variances
		if i >= mo.firstNoise {
			sums = mo.gathered // this step's noise shows at the next
		}
		for j, v := range mo.seen.Row(i) {
			sums[j] += v * v
		}
	}
	for j, variance := range variances {
		variances[j] = math.Sqrt(variance)
	}
	return mat.Wrap(1, mo.seen.Cols, mo.seen.Row(0)), mo.deviation
}

// rotate moves the motion of the loop F into another basis.
func (mo *motion) rotate(r rotation, f mat.Twice) {
	mo.fT, mo.outputsT = transposed(r.loop(f)), twiceProduct(twiceTransposed(r.into), twice(mo.outputsT)).Hi
	mo.bias, mo.rows = r.rows(mo.bias), r.rows(mo.rows)
}

func (mo *motion) step() {
	mat.Mul(mo.next, mo.rows, mo.fT)
	mo.rows, mo.next = mo.next, mo.rows
	mean := mo.rows.View(0, 0, 1, mo.rows.Cols)
	mean.AddScaled(1, mo.bias)
}
