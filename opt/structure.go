package opt

import (
	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/optimiser"
)

// A staticGain is the structure of output feedback, of a pattern, or of both.
type staticGain struct {
	starter    *starter
	stabiliser stabiliser
	patterned  bool // the problem had a pattern at construction

	gram, weighted, projected *mat.Dense // for project

	// For output feedback: the plant (Aᵀ, Cᵀ), whose unreachable modes are those that C does not see.
	dual     dlqr.Problem
	observer regulator
}

// maxAttempts bounds the search for a stabilising gain, as does twice maxWork.
const maxAttempts = 12

var (
	errNoStable     = &mat.Error{Kind: mat.ErrNoConvergence, Text: "no static gain was found that stabilises the plant, though one may exist"}
	errNoFast       = &mat.Error{Kind: mat.ErrNoConvergence, Text: "no static gain was found that makes every pole as fast as was asked, though one may exist"}
	errStartPattern = &mat.Error{Kind: mat.ErrRange, Text: "the starting gain K must be 0 wherever the pattern is"}
	errNewPattern   = &mat.Error{Kind: mat.ErrShape, Text: "the problem has gained or lost a pattern since the solver was made"}
)

func newStaticGain(arena *mat.Arena, st *starter) *staticGain {
	p := st.problem
	n, m, cols := p.B.Rows, st.k.Rows, st.k.Cols
	g := &staticGain{starter: st, patterned: p.Pattern() != nil}
	if g.patterned {
		st.optimiser.AllowPattern(arena)
	}
	g.gram, g.weighted, g.projected = arena.Matrix(cols, cols), arena.Matrix(cols, n), arena.Matrix(cols, m)
	initPlant(&g.dual, arena, n, cols)
	g.observer.units.init(arena, &g.dual)
	arena.Overlay(
		func(arena *mat.Arena) { g.stabiliser.init(arena, p) },
		func(arena *mat.Arena) { g.observer.init(arena, &g.dual) },
	)
	return g
}

func (g *staticGain) schurForms() int { return g.stabiliser.evaluator.SchurForms() }

// checkStart takes a k of the right shape, or nil.
func (g *staticGain) checkStart(k *mat.Dense) error {
	pattern := g.starter.problem.Pattern()
	if g.patterned != (pattern != nil) {
		return errNewPattern
	}
	for i := 0; g.patterned && k != nil && i < k.Rows; i++ {
		for j, free := range pattern.Row(i) {
			if free == 0 && k.At(i, j) != 0 {
				return errStartPattern
			}
		}
	}
	return nil
}

func (g *staticGain) project() {
	st := g.starter
	if c := outputMatrix(st.problem); c == nil {
		st.k.Copy(st.regulator.gain)
	} else {
		g.fitOutputs(st.k, c)
	}
	for i := 0; g.patterned && i < st.k.Rows; i++ {
		for j, free := range st.problem.Pattern().Row(i) {
			if free == 0 {
				st.k.Set(i, j, 0)
			}
		}
	}
}

// fitOutputs sets k to G X Cᵀ(C X Cᵀ)⁻¹, for the regulator's gain G and X = diag(units²).
func (g *staticGain) fitOutputs(k, c *mat.Dense) {
	r := &g.starter.regulator
	for i := range c.Rows {
		for j, unit := range r.naturalUnits().states {
			g.weighted.Set(i, j, c.At(i, j)*unit*unit)
		}
	}
	mat.MulABt(g.gram, g.weighted, c)
	for i := range c.Rows { // sensors may repeat each other
		g.gram.Set(i, i, orOne(g.gram.At(i, i))*(1+1e-12))
	}
	if mat.MulABt(g.projected, g.weighted, r.gain); mat.Cholesky(g.gram, g.gram) != nil {
		k.Zero()
		return
	}
	mat.CholeskySolve(g.projected, g.gram, g.projected)
	k.Transpose(g.projected)
}

// isClear reports whether the slack is beyond rounding, as no Riccati equation vouches for it.
func (g *staticGain) isClear() bool {
	st := g.starter
	return st.landscape.figures.Slack > leastSlack*st.clock.span(st.edge, st.regulator.naturalUnits().rate)
}

func (g *staticGain) pursue(err error, persist bool) error {
	switch {
	case err == nil && g.isClear():
		return nil
	case persist:
		return g.search()
	}
	return g.stabilise(weightDecades)
}

// search stabilises k, then 0, and then gains and costs that are drawn at random.
func (g *staticGain) search() error {
	st := g.starter
	before, err := st.work(), g.stabilise(0)
	if err != nil {
		if mode := g.unseenMode(max(st.edge, st.clock.stable)); mode != nil {
			return mode
		}
	}
	for attempt := 1; err != nil; attempt++ {
		switch {
		case isKind(err, mat.ErrSingular) && st.least < st.edge && st.mu > 0:
			return err // there is a gain, and it is the barrier that fails
		case attempt == 1:
			st.k.Zero()
			err = g.stabilise(0)
		case attempt < maxAttempts && st.work()-before < 2*maxWork:
			err = st.fromDice()
		case st.edge < st.clock.stable:
			return errNoFast
		default:
			return errNoStable
		}
	}
	return nil
}

// stabilise stands at what the stabiliser makes of k, with its cost scattered over so many decades.
func (g *staticGain) stabilise(decades float64) error {
	st, u := g.starter, g.starter.regulator.naturalUnits()
	g.stabiliser.weigh(u, &st.dice, decades)
	st.least = min(st.least, g.stabiliser.drawIn(st.optimiser, st.k, st.edge, u.rate))
	err := st.resume()
	if err == nil && !g.isClear() {
		return optimiser.ErrOutside
	}
	return err
}

// unseenMode returns the error for a mode on or beyond edge that no sensor sees, or nil.
func (g *staticGain) unseenMode(edge float64) *dlqr.ModeError {
	p, dual := g.starter.problem, &g.dual
	c := outputMatrix(p)
	if c == nil {
		return nil
	}
	dual.A.Transpose(p.A)
	dual.B.Transpose(c)
	dual.Q.Zero()
	dual.R.Zero()
	dual.Time, dual.Gamma, g.observer.fitted = p.Time, p.Gamma, false
	u := g.observer.naturalUnits()
	addWeights(dual.Q, 1, u.states, &g.starter.dice, 0)
	addWeights(dual.R, 1, u.inputs, &g.starter.dice, 0)
	mode := modeOf(g.observer.under(edge, 0))
	if mode == nil || !isKind(mode, dlqr.ErrNotStabilizable) {
		return nil
	}
	mode.Kind = dlqr.ErrUndetectable
	return mode
}
