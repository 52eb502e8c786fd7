package opt

import (
	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// MeanVariance returns the gain that minimises mean + alpha·variance for p, with
// every closed-loop pole inside the unit circle or o.Radius. Check the Result's
// Status: a solve that ends early is not an error.
func MeanVariance(p *dlqr.Problem, alpha float64, o Options) (Result, error) {
	s, err := NewSolver(p)
	if err != nil {
		return Result{}, err
	}
	return s.Solve(alpha, o)
}

// A Solver solves one problem again and again, as its data change. It does not
// allocate, and must not be used by two goroutines at once.
type Solver struct {
	evaluator *dlqr.Evaluator
	search    search
	starter   starter
	newton    newton
	answer    *mat.Dense // the K of the last Result
}

var errArena = &mat.Error{Kind: mat.ErrShape, Text: "the arena is too small for this problem"}

// NewSolver returns a Solver for p, or the error of [dlqr.Problem.Validate]. It
// keeps p. Between solves p may change, in all but its size and the kinds of
// its noise and start.
func NewSolver(p *dlqr.Problem) (*Solver, error) { return NewSolverIn(nil, p) }

// NewSolverIn is [NewSolver] with [SolverMemory] float64s taken from arena.
func NewSolverIn(arena *mat.Arena, p *dlqr.Problem) (*Solver, error) {
	if arena != nil && !arena.Fits(SolverMemory(p)) {
		return nil, errArena
	}
	evaluator, err := dlqr.NewEvaluatorIn(arena, p)
	if err != nil {
		return nil, err
	}
	s := newSolver(arena, p)
	s.evaluator, s.search.landscape = evaluator, evaluator
	return s, nil
}

// SolverMemory returns how many float64s [NewSolverIn] takes. That depends only
// on the shapes of A and B, and on the kinds of noise and start. It is 0 if
// those shapes are wrong.
func SolverMemory(p *dlqr.Problem) int {
	evaluator := dlqr.EvaluatorMemory(p)
	if evaluator == 0 {
		return 0
	}
	return evaluator + mat.Measure(func(arena *mat.Arena) { newSolver(arena, p) })
}

func newSolver(arena *mat.Arena, p *dlqr.Problem) *Solver {
	n, m := p.B.Rows, p.B.Cols
	s := &Solver{search: newSearch(arena, n, m), starter: newStarter(arena, p), answer: arena.Matrix(m, n)}
	s.newton = newNewton(arena, &s.search)
	return s
}

// Solve is [MeanVariance] for the problem as it now stands. The Result's K
// belongs to the Solver. It can be the next Start, and only a Solve that returns
// no error overwrites it.
func (s *Solver) Solve(alpha float64, o Options) (Result, error) {
	restarted, err := s.begin(alpha, o)
	if err != nil {
		return Result{}, err
	}
	result, err := s.minimise()
	if err != nil {
		return Result{}, err
	}
	s.answer.Copy(result.K)
	if s.barrierIsNoise(result) {
		result = s.finishWithoutBarrier(result)
	}
	result.K, result.Restarted = s.answer, restarted
	return result, nil
}

// barrierIsNoise reports whether Newton's method was stopped by a barrier that
// the caller did not ask for and the loop does not need. P̃ is not free of the
// states' units, and loses its digits where these are many decades apart.
func (s *Solver) barrierIsNoise(r Result) bool {
	o := &s.search.options
	return o.Method == Newton && o.Mu == 0 && r.Mu > 0 && r.Status == Stalled && !r.AtRounding && !r.BarrierBinds
}

// finishWithoutBarrier goes on from a stalled result, which it returns if it cannot.
func (s *Solver) finishWithoutBarrier(stalled Result) Result {
	s.search.options.NoBarrier = true
	s.search.trial.k.Copy(s.answer)
	if tryStart(&s.search) == nil {
		if result, err := s.minimise(); err == nil && result.isStationary() {
			s.answer.Copy(result.K)
			return result
		}
	}
	stalled.Iterations, stalled.Evaluations = s.search.iterations, s.search.evaluations()
	return stalled
}

// begin checks the data, and puts the search at its start.
func (s *Solver) begin(alpha float64, o Options) (restarted bool, err error) {
	o = o.withDefaults()
	if err := o.validate(alpha); err != nil {
		return false, err
	}
	if err := s.evaluator.Reload(); err != nil {
		return false, err
	}
	if o.Method == GradientDescent && hasKinks(s.starter.problem) {
		return false, errKinks
	}
	s.search.reset(alpha, o)
	return s.starter.start(&s.search)
}

// minimise runs the method from where the search stands. The Result's K is the search's.
func (s *Solver) minimise() (Result, error) {
	search := &s.search
	var status Status
	if search.options.Method == GradientDescent {
		status = descend(search)
	} else {
		status = s.newton.run()
	}
	if search.err == nil && status != Converged {
		search.returnToBest()
	}
	result := Result{
		K: search.k, Alpha: search.objective.Alpha, Mu: search.targetMu,
		Status: status, Iterations: search.iterations, GradientNorm: search.gradient.NormFrobenius(),
	}
	result.Evaluation = search.exactFigures()
	if status == Converged || status == Stalled {
		result.AtRounding = status == Stalled && s.newton.onlyRoundingIsLeft()
		result.BarrierBinds = s.newton.barrierBinds()
	}
	if search.err != nil {
		return Result{}, search.err
	}
	result.Evaluations = search.evaluations()
	return result, nil
}
