package export

import (
	"errors"
	"fmt"
	"math/cmplx"
	"regexp"

	"example.com/mvlqr/dlqr/analysis"
	"example.com/mvlqr/mat"
)

// A design is a Controller that has been checked, with the numbers that its code holds.
type design struct {
	Controller
	gain    *mat.Dense
	filter  *filter // nil if there is none
	sensors int     // 0 for state feedback

	stable                bool
	radius, roundedRadius float64 // spectral; the second is for Float32
}

var identifier = regexp.MustCompile(`^[A-Za-z]\w*$`)

func nameError(name, fault string) error { return fmt.Errorf("%w: %q %s", ErrName, name, fault) }

func (c Controller) design(name string) (*design, error) {
	switch {
	case !identifier.MatchString(name):
		return nil, nameError(name, "must be a letter followed by letters, digits or underscores, in ASCII")
	case c.K == nil || c.K.Rows == 0 || c.K.Cols == 0:
		return nil, errors.New("the gain is empty")
	case !c.K.IsFinite():
		return nil, errors.New("the gain holds a NaN or an infinity")
	case c.Plant == nil && c.Float32:
		return nil, errors.New("a controller in float32 needs its Plant, to check that it still stabilises that")
	}
	d := &design{Controller: c, gain: c.K, radius: c.Figures.SpectralRadius, stable: !(c.Figures.SpectralRadius >= 1)}
	if c.Plant == nil {
		return d, nil
	}
	if err := d.closeLoop(); err != nil || !c.Float32 {
		return d, err
	}
	return d, d.round()
}

// closeLoop finds what the plant's feedback needs, and whether the loop is stable.
func (d *design) closeLoop() error {
	p := d.Plant
	if _, continuous := p.DiscountRate(); continuous {
		return &mat.Error{Kind: errors.ErrUnsupported, Text: "a controller runs in steps, so export needs a dt: sample the plant, and design for that"}
	}
	loop, err := analysis.Close(p, d.K)
	if err != nil {
		return err
	}
	if breaksPattern(d.K, p.Pattern()) {
		return &mat.Error{Kind: mat.ErrRange, Text: "K breaks the pattern: it must have the same shape, and a 0 wherever that has"}
	}
	d.stable, d.radius = loop.Stable(), spectralRadius(loop)
	c, v := p.Sensors()
	if c != nil {
		d.sensors = c.Rows
	}
	if v != nil {
		d.filter, err = newFilter(p, loop.FilterGain())
	}
	return err
}

// round takes the numbers to float32, and checks them against the true plant.
func (d *design) round() error {
	var err error
	if d.gain, err = rounded("K", d.K); err != nil {
		return err
	}
	plant, gain := d.Plant, d.gain
	if d.filter != nil {
		if err := d.filter.round(); err != nil {
			return err
		}
		plant, gain = d.filter.asStateFeedback(d.Plant, d.gain)
	}
	loop, err := analysis.Close(plant, gain)
	if err != nil {
		return err
	}
	// A loop that was not stable, such as one with a constant state, must get no worse.
	const slack = 1 + 1e-6
	d.roundedRadius = spectralRadius(loop)
	if d.stable && !loop.Stable() || d.roundedRadius > slack*max(d.radius, 1) {
		return fmt.Errorf("%w: it no longer stabilises the plant, as the spectral radius goes from %.9g to %.9g", ErrRounding, d.radius, d.roundedRadius)
	}
	return nil
}

func breaksPattern(k, pattern *mat.Dense) bool {
	if pattern == nil {
		return false
	}
	broken := pattern.Rows != k.Rows || pattern.Cols != k.Cols
	for i := 0; i < k.Rows && !broken; i++ {
		for j, free := range pattern.Row(i) {
			broken = broken || free == 0 && k.At(i, j) != 0
		}
	}
	return broken
}

func spectralRadius(loop *analysis.Loop) float64 { return cmplx.Abs(loop.Poles()[0].Value) }
