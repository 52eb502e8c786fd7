package export

import (
	"cmp"
	"errors"
	"fmt"
	"math/cmplx"
	"regexp"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/analysis"
	"example.com/mvlqr/mat"
)

// A design is a Controller that has been checked, with the numbers that its code holds.
type design struct {
	Controller
	whole      *dlqr.Controller
	tables     tables
	hasSensors bool // or else it measures the state
	loops      []loop
}

// A loop is what is known of the controller around one plant.
type loop struct {
	name    string        // empty for the problem's own plant
	problem *dlqr.Problem // nil if there is no Plant
	stable  bool          // but for modes that no input drives
	widen   float64       // the factor by which the limits must widen to hold, or 0 if that is not known

	radius, roundedRadius float64 // spectral; the second is for Float32
	proof                 proofStatus
}

var identifier = regexp.MustCompile(`^[A-Za-z]\w*$`)

func nameError(name, fault string) error { return fmt.Errorf("%w: %q %s", ErrName, name, fault) }

func (c Controller) design(name string) (d *design, err error) {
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
	d = &design{Controller: c, whole: &dlqr.Controller{K: c.K}}
	if c.Plant == nil {
		d.loops = []loop{{radius: c.Figures.SpectralRadius, stable: !(c.Figures.SpectralRadius >= 1)}}
	} else if err := d.closeLoops(); err != nil {
		return nil, err
	}
	if d.tables, err = tablesOf(d.whole); err != nil || !c.Float32 {
		return d, err
	}
	return d, d.round()
}

// closeLoops finds the whole controller, and whether it stabilises each plant.
func (d *design) closeLoops() (err error) {
	p := d.Plant
	if p.Step() == 0 {
		return &mat.Error{Kind: errors.ErrUnsupported, Text: "a controller runs in steps, so export needs a dt: sample the plant, and design for that"}
	}
	if breaksPattern(d.K, p.Pattern()) {
		return &mat.Error{Kind: mat.ErrRange, Text: "K breaks the pattern: it must have the same shape, and a 0 wherever that has"}
	}
	if d.whole, err = p.ControllerFor(d.K); err != nil {
		return err
	}
	if d.whole.L != nil && p.X0 != nil && (len(p.X0) != p.A.Rows || !mat.Wrap(1, len(p.X0), p.X0).IsFinite()) { // which ControllerFor takes for 0
		return fmt.Errorf("x0 must have %d finite entries", p.A.Rows)
	}
	sensors, _ := p.Sensors()
	if d.hasSensors = sensors != nil; d.DT == 0 && p.Time != nil {
		d.DT = p.Step()
	}
	d.loops = []loop{{problem: p}}
	for i, plant := range p.Plants {
		other, err := p.OnPlant(i, d.K)
		if err != nil {
			return err
		}
		d.loops = append(d.loops, loop{name: cmp.Or(plant.Name, fmt.Sprint("plant ", i+1)), problem: other})
	}
	for i := range d.loops {
		l := &d.loops[i]
		closed, err := analysis.Close(l.problem, d.K)
		if err != nil {
			return err
		}
		l.stable, l.radius = verdict(closed)
		chances, _ := closed.Chances() // a loop with none has no verdict on its limits
		for _, chance := range chances {
			l.widen = max(l.widen, chance.Factor)
		}
	}
	return nil
}

func verdict(closed *analysis.Loop) (stable bool, radius float64) {
	return closed.Stabilises(), cmplx.Abs(closed.Poles()[0].Value)
}

// plant names the loop's plant in a sentence.
func (l loop) plant() string {
	if l.name == "" {
		return "the plant"
	}
	return fmt.Sprintf("the plant %q", l.name)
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
