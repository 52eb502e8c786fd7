package dlqr

import (
	"cmp"
	"math"

	"example.com/mvlqr/dlqr/internal/landscape"
	"example.com/mvlqr/dlqr/internal/moments"
	"example.com/mvlqr/mat"
)

// A Landscape is the seam through which package opt solves a problem, with its Plants and
// Limits. It is of no use to other programs: its fields and methods are internal, and may change.
type Landscape struct {
	*landscape.Landscape
	own *loopSource
}

// NewLandscapeIn is for package opt. It only takes its memory, and so serves within
// [mat.Measure]. It returns nil if the shapes of p or of its Plants are wrong.
func NewLandscapeIn(arena *mat.Arena, p *Problem) *Landscape {
	if p.regulatorShape() != nil || p.plantsShape() != nil {
		return nil
	}
	l, plants := new(Landscape), make([]landscape.Plant, 1+len(p.Plants))
	for i := range plants {
		s, plant := &searchSource{loopSource: loopSource{searched: true}, plants: len(p.Plants)}, &plants[i]
		build := func(a *mat.Arena) { plant.Objective = s.newObjective(a) }
		if i == 0 {
			l.own = &s.loopSource
			s.init(arena, p, build)
		} else {
			s.initOn(arena, l.own, i-1, build)
		}
		if s.limits > 0 {
			s.bounds = moments.NewLimits(arena, &s.shape, s.limits)
		}
		plant.Source, plant.Loop, plant.Basis, plant.Objective.Limits = s, s.loop, s.basis, s.bounds
	}
	l.Landscape = landscape.New(arena, plants, l.own.m, l.own.Columns, l.own.shape.Sensors > 0)
	return l
}

// Controller returns the one that K stands for, which is valid until the next Load.
func (l *Landscape) Controller(k *mat.Dense) *Controller { return l.own.controllerFor(k) }

// A searchSource reads a problem for one plant of a Landscape.
type searchSource struct {
	loopSource
	bounds  *moments.Limits // nil without limits
	plants  int             // how many Plants there were at construction
	failure ModeError
}

func (s *searchSource) Load() error {
	if s.other == nil && len(s.problem.Plants) != s.plants {
		return errLayout
	}
	if err := s.load(); err != nil || s.bounds == nil {
		return err
	}
	// A Gaussian signal is within ℓ with probability p if its rms is at most ℓ/z.
	z := math.Sqrt2 * math.Erfinv(cmp.Or(s.problem.Probability, 0.99))
	s.bounds.Inputs.Zero()
	for j := range s.problem.Limits {
		limit := &s.problem.Limits[j]
		copy(s.bounds.Inputs.Row(j), limit.Inputs)
		s.bounds.Scales[j] = (z / limit.Size) * (z / limit.Size)
	}
	return nil
}

func (s *searchSource) Name(err error, dual bool) error {
	unreachable, uncosted := error(ErrNotStabilizable), error(ErrUncostedMode)
	if dual {
		unreachable, uncosted = ErrUndetectable, ErrUnexcitedMode
	}
	return s.failure.name(err, unreachable, uncosted)
}
