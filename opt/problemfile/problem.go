package problemfile

import (
	"cmp"
	"errors"
	"fmt"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// Problem returns the file's problem, validated. It shares the file's matrices.
//
// A plant with a DT comes sampled, and its noise with it, unless the file has a delay,
// a noise_time, track, limits, plants or a Controller. The problem is then [File.General].
func (f *File) Problem() (*dlqr.Problem, error) {
	if err := cmp.Or(f.checkClock(), f.requireSamples(), f.require("A", "B", "Q", "R", "Sigma", "x0", "gamma")); err != nil {
		return nil, err
	}
	p, err := f.plantAndCost()
	if err != nil {
		return nil, err
	}
	p.X0 = f.X0
	if p.Start, err = f.start(); err != nil {
		return nil, err
	}
	if err := cmp.Or(f.setNoise(p), f.checkPattern(), checkSemidefinite("x0_covariance", f.X0Covariance), f.checkPlants()); err != nil {
		return nil, err
	}
	p.Limits, p.Probability, p.Plants = f.Limits, valueOr(f.Probability, 0), f.Plants
	if err := p.Validate(); err != nil {
		return nil, err
	}
	return p, nil
}

// General returns p, which is one of the file's problems, with the plant and the noise as the file
// has them and its dt as a [dlqr.Sampled] or [dlqr.Discrete] time. That is the same problem, but
// its controllers know their interval, and its margins what a fraction of a step does.
func (f *File) General(p *dlqr.Problem) *dlqr.Problem {
	if p.Time != nil || f.clock() == nil {
		return p
	}
	general := *p
	general.A, general.B, general.Time = f.A, f.B, f.clock()
	if p.Sigma != nil {
		general.Sigma, general.G, general.W = f.Sigma, f.G, f.W
	}
	return &general
}

// isGeneral reports whether the file has what a plant that is sampled beforehand cannot express.
func (f *File) isGeneral() bool {
	return f.StepLength != 0 || unlessZero(f.Delay) != nil || unlessZero(f.NoiseTime) != nil || f.Track != nil ||
		f.Limits != nil || f.Plants != nil || f.Controller != nil
}

// Regulator returns as much of the problem as [dlqr.LQR] needs, with its feedback, pattern, delay
// and integral action. With a filter or slow noise it also has X0, and the noise that [dlqr.Kalman]
// needs. Those functions judge the values in full. By default there is no discount.
func (f *File) Regulator() (*dlqr.Problem, error) {
	if err := cmp.Or(f.checkClock(), f.require("A", "B", "Q", "R")); err != nil {
		return nil, err
	}
	p, err := f.plantAndCost()
	if err != nil {
		return nil, err
	}
	if _, v := p.Sensors(); v == nil && unlessZero(f.NoiseTime) == nil {
		return p, nil
	}
	p.X0 = f.X0
	return f.withNoise(p)
}

// Filter returns as much of the problem as [dlqr.SteadyKalman] needs: A, the noise and the sensors.
func (f *File) Filter() (p *dlqr.Problem, err error) {
	if f.Feedback == stateFeedback || f.Feedback == outputFeedback {
		return nil, fmt.Errorf("feedback %q has no filter: leave feedback out, and give C and V", f.Feedback)
	}
	if err := cmp.Or(f.checkClock(), f.checkRivals(), f.require("A", "C", "V")); err != nil {
		return nil, err
	}
	p = &dlqr.Problem{A: f.A, Gamma: 1}
	if p.Feedback, err = f.feedback(); err != nil {
		return nil, err
	}
	switch {
	case f.Continuous:
		p.Time = dlqr.Continuous{}
	case f.isGeneral():
		p.Time = f.clock()
	default:
		if p.A, err = f.Dynamics(); err != nil {
			return nil, err
		}
	}
	return f.withNoise(p)
}

func (f *File) withNoise(p *dlqr.Problem) (*dlqr.Problem, error) {
	if err := cmp.Or(f.requireSamples(), f.require("Sigma")); err != nil {
		return nil, fmt.Errorf("the Kalman filter needs the plant's noise too: %w", err)
	}
	if err := f.setNoise(p); err != nil {
		return nil, err
	}
	return p, nil
}

// Dynamics returns A, sampled if there is a DT. It needs no other matrix.
func (f *File) Dynamics() (*mat.Dense, error) {
	if err := cmp.Or(f.checkClock(), f.require("A")); err != nil {
		return nil, err
	}
	a, _, err := f.sampledPlant(mat.New(f.A.Rows, 0))
	return a, err
}

// Lyapunov returns the data of a Lyapunov equation: A as [File.Dynamics] gives
// it, and Q, which is symmetric.
func (f *File) Lyapunov() (a, q *mat.Dense, err error) {
	if f.madeUpQ {
		return nil, nil, errors.New("the key Q is missing")
	}
	if err := cmp.Or(f.require("A", "Q"), checkSymmetric("Q", f.Q)); err != nil {
		return nil, nil, err
	}
	if a, err = f.Dynamics(); err != nil {
		return nil, nil, err
	}
	return a, f.Q, nil
}

// Objective returns the file's alpha, mu and radius, validated. They default to 0,
// 0 and 1. A decay becomes a radius, unless the design is in continuous time.
func (f *File) Objective() (o dlqr.Objective, err error) {
	o = dlqr.Objective{Alpha: valueOr(f.Alpha, 0), Mu: valueOr(f.Mu, 0), Radius: 1}
	if err := cmp.Or(f.checkRivals(), f.checkClock()); err != nil {
		return o, err
	}
	if err := f.setPoleLimit(&o); err != nil {
		return o, err
	}
	return o, o.Validate()
}

// plantAndCost returns the problem without its noise and its start.
func (f *File) plantAndCost() (p *dlqr.Problem, err error) {
	if err := cmp.Or(f.checkRivals(), checkSymmetric("Q", f.Q), checkSymmetric("R", f.R)); err != nil {
		return nil, err
	}
	p = &dlqr.Problem{Q: f.Q, R: f.R, N: f.N, Indefinite: f.Indefinite}
	if err := f.setDiscount(p); err != nil {
		return nil, err
	}
	if p.Feedback, err = f.feedback(); err != nil {
		return nil, err
	}
	if f.Pattern != nil && f.Controller == nil {
		p.Feedback = dlqr.Sparse{Feedback: p.Feedback, Pattern: f.Pattern}
	}
	if !f.isGeneral() {
		p.A, p.B, err = f.sampledPlant(f.B)
		return p, err
	}
	p.A, p.B, p.Delay = f.A, f.B, unlessZero(f.Delay)
	if !f.Continuous {
		p.Time = f.clock()
	}
	return p, cmp.Or(f.checkDelay("delay", f.Delay), f.setSums(p))
}

func (f *File) sampledPlant(b *mat.Dense) (ad, bd *mat.Dense, err error) {
	if f.DT == 0 {
		return f.A, b, nil
	}
	return dlqr.Sample(f.A, b, f.DT)
}

// start returns what is uncertain about x[0], or nil.
func (f *File) start() (dlqr.Start, error) {
	switch {
	case f.X0Set != nil && f.X0Covariance != nil:
		return nil, &mat.Error{Kind: errors.ErrUnsupported, Text: "x0_set together with x0_covariance is not supported: keep one"}
	case f.X0Set != nil:
		return dlqr.WorstStart{Vertices: f.X0Set}, nil
	case f.X0Covariance != nil:
		return dlqr.GaussianStart{Covariance: f.X0Covariance}, nil
	}
	return nil, nil
}
