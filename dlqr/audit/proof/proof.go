// Package proof proves that a loop is stable, and that its mean and variance lie between
// bounds, in a file that a stranger can confirm without trusting any solver of ours. It is
// what `mvlqr audit --proof` runs; docs/audit.md has the mathematics.
//
// Only the search for the witnesses rounds. Each claim is then confirmed in exact arithmetic
// by the very code of the stand-alone checker, check/main.go.
package proof

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/mat"
)

// MaxStates is the most states that a loop may have, with its filter's, past inputs and sums.
const MaxStates = maxSize

// ErrTooLarge is the kind of error for a loop that is refused for its size.
var ErrTooLarge = errors.New("the loop is too large to prove")

var (
	errNotStable = errors.New("no witness of stability was found: a pole lies on or beyond the edge, or all but on it")
	errNotFinite = errors.New("the cost was not proved finite: a pole lies on or beyond the edge that the discount allows, or all but on it")
	errWide      = errors.New("the bounds could not be brought within the rounding of float64")
)

// A Proof is what was proved of one gain.
type Proof struct {
	Loops []Loop // the problem's own plant, and then each of its Plants
	File  []byte // the matrices, witnesses and claims, as JSON
}

// A Loop is what was proved on one plant.
type Loop struct {
	Name string

	// Stable says that the loop was proved stable, and inside the objective's Radius or Decay too.
	Stable bool
	// Limit is the radius, or in continuous time the decay, that the poles were proved to keep:
	// the stricter of the objective's and that of plain stability, or failing that the other.
	// It is NaN if neither was proved.
	Limit float64

	// Each figure lies between its two bounds, which are a few units in the last place apart.
	// Their shortest decimals are bounds too. They are NaN if Err, the reason, is not nil.
	Mean, Variance [2]float64
	Err            error

	Vertex int // of a worst start, from which the figures are. That it is the worst is not proved
}

// Prove proves what it can of the gain K on each plant of a problem. The loop is that of
// [oracle.NewModel], which explains discountTime. It is an error if the problem's own plant
// gets no bounds. Time grows as the cube of the loop's states.
func Prove(p *dlqr.Problem, k *mat.Dense, o dlqr.Objective, discountTime float64) (*Proof, error) {
	plants, err := eachPlant(p, k, o)
	if err != nil {
		return nil, err
	}
	proof, d := &Proof{}, document{Format: format}
	for i, plant := range plants {
		name := "nominal"
		if i > 0 {
			name = cmp.Or(p.Plants[i-1].Name, "plant "+strconv.Itoa(i))
		}
		l, claims := proveLoop(name, plant, k, o, discountTime)
		if i == 0 && l.Err != nil {
			return nil, l.Err
		}
		if proof.Loops = append(proof.Loops, l); claims.Limit != "" || claims.Mean != nil {
			d.Loops = append(d.Loops, claims)
		}
	}
	if proof.File = d.text(); len(proof.File) > maxBytes {
		return nil, fmt.Errorf("%w: its file would be over %d MiB long", ErrTooLarge, maxBytes>>20)
	}
	if err := check(io.Discard, bytes.NewReader(proof.File)); err != nil {
		return nil, err
	}
	return proof, nil
}

// eachPlant returns the problem of each plant, once all are known to be valid and small enough.
func eachPlant(p *dlqr.Problem, k *mat.Dense, o dlqr.Objective) ([]*dlqr.Problem, error) {
	if err := cmp.Or(p.Validate(), o.Validate()); err != nil {
		return nil, err
	}
	if rows, cols := p.GainSize(); k == nil || k.Rows != rows || k.Cols != cols || !k.IsFinite() {
		return nil, &mat.Error{Kind: mat.ErrShape, Text: fmt.Sprintf("K must be a finite %d×%d matrix", rows, cols)}
	}
	plants := []*dlqr.Problem{p}
	for i := range p.Plants {
		plant, err := p.OnPlant(i, k)
		if err != nil {
			return nil, err
		}
		plants = append(plants, plant)
	}
	for _, plant := range plants {
		if err := checkSize(plant, k); err != nil {
			return nil, err
		}
	}
	return plants, nil
}

func checkSize(p *dlqr.Problem, k *mat.Dense) error {
	states := oracle.States(p)
	switch law, _ := oracle.Law(p.Noise); {
	case states > MaxStates:
		return fmt.Errorf("%w: it has %d states, with any filter's, past inputs and sums, and the most is %d", ErrTooLarge, states, MaxStates)
	case max(k.Rows, k.Cols) > MaxStates || p.G != nil && p.G.Cols > MaxStates:
		return fmt.Errorf("%w: it has over %d inputs, sensors or noises", ErrTooLarge, MaxStates)
	case samplesOf(law)*states > maxEntries:
		return fmt.Errorf("%w: at %d states a recording may have %d samples", ErrTooLarge, states, maxEntries/states)
	}
	return nil
}

// proveLoop returns what was proved, and its part of the file.
func proveLoop(name string, p *dlqr.Problem, k *mat.Dense, o dlqr.Objective, discountTime float64) (proved Loop, l loop) {
	none := [2]float64{math.NaN(), math.NaN()}
	proved = Loop{Name: name, Limit: math.NaN(), Mean: none, Variance: none}
	defer catch(&proved.Err)
	model, err := oracle.NewModel(p, discountTime)
	if err != nil {
		proved.Err = err
		return proved, l
	}
	if p.Start != nil { // any vertex has figures, so a failure here only leaves the first
		figures, _ := dlqr.Evaluate(p, k, dlqr.Objective{Alpha: o.Alpha})
		proved.Vertex = figures.Vertex
	}
	l = loop{Name: name, Continuous: p.Step() == 0, Given: givens(model.Matrices(proved.Vertex), k, p.Noise), Witnesses: table{}}
	for i, limit := range limits(o, l.Continuous) {
		if l.Limit = decimal(limit); l.findContraction("S", l.rateOfLimit()) != nil {
			proved.Stable, proved.Limit = i == 0, limit
			break
		}
		l.Limit = ""
	}
	mean, variance, err := l.findBounds()
	if proved.Err = err; err == nil {
		proved.Mean, proved.Variance = mean, variance
		l.Mean, l.Variance = []string{decimal(mean[0]), decimal(mean[1])}, []string{decimal(variance[0]), decimal(variance[1])}
	}
	return proved, l
}

// limits returns the objective's limit on the poles and that of plain stability, the stricter first.
func limits(o dlqr.Objective, continuous bool) []float64 {
	if continuous {
		return slices.Compact([]float64{max(o.Decay, 0), min(o.Decay, 0)})
	}
	radius := cmp.Or(o.Radius, 1)
	return slices.Compact([]float64{min(radius, 1), max(radius, 1)})
}

// findBounds finds the witnesses of the mean and the variance, to as many bits as it takes.
func (l loop) findBounds() (mean, variance [2]float64, err error) {
	tau := l.findContraction("X", l.Given.scalar("discount"))
	if tau == nil {
		return mean, variance, errNotFinite
	}
	matrix, vector := l.enclosers(tau)
	for _, bits := range precisions {
		m, v := l.figures(l.finding(matrix, bits, l.solveMatrix), l.finding(vector, bits, solveVector))
		if m.isNarrow() && v.isNarrow() {
			if mean, variance = m.bounds(), v.bounds(); math.IsInf(mean[1]-mean[0]+variance[1]-variance[0], 0) {
				return mean, variance, &mat.Error{Kind: mat.ErrOverflow, Text: "the figures are too large for float64"}
			}
			return mean, variance, nil
		}
	}
	return mean, variance, errWide
}

// Stable proves that every eigenvalue of F = stages[last] ⋯ stages[0] has a modulus below 1, or
// returns why it could not. No product is rounded, so a stage may be each statement of a
// controller's step in turn. There must be at least one.
func Stable(stages ...*mat.Dense) (err error) {
	n := stages[0].Cols
	if n > MaxStates {
		return fmt.Errorf("%w: it has %d states, and the most is %d", ErrTooLarge, n, MaxStates)
	}
	defer catch(&err)
	f := identity(n)
	for _, stage := range stages {
		if !stage.IsFinite() {
			return &mat.Error{Kind: mat.ErrNotFinite, Text: "the loop holds a NaN or an infinity"}
		}
		f = exact(stage).mul(f)
	}
	l := loop{Given: table{"A": f.text(), "B": ones(n, 1).text(), "K": {{"0"}}, "C": ones(1, n).text()}, Witnesses: table{}}
	if l.findContraction("S", whole(1)) == nil {
		return errNotStable
	}
	return nil
}
