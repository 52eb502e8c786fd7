package optimiser

import (
	"math"

	"example.com/mvlqr/mat"
)

const epsilon = 0x1p-52

var errGradientOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "the gradient's norm overflows"}

// A search is what the methods share: an iterate that is inside the barrier, a
// trial for the next, and the best so far.
type search struct {
	landscape Landscape
	goal      Goal
	mu        float64 // the weight now in force

	point // the iterate
	trial point

	// The iterate with the least J_μ for the goal's μ, with its exact J and its barrier.
	best                       *mat.Dense
	bestObjective, bestBarrier float64

	steps       int
	evaluations int   // since construction
	err         error // why the search cannot go on
}

// A point is a K with its value and gradient.
type point struct {
	k, gradient *mat.Dense
	Value
}

// begin makes k, where the landscape stands, the first iterate.
func (s *search) begin(l Landscape, k *mat.Dense, goal *Goal) {
	s.landscape, s.goal, s.steps, s.err = l, *goal, 0, nil
	s.k.Copy(k)
	s.reweigh(goal.Mu)
	s.bestObjective, s.bestBarrier = math.Inf(1), 0
	s.keepIfBest()
}

// evaluateTrial computes the trial's value, which is the dear part of a step.
func (s *search) evaluateTrial() (err error) {
	s.evaluations++
	s.trial.Value, err = s.landscape.Evaluate(s.trial.k, s.mu)
	return err
}

// moveTrial sets the trial to the iterate plus size·direction, and reports
// whether that is another K.
func (s *search) moveTrial(size float64, direction *mat.Dense) bool {
	s.trial.k.Copy(s.k)
	s.trial.k.AddScaled(size, direction)
	for i, entry := range s.k.Data {
		if s.trial.k.Data[i] != entry {
			return true
		}
	}
	return false
}

// differentiate stores the gradient where the landscape stands. Its norm is finite too.
func (s *search) differentiate(dst *mat.Dense) error {
	if err := s.landscape.Gradient(dst); err != nil {
		return err
	}
	if math.IsInf(dst.NormFrobenius(), 0) {
		return errGradientOverflow
	}
	return nil
}

// differentiateTrial computes the gradient at the trial, and reports whether it could.
func (s *search) differentiateTrial() bool { return s.differentiate(s.trial.gradient) == nil }

// acceptTrial makes the trial, which has its value and gradient, the iterate.
func (s *search) acceptTrial() {
	s.point, s.trial = s.trial, s.point
	s.steps++
	s.keepIfBest()
}

// scale is what changes in J_μ are judged against. J_μ itself will not do, for the
// barrier has an arbitrary offset, and may be negative.
func (s *search) scale() float64 { return s.Exact + s.mu }

// magnitude is the size to which J_μ's rounding error is proportional.
func (s *search) magnitude() float64 { return s.scale() + math.Abs(s.Penalized-s.Objective) }

// barrier returns the iterate's, or 0 if there is none in force.
func (s *search) barrier() float64 {
	if s.mu == 0 {
		return 0
	}
	return (s.Penalized - s.Objective) / s.mu
}

// excess returns by how much the iterate's exact J_μ, for the goal's μ, is above the best one's.
func (s *search) excess() float64 {
	return s.Exact - s.bestObjective + s.goal.Mu*(s.barrier()-s.bestBarrier)
}

func (s *search) keepIfBest() {
	if s.excess() <= 0 {
		s.best.Copy(s.k)
		s.bestObjective, s.bestBarrier = s.Exact, s.barrier()
	}
}

// reweigh changes the μ in force. The landscape must be at the iterate.
func (s *search) reweigh(mu float64) {
	if s.err != nil {
		return
	}
	s.mu = mu
	if s.Value, s.err = s.landscape.Reweigh(mu); s.err == nil {
		s.err = s.differentiate(s.gradient)
	}
}

// comeBack puts the landscape at the iterate again.
func (s *search) comeBack() {
	if s.err != nil {
		return
	}
	if s.Value, s.err = s.landscape.Evaluate(s.k, s.mu); s.err == nil {
		s.err = s.differentiate(s.gradient)
	}
}

// returnToBest goes to the best iterate, with the goal's μ. Where only rounding
// sets it apart from the last, the last has the smaller gradient.
func (s *search) returnToBest() {
	if s.excess() > noiseLevel*s.scale() {
		s.k.Copy(s.best)
	}
	s.mu = s.goal.Mu
	s.comeBack()
}

// visit shows the iterate, and reports whether to go on.
func (s *search) visit(stepSize float64) bool {
	return s.landscape.Visit(Iterate{K: s.k, Mu: s.mu, Penalized: s.Penalized, GradientNorm: s.gradient.NormFrobenius(), StepSize: stepSize})
}
