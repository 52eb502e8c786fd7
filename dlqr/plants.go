package dlqr

import (
	"cmp"
	"strconv"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

var (
	inputLimit = model.NewInput("its signal", "a row with an entry for each state, or for each input, or one of each")

	errLimitSize   = &mat.Error{Kind: mat.ErrRange, Text: "the limit must be a positive, finite number"}
	errProbability = &mat.Error{Kind: mat.ErrRange, Text: "probability must be above 0 and below 1"}
	errPlantIndex  = &mat.Error{Kind: mat.ErrRange, Text: "the problem has no such plant"}
	errPlantNoise  = &mat.Error{Kind: mat.ErrRange, Text: "the noise is a recording of samples, in which its Sigma, G and W have no part: leave them out"}
	errPlantSize   = &mat.Error{Kind: mat.ErrShape, Text: "its A, B, C and V must be of the same size as the problem's own, and it can have C or V only if that does"}
)

func (s *source) validateLimits() error {
	if p := s.problem.Probability; !(p >= 0 && p < 1) {
		return errProbability
	}
	for i := range s.problem.Limits {
		limit := &s.problem.Limits[i]
		var err error
		if limit.States != nil || limit.Inputs == nil {
			err = inputLimit.CheckVector(limit.States, s.n)
		}
		if limit.Inputs != nil {
			err = firstError(err, inputLimit.CheckVector(limit.Inputs, s.m))
		}
		if !isPositive(limit.Size) {
			err = errLimitSize
		}
		if err != nil {
			s.badLimit = entryError{"limits", i, limit.Name, err}
			return &s.badLimit
		}
	}
	return nil
}

// OnPlant returns the problem of p.Plants[i] under the controller that K stands for in p,
// whose filter stays that of p's own plant. It has no Plants, and shares p's matrices.
func (p *Problem) OnPlant(i int, k *mat.Dense) (*Problem, error) {
	c, err := p.ControllerFor(k)
	switch {
	case err != nil:
		return nil, err
	case i < 0 || i >= len(p.Plants):
		return nil, errPlantIndex
	}
	if err := p.plantsShape(); err != nil {
		return nil, err
	}
	var other otherPlant
	other.set(p, i, c)
	f, q := other.sensors, other.problem
	switch q.Feedback = nil; { // values, as a caller would give them
	case f.filtered:
		q.Feedback = KalmanFilter{f.c, f.v}
	case f.sensed:
		q.Feedback = OutputFeedback{f.c}
	}
	if f.patterns > 0 {
		q.Feedback = Sparse{q.Feedback, f.pattern}
	}
	return &q, nil
}

// An otherPlant is the problem of one of Plants. Its Feedback points into it, so that
// setting it does not allocate.
type otherPlant struct {
	problem Problem
	sensors sensing
	own     *source
	fault   entryError
}

// set makes it that of p.Plants[i], under the controller c.
func (o *otherPlant) set(p *Problem, i int, c *Controller) {
	plant, q := &p.Plants[i], &o.problem
	*q, o.sensors = *p, p.sensing()
	q.Feedback, q.Controller, q.Plants = &o.sensors, c, nil
	o.fault.list, o.fault.index, o.fault.name = "plants", i, plant.Name
	if plant.Sigma != nil {
		q.G, q.W = nil, nil
	} else if plant.G != nil || plant.W != nil {
		q.Sigma = nil
	}
	if plant.Delay != nil {
		q.Delay = plant.Delay
	}
	fields := [...]**mat.Dense{&q.A, &q.B, &q.G, &q.W, &q.Sigma, &o.sensors.c, &o.sensors.v}
	for j, a := range [...]*mat.Dense{plant.A, plant.B, plant.G, plant.W, plant.Sigma, plant.C, plant.V} {
		if a != nil {
			*fields[j] = a
		}
	}
}

// refresh reads the plant again, after a load of the problem's own.
func (o *otherPlant) refresh() error {
	p, i := o.own.problem, o.fault.index
	if i >= len(p.Plants) {
		return errLayout
	}
	o.set(p, i, o.own.controller())
	return p.checkPlant(i)
}

// blame returns err as one that names the plant. The next call overwrites it.
func (o *otherPlant) blame(err error) error {
	if o.fault.err = err; err == nil {
		return nil
	}
	return &o.fault
}

// checkPlant checks that Plants[i] fits in the place of p's own.
func (p *Problem) checkPlant(i int) error {
	plant, f := &p.Plants[i], p.sensing()
	own := [...]*mat.Dense{p.A, p.B, f.c, f.v}
	for j, a := range [...]*mat.Dense{plant.A, plant.B, plant.C, plant.V} {
		if a != nil && (own[j] == nil || inputA.CheckShape(a, own[j].Rows, own[j].Cols) != nil) {
			return errPlantSize
		}
	}
	if (plant.Sigma != nil || plant.G != nil || plant.W != nil) && noiseLayoutOf(p).recorded {
		return errPlantNoise
	}
	return nil
}

// plantsShape is regulatorShape for each of Plants, once p's own has passed. It allocates.
func (p *Problem) plantsShape() error {
	for i := range p.Plants {
		other := new(otherPlant)
		other.set(p, i, p.Controller)
		err := p.checkPlant(i)
		if err == nil {
			err = other.problem.loopShape()
		}
		if err != nil {
			return other.blame(err)
		}
	}
	return nil
}

// validatePlants validates each of the Plants of a loaded source.
func (s *source) validatePlants() error {
	for i := range s.problem.Plants {
		other := &otherPlant{own: s, fault: entryError{list: "plants", index: i}}
		err := other.refresh()
		if err == nil {
			_, err = newSource(&other.problem, false)
		}
		if err != nil {
			return other.blame(err)
		}
	}
	return nil
}

// An entryError is a fault in one of Limits or Plants.
type entryError struct {
	list  string
	index int
	name  string
	err   error
}

func (e *entryError) Error() string {
	return "in " + e.list + ", " + cmp.Or(e.name, "number "+strconv.Itoa(e.index+1)) + ": " + e.err.Error()
}

func (e *entryError) Unwrap() error { return e.err }
