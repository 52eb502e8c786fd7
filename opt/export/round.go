package export

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/analysis"
	"example.com/mvlqr/mat"
)

// round takes the tables to float32, and checks them against each true plant.
func (d *design) round() (err error) {
	for _, name := range slices.Sorted(maps.Keys(d.tables)) {
		if d.tables[name], err = rounded(name, d.tables[name]); err != nil {
			return err
		}
	}
	for i := range d.loops {
		if err := d.checkRounded(&d.loops[i]); err != nil {
			return err
		}
	}
	return nil
}

// rounded returns a table with each entry rounded to a float32. One that is part of the loop must not underflow.
func rounded(name string, a *mat.Dense) (*mat.Dense, error) {
	const leastNormal = 0x1p-126
	mayVanish := slices.Contains([]string{startTable, steadyTable, steadySensorTable, steadyInputTable}, name)
	if size := a.NormMax(); size > math.MaxFloat32 || size > 0 && size < leastNormal && !mayVanish {
		return nil, fmt.Errorf("%w: the largest entry of %s is %.3g, which is out of its range", ErrRounding, name, size)
	}
	a = a.Clone()
	for i, v := range a.Data {
		a.Data[i] = float64(float32(v))
	}
	return a, nil
}

func (d *design) checkRounded(l *loop) error {
	p := *l.problem
	p.Controller, p.Track, p.Plants = d.roundedController(), nil, nil
	closed, err := analysis.Close(&p, p.Controller.K)
	if err != nil {
		return err
	}
	stable, radius := verdict(closed)
	// A loop that was not stable, or has a constant state, must get no worse.
	const slack = 1 + 1e-6
	if l.stable && !stable || radius > slack*max(l.radius, 1) {
		return fmt.Errorf("%w: it no longer stabilises %s, as the spectral radius goes from %.9g to %.9g", ErrRounding, l.plant(), l.radius, radius)
	}
	if l.roundedRadius = radius; stable {
		l.proof, err = d.prove(l.problem)
	}
	return err
}

// roundedController returns the controller whose loop the tables close.
func (d *design) roundedController() *dlqr.Controller {
	c, t := *d.whole, d.tables
	if c.K = t["K"]; c.L != nil {
		c.A, c.B, c.C, c.L = t["A"], beside(t["B"], t[pastTable]), t["C"], t["L"]
	}
	if c.Track != nil {
		c.Track = t[trackTable].Clone()
		c.Track.Scale(1 / c.DT)
	}
	return &c
}
