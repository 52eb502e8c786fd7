package opt

import (
	"cmp"
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/optimiser"
)

// MeanVariance returns the gain that minimises mean + alpha·variance for p, with
// every closed-loop pole stable, or within o.Radius or o.Decay. Check the Result's
// Status: a solve that ends early is not an error. Where no gain is found to start
// from, the error is a [*StartError].
func MeanVariance(p *dlqr.Problem, alpha float64, o Options) (result Result, err error) {
	s, err := NewSolver(p)
	if err == nil {
		err = s.solve(&result, alpha, &o)
	}
	return result, err
}

// A Solver solves one problem again and again, as its data change. It does not
// allocate, and must not be used by two goroutines at once.
type Solver struct {
	run    run
	answer *mat.Dense // the K of the last Result
}

var errArena = &mat.Error{Kind: mat.ErrShape, Text: "the arena is too small for this problem"}

// NewSolver returns a Solver for p, or the error of [dlqr.NewEvaluator]. It keeps
// p. Between solves p may change, in all but its size, whether it has a Pattern,
// and the kinds of its noise, start, time and feedback.
func NewSolver(p *dlqr.Problem) (*Solver, error) { return NewSolverIn(nil, p) }

// NewSolverIn is [NewSolver] with [SolverMemory] float64s taken from arena.
func NewSolverIn(arena *mat.Arena, p *dlqr.Problem) (*Solver, error) {
	var s *Solver
	if !arena.Try(func(arena *mat.Arena) { s = newSolver(arena, p) }) {
		return nil, errArena
	}
	if s.run.evaluator == nil {
		return nil, p.Validate()
	}
	if err := s.run.evaluator.Reload(); err != nil {
		return nil, err
	}
	return s, nil
}

// SolverMemory returns how many float64s [NewSolverIn] takes. That depends only
// on the shapes of p's matrices, and on the kinds of its noise, start, time and
// feedback. It is 0 if the shapes of A and B are wrong.
func SolverMemory(p *dlqr.Problem) int {
	return mat.Measure(func(arena *mat.Arena) { newSolver(arena, p) })
}

// newSolver overlays the Riccati solver on the evaluator and the optimiser, which
// never run while it does. It takes nothing if A or B has a wrong shape.
func newSolver(arena *mat.Arena, p *dlqr.Problem) *Solver {
	s := new(Solver)
	r := &s.run
	var rows, cols int
	arena.Overlay(func(arena *mat.Arena) {
		if r.evaluator = dlqr.NewRoughEvaluatorIn(arena, p); r.evaluator != nil {
			rows, cols = p.GainSize()
			r.optimiser = optimiser.New(arena, rows, cols)
		}
	}, func(arena *mat.Arena) {
		if r.evaluator != nil {
			r.regulator.init(arena, p)
		}
	})
	if r.evaluator == nil {
		return s
	}
	r.problem = p
	r.k, r.best, s.answer = arena.Matrix(rows, cols), arena.Matrix(rows, cols), arena.Matrix(rows, cols)
	r.scales = arena.Vector(p.B.Rows)
	r.regulator.units.init(arena, p)
	p.Announce(&extras{arena, r})
	return s
}

// extras builds what only some problems need. A program that has none such does not link these methods.
type extras struct {
	arena *mat.Arena
	run   *run
}

func (e *extras) Restricted() { e.run.structure = newStaticGain(e.arena, &e.run.starter) }
func (e *extras) Flat()       { e.run.tether = newTether(e.arena, e.run) }

// Solve is [MeanVariance] for the problem as it now stands. The Result's K
// belongs to the Solver. It can be the next Start, and only a solve that returns
// no error overwrites it.
func (s *Solver) Solve(alpha float64, o Options) (result Result, err error) {
	err = s.solve(&result, alpha, &o)
	return result, err
}

func (s *Solver) solve(dst *Result, alpha float64, o *Options) error {
	r := &s.run
	r.options = *o
	err := r.begin(alpha)
	if err == nil {
		err = r.compete(o.Starts != 1)
	}
	if err == nil {
		s.answer.Copy(r.best)
		*dst = r.result
		dst.K = s.answer
	}
	return err
}

// solveNext solves the problem of the last solve for another α, from that one's gain.
// It tries only the starts that were asked for. The Result's K is valid until the next solve.
func (s *Solver) solveNext(alpha float64) (Result, error) {
	r := &s.run
	r.k.Copy(r.best)
	r.alpha, r.hidden, r.goal.Saddles = alpha, 1-r.landscape.shown, r.mayHaveSaddles(alpha)
	r.aim(alpha, r.edge)
	err := r.stand()
	if err == nil {
		err = r.compete(false)
	}
	return r.result, err
}

// creep is Solve, but keeps to the minimum below o.Start if retunes reach that. The
// barrier's path begins with a larger μ, and could lead to another.
func (s *Solver) creep(alpha float64, o Options) (Result, error) {
	const maxRetunes = 10
	retune, steps, forms := o, 0, 0
	retune.MaxIterations = retuneSteps - 1
	allowed := cmp.Or(o.MaxIterations, math.MaxInt) / retuneSteps
	for i := 0; i < min(maxRetunes, allowed) && o.Start != nil && o.Method == Newton; i++ {
		r, err := s.Solve(alpha, retune)
		r.Iterations, r.Evaluations = r.Iterations+steps, r.Evaluations+forms
		if r.isStationary() || r.Status == Stopped {
			return r, nil
		}
		if err != nil || r.Status == Stalled {
			break
		}
		retune.Start, steps, forms = r.K, r.Iterations, r.Evaluations
	}
	return s.Solve(alpha, o)
}
