package opt

import (
	"errors"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/search"
)

// MeanVariance returns the gain that minimises mean + alpha·variance for p, or the largest
// of that over p's Plants, within p's Limits. Every closed-loop pole is stable, or within
// o.Radius or o.Decay. Check [Result.EndedWell]: a solve that ends early is not an error,
// nor are limits that cannot hold. Where no gain is found to start from, the error is a [*StartError].
func MeanVariance(p *dlqr.Problem, alpha float64, o Options) (Result, error) {
	s, err := newSolver(nil, p)
	if err != nil {
		return Result{}, err
	}
	r, err := s.Solve(alpha, o)
	return r.detached(), err
}

// A Solver solves one problem again and again, as its data change. It does not
// allocate, and must not be used by two goroutines at once.
type Solver struct {
	problem   *dlqr.Problem
	patterned bool
	search    *search.Search

	options Options // of the call under way, with their defaults
	goal    search.Goal
	steps   int // that the call has taken before the search under way
	forms   int // computed before the call

	answer  *mat.Dense // the K of the last Result
	details details    // and what else that points to
	above   *mat.Dense // for a budget: the last gain that was over its cap
	failure StartError
}

var (
	errArena          = &mat.Error{Kind: mat.ErrShape, Text: "the arena is too small for this problem"}
	errNewPattern     = &mat.Error{Kind: mat.ErrShape, Text: "the problem has gained or lost a pattern since the solver was made"}
	errStartShape     = &mat.Error{Kind: mat.ErrShape, Text: "the starting gain K must have a row for each input and a column for each state, or with output feedback for each sensor"}
	errStartNotFinite = &mat.Error{Kind: mat.ErrNotFinite, Text: "the starting gain K holds a NaN or an infinity"}
	errStartPattern   = &mat.Error{Kind: mat.ErrRange, Text: "the starting gain K must be 0 wherever the pattern is"}
	errIndefinite     = &mat.Error{Kind: mat.ErrNotDefinite, Text: "the optimisers need a cost that is never negative, but the weights [Q N; Nᵀ R] are indefinite"}
	errKinks          = &mat.Error{Kind: errors.ErrUnsupported, Text: "gradient descent cannot follow the kinks of x0_set, limits or plants: use the Newton method"}
	errUnsettled      = &mat.Error{Kind: errors.ErrUnsupported, Text: "limits hold in the long run, so they need a stable loop: they cannot go with a radius above 1 or a negative decay"}
)

// NewSolver returns a Solver for p, or the error of [dlqr.NewEvaluator]. It keeps p. Between
// solves p may change, in all but its size, its numbers of Limits and Plants, whether it has
// a Pattern, and the kinds of its noise, start, time and feedback.
func NewSolver(p *dlqr.Problem) (*Solver, error) { return NewSolverIn(nil, p) }

// NewSolverIn is [NewSolver] with [SolverMemory] float64s taken from arena.
func NewSolverIn(arena *mat.Arena, p *dlqr.Problem) (*Solver, error) {
	s, err := newSolver(arena, p)
	if err == nil {
		err = s.search.Load(p.Pattern())
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

// SolverMemory returns how many float64s [NewSolverIn] takes. That depends only
// on the shapes of p's matrices, and on the kinds of its noise, start, time and
// feedback. It is 0 if the shapes of A and B are wrong.
func SolverMemory(p *dlqr.Problem) int {
	return mat.Measure(func(arena *mat.Arena) { new(Solver).init(arena, p) })
}

// newSolver judges only the problem's shapes.
func newSolver(arena *mat.Arena, p *dlqr.Problem) (*Solver, error) {
	if arena == nil && p != nil && p.A != nil && p.A.Rows >= 64 { // only in an arena do stages share their memory
		arena = mat.NewArena(make([]float64, SolverMemory(p)))
	}
	s := new(Solver)
	switch fits := arena.Try(func(arena *mat.Arena) { s.init(arena, p) }); {
	case !fits:
		return nil, errArena
	case s.search == nil:
		return nil, p.Validate()
	}
	return s, nil
}

func (s *Solver) init(arena *mat.Arena, p *dlqr.Problem) {
	if s.search = search.New(arena, p); s.search != nil {
		s.problem, s.patterned = p, p.Pattern() != nil
		s.answer, s.above, s.details.prices = arena.Matrix(p.GainSize()), arena.Matrix(p.GainSize()), arena.Vector(len(p.Limits))
	}
}

// Solve is [MeanVariance] for the problem as it now stands. The Result's K belongs to the
// Solver. It can be the next Start, and only a solve that returns no error overwrites it.
// The Result's other pointers and lists are valid until the next call.
func (s *Solver) Solve(alpha float64, o Options) (Result, error) {
	if err := s.begin(alpha, &o); err != nil {
		return Result{}, err
	}
	if err := s.run(); err != nil {
		return Result{}, err
	}
	return s.keep(), nil
}

// begin checks the problem and the options, and sets the goal.
func (s *Solver) begin(alpha float64, options *Options) error {
	s.options = *options
	o, l := &s.options, s.search.Landscape
	o.setDefaults()
	s.steps, s.forms = 0, l.SchurForms()
	err := o.validate(alpha)
	if err == nil {
		err = s.search.Load(s.problem.Pattern())
	}
	if err != nil {
		return err
	}
	if s.goal = o.goal(alpha); o.Watch != nil {
		s.goal.Watch = (*watcher)(s)
	}
	if s.goal.Edge, err = l.EdgeOf(o.Radius, o.Decay); err != nil {
		return err
	}
	if err := s.check(); err != nil || o.Method != GradientDescent || s.goal.Paper {
		return err
	}
	return s.chooseMu()
}

func (s *Solver) check() error {
	p, k := s.problem, s.options.Start
	stable, _ := s.search.Landscape.Edges()
	switch pattern := p.Pattern(); {
	case p.Indefinite:
		return errIndefinite
	case s.patterned != (pattern != nil):
		return errNewPattern
	case s.options.Method == GradientDescent && hasKinks(p):
		return errKinks
	case len(p.Limits) > 0 && s.goal.Edge > stable:
		return errUnsettled
	case k == nil:
		return nil
	case k.Rows != s.answer.Rows || k.Cols != s.answer.Cols:
		return errStartShape
	case !k.IsFinite():
		return errStartNotFinite
	case pattern != nil && !keepsTo(k, pattern):
		return errStartPattern
	}
	return nil
}

func hasKinks(p *dlqr.Problem) bool {
	switch p.Start.(type) {
	case dlqr.WorstStart, *dlqr.WorstStart:
		return true
	}
	return len(p.Limits)+len(p.Plants) > 0
}

func keepsTo(k, pattern *mat.Dense) bool {
	for i := range k.Rows {
		for j, free := range pattern.Row(i) {
			if free == 0 && k.At(i, j) != 0 {
				return false
			}
		}
	}
	return true
}

// chooseMu gives Algorithm 1, which knows only the paper's barrier, a share of the mean at the
// solver's own start.
func (s *Solver) chooseMu() error {
	err := s.findStart(nil)
	s.goal.Paper, s.goal.Mu = true, descentMuShare*s.search.Best.Figures.Mean
	return err
}

// findStart is run with no steps, from the given gain or the solver's own.
func (s *Solver) findStart(given *mat.Dense) error {
	goal := s.goal
	s.goal.Start, s.goal.Near, s.goal.Starts, s.goal.Watch, s.goal.Descent, s.goal.Steps = given, true, 1, nil, nil, 0
	err := s.run()
	s.goal = goal
	return err
}

// run is one search for the goal. A call may make several.
func (s *Solver) run() error {
	err := s.search.Solve(&s.goal)
	if s.steps += s.search.Log.Steps; err == error(search.ErrNoStart) { //nolint:errorlint // it is never wrapped
		return s.noStart()
	}
	return err
}

// runNear is run for another α, from a gain that is close to its minimum.
func (s *Solver) runNear(alpha float64, start *mat.Dense) error {
	s.goal.Alpha, s.goal.Start, s.goal.Near, s.goal.Starts = alpha, start, true, 1
	s.goal.Held = s.search.Best.Binds && !s.goal.Paper
	return s.run()
}

// runAfresh is run for another α, from the solver's own starts.
func (s *Solver) runAfresh(alpha float64) error {
	s.goal.Alpha, s.goal.Start, s.goal.Near, s.goal.Starts, s.goal.Retune = alpha, nil, false, s.options.Starts, false
	return s.run()
}

// A watcher shows the search's iterates to Options.Watch.
type watcher Solver

func (w *watcher) Watch(k *mat.Dense, penalized, gradientNorm, stepSize float64) bool {
	log := &w.search.Log
	if stepSize == 0 && w.steps > 0 { // the steps of a call are one sequence
		return true
	}
	step := Step{
		Iteration: w.steps + log.Steps, Attempt: log.Count(), K: k,
		Mu: w.goal.Mu, Penalized: penalized, GradientNorm: gradientNorm, StepSize: stepSize,
	}
	step.SpectralRadius, step.Abscissa = w.search.Landscape.Poles()
	return w.options.Watch(step)
}
