package search

import (
	"slices"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/optimiser"
)

const (
	// A random start is a walk of walkLegs legs from the centre. Each is the first of longestLeg,
	// and its halves, that stays inside the edge.
	walkLegs    = 3
	longestLeg  = 1.0
	shortestLeg = 1e-6

	// The edge is drawn in by edgeStride of the way to the slowest pole, and at most maxEdges times.
	edgeStride = 0.7
	maxEdges   = 200
)

// moveTo sets the iterate to k.
func (s *Search) moveTo(k *mat.Dense) {
	if !slices.Equal(s.k.Data, k.Data) {
		s.k.Copy(k)
		s.function.standing = false
	}
}

// place is moveTo for a gain in the user's coordinates.
func (s *Search) place(k *mat.Dense) {
	s.Landscape.FromUser(s.spare, k)
	s.moveTo(s.spare)
}

// stand evaluates the iterate, with no new Schur form if the landscape is there already.
func (s *Search) stand() (err error) {
	f, l := &s.function, s.Landscape
	if f.standing && l.IsClosed() {
		v, failure := l.Reweigh()
		_, err = f.take(optimiser.Value(v), failure)
	} else {
		_, err = f.Evaluate(s.k)
	}
	if s.Failure.note(err); l.Reach < s.Failure.Reached {
		s.Failure.Reached = l.Reach
		l.Beyond(s.Failure.Beyond, s.goal.Edge-clearance*l.Span)
	}
	return err
}

// standIn carries the iterate into the basis, with the search's own barrier, or into the user's
// coordinates, with any of the paper's. There it stands.
func (s *Search) standIn(rebased bool, clearance float64) error {
	l := s.Landscape
	if l.Barrier, l.Clearance = rebased || s.goal.Mu > 0, clearance; rebased != l.IsRebased() {
		l.ToUser(s.spare, s.k)
		if err := l.Enter(rebased); err != nil {
			return err
		}
		l.FromUser(s.k, s.spare)
	}
	l.Forget()
	return s.stand()
}

func (s *Search) standShort() error { return s.standIn(false, clearance) }

// design chooses the basis, once for each edge, and reports whether there is one.
func (s *Search) design() bool {
	if s.designed != s.goal.Edge {
		s.designed = s.goal.Edge
		s.faultyPlant, s.undesigned = s.Landscape.Design()
	}
	return s.undesigned == nil
}

// Each of the following sets the iterate, and reports whether it has.

func (s *Search) placeLQR() bool {
	s.function.standing = false
	return !s.Landscape.IsStructured() && s.Landscape.LQR(s.k) == nil
}

func (s *Search) placeCentre() bool {
	s.Log.centred = true
	return s.enterCentre() && (s.standIn(true, clearance) == nil || s.drawIn())
}

func (s *Search) enterCentre() bool {
	if !s.design() || s.Landscape.Enter(true) != nil {
		return false
	}
	s.Landscape.Centre(s.k)
	s.function.standing = false
	return true
}

// placeRandom walks from the centre. If the gain nearest to that is outside the edge, it
// scatters that gain, and draws its poles in.
func (s *Search) placeRandom() bool {
	if !s.enterCentre() {
		return false
	}
	leg, trial := s.spare, s.trial
	if s.standIn(true, clearance) != nil {
		s.Landscape.Scatter(leg, s.dice)
		s.k.Scale(s.dice.Float64())
		s.k.AddScaled(s.dice.Float64(), leg)
		s.function.standing = false
		return s.drawIn()
	}
	for range walkLegs {
		s.Landscape.Scatter(leg, s.dice)
		for length := longestLeg; length > shortestLeg; length /= 2 {
			trial.Copy(s.k)
			trial.AddScaled(length, leg)
			if _, err := s.function.Evaluate(trial); err == nil {
				s.k.Copy(trial)
				s.function.standing = true
				break
			}
		}
	}
	return true
}

// drawIn changes the iterate until every plant's poles are inside the edge. It puts an edge
// beyond them, lowers the barrier that is infinite there, draws that edge in, and repeats.
func (s *Search) drawIn() bool {
	l, target := s.Landscape, s.goal.Edge
	l.OnlyBarrier, l.Barrier, l.Clearance = true, true, 0
	_ = s.stand() // for its reach
	l.Edge = max(l.Reach, target) + max(0.1*l.Span, l.Reach-target, 0x1p-1000)
	goal := optimiser.Goal{Mu: 1, Tolerance: 1e-3, Steps: 20, StageSteps: 20, TrialSteps: 20, Pattern: s.pattern}
	for range maxEdges {
		if s.stand() != nil {
			break
		}
		if _, err := s.optimiser.Run(&s.function, s.k, &goal); err != nil || s.stand() != nil {
			break
		}
		slack := l.Edge - l.Reach
		if l.Edge <= target || slack < 1e-4*(l.Reach-target) || slack < clearance*l.Span {
			break
		}
		l.Edge = max(target, l.Edge-edgeStride*slack)
	}
	l.OnlyBarrier, l.Edge, s.function.standing = false, target, false
	return s.standIn(true, clearance) == nil
}
