package dlqr

import (
	"math"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

var (
	inputController = model.NewInput("the controller", "whole, with a K, and any filter, past inputs and integral action of the sizes that go with it")

	errControllerInputs  = &mat.Error{Kind: mat.ErrShape, Text: "the controller is for another number of inputs than this plant's B has"}
	errControllerSensors = &mat.Error{Kind: mat.ErrShape, Text: "the controller is for another number of sensors than this plant has: the rows of C, or without C its states"}
	errControllerStep    = &mat.Error{Kind: mat.ErrRange, Text: "the controller is for another dt than this plant's: give the plant the dt that the controller was designed for"}
	errControllerNoise   = &mat.Error{Kind: unsupported{},
		Text: "the controller has no filter, and noisy sensors without one are not supported: leave out V, or design the controller again with it"}
)

// Validate returns an error unless c is finite and its parts fit together.
func (c *Controller) Validate() error {
	if err := c.validateParts(); err != nil {
		return err
	}
	err := inputController.Check(c.K, c.K.Rows, c.K.Cols)
	if _, _, sums := c.sizes(); sums > 0 {
		err = firstError(err, inputController.Check(c.Unwind, sums, c.K.Rows))
	}
	return err
}

// validateParts checks all but what depends on the entries of K.
func (c *Controller) validateParts() (err error) {
	in := &inputController
	if c == nil || c.K == nil || c.Past != nil && len(c.Past) != c.K.Rows {
		return &in.WrongShape
	}
	for _, count := range c.Past {
		if count < 0 || count > c.K.Cols || count > 0 && c.DT == 0 {
			return &in.WrongShape
		}
	}
	m := c.K.Rows
	seen, past, sums := c.sizes()
	switch {
	case c.DT != 0 && !isPositive(c.DT):
		return errSampleInterval
	case m < 1 || seen < 1 || c.L == nil && (c.A != nil || c.B != nil || c.C != nil || c.Start != nil):
		return &in.WrongShape
	}
	p, filter, integral := c.Sensors(), c.L != nil, c.Track != nil
	for _, part := range [...]struct {
		wanted     bool
		a          *mat.Dense
		rows, cols int
	}{
		{filter, c.A, seen, seen}, {filter, c.B, seen, m + past}, {filter, c.C, p, seen}, {filter, c.L, seen, p},
		{integral, c.Track, sums, p}, {integral, c.Steady, c.K.Cols, sums}, {integral, c.SteadyInput, m, sums},
	} {
		if part.wanted && err == nil {
			err = in.Check(part.a, part.rows, part.cols)
		}
	}
	if err == nil && c.Start != nil {
		err = in.CheckVector(c.Start, seen)
	}
	return err
}

// checkController returns an error unless any Controller can run around p's plant.
func (p *Problem) checkController() error {
	c := p.Controller
	if c == nil {
		return nil
	}
	if err := c.validateParts(); err != nil {
		return err
	}
	switch parts, dt := p.parts(), p.Step(); {
	case c.K.Rows != parts.Inputs:
		return errControllerInputs
	case c.Sensors() != parts.Measured:
		return errControllerSensors
	case c.L == nil && parts.Noisy:
		return errControllerNoise
	case p.Time == nil && c.DT == 0 || p.Time != nil && math.Abs(c.DT-dt) > 1e-9*dt:
		return errControllerStep
	}
	return nil
}
