package search

import (
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/optimiser"
)

var (
	errPenalty  = &mat.Error{Kind: mat.ErrOverflow, Text: "the barrier's part of the objective overflows: lower mu"}
	errGradient = &mat.Error{Kind: mat.ErrOverflow, Text: "the gradient's norm overflows"}
)

// An Objective takes the place of J. It stands at the last gain that it was moved to, which like
// the derivatives is in the landscape's coordinates. Those include mu times the barrier's.
type Objective interface {
	moveTo(l *dlqr.Landscape, k *mat.Dense)
	evaluate() (float64, error)
	gradient(dst *mat.Dense, l *dlqr.Landscape, mu float64) error
	hessianProduct(dst, d *mat.Dense, l *dlqr.Landscape, mu float64) error
}

// A function is the landscape as the optimiser sees it. It shows each iterate to the search.
type function struct {
	search *Search
	value  optimiser.Value // where it stands

	standing bool // it stands at the search's k
}

func (f *function) Evaluate(k *mat.Dense) (optimiser.Value, error) {
	v, err := f.search.Landscape.Evaluate(k)
	if o := f.other(); o != nil {
		o.moveTo(f.search.Landscape, k)
	}
	f.standing = k == f.search.k
	return f.take(optimiser.Value(v), err)
}

func (f *function) Renew(width float64) (optimiser.Value, error) {
	v, err := f.search.Landscape.Renew(width)
	return f.take(optimiser.Value(v), err)
}

func (f *function) take(v optimiser.Value, err error) (optimiser.Value, error) {
	if kind, ok := err.(mat.Kind); ok && kind == optimiser.ErrOutside { //nolint:errorlint // it is never wrapped
		return v, optimiser.ErrOutside
	}
	if o := f.other(); o != nil && err == nil {
		v.Exact, err = o.evaluate()
		v.Objective = v.Exact
	}
	if f.value = v; err == nil && math.IsInf(v.Exact+f.search.goal.Mu*v.Barrier, 0) {
		err = errPenalty
	}
	return v, err
}

// other returns the objective that takes the place of J, if there is one.
func (f *function) other() Objective {
	if f.search.Landscape.OnlyBarrier {
		return nil
	}
	return f.search.goal.Objective
}

func (f *function) Gradient(dst *mat.Dense, mu float64) error {
	if o := f.other(); o != nil {
		return o.gradient(dst, f.search.Landscape, mu)
	}
	return f.search.Landscape.Gradient(dst, 1, mu)
}

func (f *function) HessianProduct(dst, d *mat.Dense, mu float64) error {
	if o := f.other(); o != nil {
		return o.hessianProduct(dst, d, f.search.Landscape, mu)
	}
	return f.search.Landscape.HessianProduct(dst, d, 1, mu)
}

func (f *function) Curvature(left, right *mat.Dense, mu float64) error {
	return f.search.Landscape.Curvature(left, right, mu)
}

func (f *function) Turn(omega, d *mat.Dense) bool { return f.search.Landscape.Turn(omega, d) }

// Visit passes over the steps that draw the edge in, which are not inside the goal's.
func (f *function) Visit(k *mat.Dense, v optimiser.Value, stepSize float64) bool {
	s, a := f.search, &f.search.attempt
	if f.standing = true; s.Landscape.OnlyBarrier {
		return true
	}
	a.steps++
	s.Log.Steps++
	lead := 0.0
	if s.Landscape.IsRebased() && !s.goal.Retune {
		lead = passingLead
	}
	if !a.onTrial && a.offer(k, s.rankOf(v), -lead) && v.Barrier < safeBarrier {
		a.safe.Copy(k)
	}
	a.arrived = s.Landscape.Nearest && v.Exact < 1
	return f.show(k, v, stepSize) && !a.arrived
}

// show reports whether the Watcher, if there is one, lets the solve go on.
func (f *function) show(k *mat.Dense, v optimiser.Value, stepSize float64) bool {
	s := f.search
	if s.goal.Watch == nil {
		return true
	}
	norm, err := f.gradientNorm()
	if err != nil { // the optimiser meets it too
		return true
	}
	s.Landscape.ToUser(s.spare, k)
	if !s.goal.Watch.Watch(s.spare, v.Exact+s.goal.Mu*v.Barrier, norm, stepSize) {
		s.Log.Cut = optimiser.Stopped
	}
	return !s.Log.IsCut()
}

// gradientNorm returns that of J_μ, for the goal's Mu and in the user's coordinates.
func (f *function) gradientNorm() (float64, error) {
	s := f.search
	if err := f.Gradient(s.trial, s.goal.Mu); err != nil {
		return 0, err
	}
	s.Landscape.GradientToUser(s.spare, s.trial)
	if norm := s.spare.NormFrobenius(); norm <= math.MaxFloat64 {
		return norm, nil
	}
	return 0, errGradient
}
