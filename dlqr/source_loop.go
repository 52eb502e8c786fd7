package dlqr

import (
	"example.com/mvlqr/dlqr/internal/basis"
	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A loopSource is a source whose plant and controller are lifted into one model, and then closed.
type loopSource struct {
	source
	model model.Model
	shape model.Shape
	loop  *loop.Loop

	wiring  *model.Wiring // nil where the model's states are the plant's
	signals *mat.Dense    // nil without limits
	other   *otherPlant   // nil for a problem's own plant

	searched bool // set before init, for a source that is to have a basis
	basis    *basis.Basis
}

// init takes the memory for p. Then build takes the caller's own, which like the
// loop's does not outlast a load.
func (s *loopSource) init(arena *mat.Arena, p *Problem, build func(*mat.Arena)) {
	s.source.init(arena, p, false)
	if s.shape = s.plantShape(); s.wired() {
		s.wiring = model.NewWiring(arena, &s.shape, s.Parts)
	}
	mean := s.noise.mean
	if mean != nil {
		mean.enlarge(arena, &s.shape)
	}
	if s.limits > 0 {
		s.signals = arena.Matrix(s.limits, s.shape.Size)
	}
	if s.searched {
		if s.shape.Sensors == 0 && (s.other != nil || p.Pattern() != nil) { // in the basis, K will not act on the states
			s.shape.Sensors = s.shape.Head
		}
		s.basis = basis.New(arena, &s.shape)
	}
	arena.Overlay(s.takeWork, func(a *mat.Arena) {
		if s.wiring != nil {
			s.wiring.TakeWork(a)
		}
	}, func(a *mat.Arena) {
		if s.searched {
			s.basis.TakeWork(a, &s.shape)
		}
	}, func(a *mat.Arena) {
		s.loop = loop.New(a, &s.model, &s.shape, func(a *mat.Arena) {
			if s.searched {
				s.basis.TakeModel(a, &s.shape, s.wiring != nil || mean != nil)
			}
		})
		if mean != nil {
			mean.equip(a, s.loop)
		}
		build(a)
	})
}

// initOn is init for own's Plants[i], under own's controller. Its problem must have passed
// [Problem.plantsShape]. Load it after each load of own.
func (s *loopSource) initOn(arena *mat.Arena, own *loopSource, i int, build func(*mat.Arena)) {
	s.other = &otherPlant{own: &own.source}
	s.other.set(own.problem, i, own.controller())
	s.init(arena, &s.other.problem, build)
}

// plantShape returns the shape of the model before it is lifted.
func (l *layout) plantShape() model.Shape {
	shape := model.Shape{
		Head: l.n, Size: l.n, Inputs: l.m,
		Starts: max(l.start.vertices, 1), RandomStart: l.start.random, Continuous: l.continuous,
	}
	if !l.gaussian {
		shape.Components = l.components
	}
	if l.driven {
		shape.Mixes = l.sources
	}
	if !l.filtered {
		shape.Sensors = l.sensors
	}
	return shape
}

func (s *loopSource) load() error {
	if s.other == nil {
		return s.lift()
	}
	err := s.other.refresh()
	if err == nil {
		err = s.lift()
	}
	return s.other.blame(err)
}

func (s *loopSource) lift() error {
	if err := s.source.load(); err != nil {
		return err
	}
	return s.join()
}

// join makes the model from the plant, as it has been loaded, and its controller.
func (s *loopSource) join() error {
	if err := s.designFilter(); err != nil {
		return err
	}
	if s.model = s.plant; s.wiring != nil {
		_, longRun := s.problem.discount()
		s.wire(s.wiring, &s.model, longRun)
	}
	if s.biased {
		s.noise.mean.Apply(&s.model)
	}
	s.model.Signals = s.signals
	for i := range s.problem.Limits {
		s.placeSignal(s.signals.Row(i), s.problem.Limits[i].States, s.shape.Head)
	}
	s.loop.Reset()
	return nil
}

// wire sets m to the plant with its controller.
func (s *source) wire(w *model.Wiring, m *model.Model, atRest bool) {
	w.Controller, w.Qi = (*model.Controller)(s.controller()), s.problem.Qi
	w.C, w.V = s.problem.Sensors()
	w.B, w.Lines = s.inputs(), s.lines
	w.Apply(m, &s.plant, atRest)
}

// placeSignal sets dst to the row that gives states·x from the lifted state. A designed
// filter has x = x̂ + error.
func (s *source) placeSignal(dst, states []float64, head int) {
	clear(dst)
	if copy(dst, states); s.filtered {
		copy(dst[head:], states)
	}
}

// close applies the gain K.
func (s *loopSource) close(k *mat.Dense) error {
	if err := s.checkGain(k); err != nil {
		s.loop.Growth, s.loop.GrowthWithFilter = 0, 0
		return err
	}
	return s.loop.Close(k)
}
