// Package landscape is a problem as a search sees it: one function of the gain, in the
// user's coordinates or in a basis of the problem's own. With a list of plants i and limits j it is
//
//	max_i J_i,    subject to r_ij ≤ 1,    beside the mean of the plants' barriers,
//
// and each maximum and constraint is smoothed by its multipliers. One plant with no limits
// is the list of one.
package landscape

import (
	"math"

	"example.com/mvlqr/dlqr/internal/basis"
	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/moments"
	"example.com/mvlqr/dlqr/internal/multipliers"
	"example.com/mvlqr/mat"
)

// A Plant is one loop under the gain.
type Plant struct {
	Source    Source
	Loop      *loop.Loop
	Objective *moments.Objective
	Basis     *basis.Basis

	gradient *mat.Dense // of its entry in the list, where there are several
}

// A Source reads a problem for one plant.
type Source interface {
	// Load validates the problem as it now stands, and gives the plant's loop its model,
	// in the user's coordinates.
	Load() error
	// Name turns a hidden mode of the Riccati solver, or of its dual, into the error that users know.
	Name(err error, dual bool) error
}

// A Landscape stands at the last gain that it evaluated. Set its fields before that.
type Landscape struct {
	Alpha float64
	Edge  float64 // the modulus, or real part, that every pole must stay under

	// A pole within this share of the loop's span counts as on the edge.
	Clearance float64

	Barrier     bool // evaluate it. It is the search's own in the basis, and the paper's outside
	OnlyBarrier bool // J is 0, and need not be finite
	Nearest     bool // minimise the largest r_ij, in place of J

	Reach, Span float64 // of the last gain's slowest pole, even after ErrOutside, and of its loop
	Work        float64 // done so far, in units of about a nanosecond

	plants     []Plant
	objectives []*moments.Objective // theirs
	weights    []moments.Weights    // likewise
	worst      multipliers.List
	scratch    []float64 // an entry for each plant
	value      Value

	closed   bool  // the loops have a gain
	infinite error // and it leaves some cost infinite
	rebased  bool
	gains    gains
}

// A Value converts to that of the optimiser, which describes it.
type Value struct{ Objective, Exact, Barrier, Gap, Excess float64 }

// ErrOutside is the error for a gain with a finite cost and a pole that is not clear of the edge.
const ErrOutside mat.Kind = "the gain is outside the barrier"

// limitMargin is how far under 1 a limit's share is aimed, so that what is left of the
// multipliers' error cannot break it.
const limitMargin = 1e-7

// New returns the Landscape of the plants, of which the first is the problem's own. If
// structured, its gain has a C or a pattern.
func New(arena *mat.Arena, plants []Plant, rows, cols int, structured bool) *Landscape {
	l := &Landscape{plants: plants, objectives: make([]*moments.Objective, len(plants)), weights: make([]moments.Weights, len(plants))}
	l.worst.Init(arena, len(plants))
	l.scratch = arena.Vector(len(plants))
	l.gains.init(arena, rows, cols, plants[0].Basis.T.Rows, structured, len(plants) > 1)
	for i := range plants {
		if l.objectives[i] = plants[i].Objective; len(plants) > 1 {
			plants[i].gradient = arena.Matrix(rows, cols)
		}
	}
	return l
}

// Evaluate moves to K.
func (l *Landscape) Evaluate(k *mat.Dense) (Value, error) {
	l.Reach, l.Span, l.closed, l.infinite = math.Inf(1), 0, false, nil
	l.Work += 5 * l.productWork()
	reach := math.Inf(-1)
	for i := range l.plants {
		p := &l.plants[i]
		p.Objective.Forget()
		if err := p.Loop.Close(k); err != nil && p.Loop.IsFinite() { // it has found no poles
			return Value{}, err
		} else if err != nil {
			l.infinite = err
		}
		reach, l.Span = max(reach, p.Loop.Growth), max(l.Span, p.Loop.Span(l.Edge))
	}
	l.Reach, l.closed = reach, true
	return l.Reweigh()
}

// IsClosed reports whether the loops have a gain, as Reweigh needs.
func (l *Landscape) IsClosed() bool { return l.closed }

// productWork returns the Work of one Hessian product. An evaluation with its gradient is about five.
func (l *Landscape) productWork() (work float64) {
	for i := range l.plants {
		size := float64(l.plants[i].Loop.Frame.T.Rows + 8)
		work += size * size * size
	}
	return work
}

// Forget clears the multipliers, and so leaves J exact.
func (l *Landscape) Forget() {
	l.worst.Reset()
	l.worst.Renew(0)
	for _, o := range l.objectives {
		if o.Renew(0); o.Limits != nil {
			o.Limits.List.Reset()
			o.Limits.List.Renew(0)
		}
	}
}

// Renew renews the multipliers at the last gain, for a smoothing over the given share of J.
func (l *Landscape) Renew(share float64) (Value, error) {
	width, ofConstraints := share*l.value.Exact, share/l.value.Exact
	if l.Nearest || width == 0 {
		ofConstraints = width
	}
	l.worst.Renew(width)
	for _, o := range l.objectives {
		if o.Renew(width); o.Limits != nil {
			o.Limits.List.Renew(ofConstraints)
		}
	}
	return l.Reweigh()
}

// Reweigh is Evaluate for the last gain, and does again only what has changed.
func (l *Landscape) Reweigh() (Value, error) {
	switch {
	case l.infinite != nil && !l.OnlyBarrier:
		return Value{}, l.infinite
	case !(l.Reach < l.Edge-l.Clearance*l.Span):
		return Value{}, ErrOutside
	}
	v := &l.value
	*v = Value{}
	for i, o := range l.objectives {
		var err error
		if l.worst.Values[i], l.scratch[i] = 0, 0; l.Barrier {
			var barrier float64
			barrier, err = o.Barrier(l.discountAt(l.Edge))
			v.Barrier += barrier / float64(len(l.plants))
		}
		if err == nil && !l.OnlyBarrier {
			l.worst.Values[i], l.scratch[i], err = l.weighPlant(o)
		}
		if err != nil {
			return Value{}, err
		}
	}
	v.Objective += l.worst.Weigh()
	v.Gap += l.worst.Gap()
	for i, gap := range l.scratch {
		v.Gap += l.worst.Weights[i] * gap
	}
	return *v, nil
}

// weighPlant returns a plant's entry in the list, with the gap of that. It adds the rest to the value.
func (l *Landscape) weighPlant(o *moments.Objective) (entry, gap float64, err error) {
	cost, err := o.Cost(l.Alpha)
	if err == nil && o.Limits != nil {
		err = o.Shares()
	}
	if err != nil {
		return 0, 0, err
	}
	v := &l.value
	if o.Limits != nil {
		list := &o.Limits.List
		for j, share := range o.Limits.Shares {
			if list.Values[j] = share; !l.Nearest {
				list.Values[j], v.Excess = share-1+limitMargin, max(v.Excess, share-1)
			}
		}
		if list.Constraints = !l.Nearest; l.Nearest {
			v.Exact = max(v.Exact, list.Values[list.Worst()])
			return list.Weigh(), list.Gap(), nil
		}
		v.Objective += list.Weigh()
		v.Gap += list.Gap()
	}
	entry = cost.Objective
	v.Exact = max(v.Exact, o.AtVertex(cost.Vertex).Objective)
	return entry, o.Gap(), nil
}

// discountAt returns the s for which cost(I, s) is finite exactly under the edge.
func (l *Landscape) discountAt(edge float64) float64 {
	if l.plants[0].Loop.Model.Continuous {
		return 2 * edge
	}
	return 1 / (edge * edge)
}

// EdgeOf returns the Edge that a radius, or in continuous time a decay, asks for.
func (l *Landscape) EdgeOf(radius, decay float64) (float64, error) {
	edge, _, err := l.plants[0].Loop.Region(radius, decay)
	return edge, err
}

// SchurForms returns how many l has computed since construction.
func (l *Landscape) SchurForms() (count int) {
	for i := range l.plants {
		count += l.plants[i].Loop.SchurForms()
	}
	return count
}
