package optimiser_test

import (
	"math"
	"testing"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/optimiser"
)

// A formula gives a function of (x, y), with its gradient and the xx, xy and yy of its Hessian.
type formula func(x, y float64) (value float64, gradient [2]float64, hessian [3]float64)

// A surface is a made-up Function of K = [x y], with the barrier −log(wall − x).
type surface struct {
	formula formula
	wall    float64

	x, y                float64
	evaluations, visits int
	patience            int // the visit at which to stop, if any
}

func (s *surface) Evaluate(k *mat.Dense) (optimiser.Value, error) {
	s.x, s.y = k.Data[0], k.Data[1]
	s.evaluations++
	return s.Renew(0)
}

func (s *surface) Renew(float64) (optimiser.Value, error) {
	if s.x >= s.wall {
		return optimiser.Value{}, optimiser.ErrOutside
	}
	j, _, _ := s.formula(s.x, s.y)
	return optimiser.Value{Objective: j, Exact: j, Barrier: -math.Log(s.wall - s.x)}, nil
}

func (s *surface) Gradient(dst *mat.Dense, mu float64) error {
	_, g, _ := s.formula(s.x, s.y)
	dst.Data[0], dst.Data[1] = g[0]+mu/(s.wall-s.x), g[1]
	return nil
}

func (s *surface) HessianProduct(dst, d *mat.Dense, mu float64) error {
	_, _, h := s.formula(s.x, s.y)
	h[0] += mu / (s.wall - s.x) / (s.wall - s.x)
	dst.Data[0], dst.Data[1] = h[0]*d.Data[0]+h[1]*d.Data[1], h[1]*d.Data[0]+h[2]*d.Data[1]
	return nil
}

// Curvature knows only the barrier's.
func (s *surface) Curvature(left, right *mat.Dense, mu float64) error {
	left.SetIdentity()
	right.SetIdentity()
	right.Data[0] += mu / (s.wall - s.x) / (s.wall - s.x) / 2
	return nil
}

func (*surface) Turn(_, _ *mat.Dense) bool { return false }

func (s *surface) Visit(*mat.Dense, optimiser.Value, float64) bool {
	s.visits++
	return s.visits != s.patience
}

// valley is Rosenbrock's, raised by 1. Its floor is y = x², and its minimum is at (1, 1).
func valley(steepness float64) formula {
	return func(x, y float64) (float64, [2]float64, [3]float64) {
		off := steepness * (y - x*x)
		return 1 + (1-x)*(1-x) + off*(y-x*x), [2]float64{2*(x-1) - 4*x*off, 2 * off},
			[3]float64{2 - 4*off + 8*steepness*x*x, -4 * steepness * x, 2 * steepness}
	}
}

// saddle is symmetric in y, with a saddle at (0, 0) and minima at (0, ±1).
func saddle(x, y float64) (float64, [2]float64, [3]float64) {
	return 1 + x*x + (y*y-1)*(y*y-1), [2]float64{2 * x, 4 * y * (y*y - 1)}, [3]float64{2, 0, 12*y*y - 4}
}

func plainGoal() optimiser.Goal {
	return optimiser.Goal{Tolerance: 1e-14, Steps: 1000, StageSteps: 1000, TrialSteps: 1000, Rival: math.Inf(1)}
}

func pathGoal() optimiser.Goal {
	goal := plainGoal()
	goal.FirstShare, goal.LastShare = 0.1, 1e-6
	return goal
}

// run minimises from (x, y), and returns where it has ended.
func run(s *surface, x, y float64, goal optimiser.Goal) (o *optimiser.Optimiser, end optimiser.End, at []float64) {
	o = optimiser.New(nil, 1, 2, goal.Pattern != nil, mat.New(2, 2))
	k := mat.Wrap(1, 2, []float64{x, y})
	_, err := s.Evaluate(k)
	if err == nil {
		end, err = o.Run(s, k, &goal)
	}
	if err != nil {
		panic(err)
	}
	return o, end, k.Data
}

func wantAt(t *testing.T, at []float64, x, y, tolerance float64) {
	t.Helper()
	if !(math.Hypot(at[0]-x, at[1]-y) <= tolerance) {
		t.Errorf("ended at %v, want (%v, %v)", at, x, y)
	}
}

// Newton's method needs steps in proportion to the cube root of the steepness.
func TestACurvedValleyIsFollowedToItsEnd(t *testing.T) {
	for _, steepness := range []float64{1, 1e2, 1e4, 1e6} {
		s := &surface{formula: valley(steepness), wall: 1e3}
		o, end, at := run(s, -1.2, 1, plainGoal())
		wantAt(t, at, 1, 1, 1e-6)
		if most := 15 + 6*math.Cbrt(steepness); !end.IsStationary() || float64(s.evaluations) > most || s.visits != o.Steps {
			t.Errorf("steepness %g: end %d after %d evaluations, %d steps and %d visits", steepness, end, s.evaluations, o.Steps, s.visits)
		}
	}
}

func TestThePathEndsAtAWallAndPricesIt(t *testing.T) {
	s := &surface{formula: valley(1e4), wall: 0.5}
	o, end, at := run(s, -1.2, 1, pathGoal())
	wantAt(t, at, 0.5, 0.25, 1e-5)
	held := o.Exact - 1.25
	if cost, binds := o.Price(); !end.IsStationary() || !binds || math.Abs(cost/held-1) > 0.01 || math.Abs(held/1.25e-6-1) > 0.01 {
		t.Errorf("end %d: the barrier holds back %g, and is priced at %g, %v", end, held, cost, binds)
	}
	o, _, _ = run(&surface{formula: valley(1e4), wall: 1.5}, -1.2, 1, pathGoal())
	if cost, binds := o.Price(); binds || cost > 1e-10 {
		t.Errorf("a wall beyond the minimum is priced at %g, %v", cost, binds)
	}
}

// Newton's own step for a tenth of the weight would overshoot the wall ninefold.
func TestEachStageBeginsAlongTheTangent(t *testing.T) {
	s := &surface{formula: valley(1), wall: 0.5}
	if _, end, _ := run(s, 0, 0, pathGoal()); !end.IsStationary() || s.evaluations > 28 {
		t.Errorf("end %d after %d evaluations", end, s.evaluations)
	}
}

func TestASaddleIsLeftOnlyIfAsked(t *testing.T) {
	goal := plainGoal()
	_, _, at := run(&surface{formula: saddle, wall: 10}, 1, 0, goal)
	wantAt(t, at, 0, 0, 1e-7)
	goal.Saddles = true
	_, _, at = run(&surface{formula: saddle, wall: 10}, 1, 0, goal)
	wantAt(t, at, 0, math.Copysign(1, at[1]), 1e-7)
}

func TestNoStepLeavesThePattern(t *testing.T) {
	goal := plainGoal()
	goal.Pattern = mat.Wrap(1, 2, []float64{0, 1})
	_, _, at := run(&surface{formula: valley(100), wall: 10}, -1.5, 0, goal)
	if wantAt(t, at, -1.5, 2.25, 1e-7); at[0] != -1.5 {
		t.Errorf("x has moved to %v", at[0])
	}
}

func TestEachLimitGivesItsOwnEnd(t *testing.T) {
	for want, limit := range map[optimiser.End]func(*optimiser.Goal, *surface){
		optimiser.OutOfSteps: func(g *optimiser.Goal, _ *surface) { g.Steps = 3 },
		optimiser.Slow:       func(g *optimiser.Goal, _ *surface) { g.StageSteps = 3 },
		optimiser.Stopped:    func(_ *optimiser.Goal, s *surface) { s.patience = 3 },
		optimiser.Blocked:    func(g *optimiser.Goal, _ *surface) { g.Wary, g.FirstShare = true, 0 },
		optimiser.Outrun:     func(g *optimiser.Goal, _ *surface) { g.Rival = 1.1 },
	} {
		goal, s := pathGoal(), &surface{formula: valley(1e4), wall: 0.5}
		limit(&goal, s)
		o, end, _ := run(s, -1.2, 1, goal)
		if counted := want != optimiser.Blocked && want != optimiser.Outrun; end != want || counted && o.Steps != 3 {
			t.Errorf("end %d after %d steps, want %d", end, o.Steps, want)
		}
	}
}

// A gradient that the values belie must not pass for a minimum.
func TestAFalseGradientStalls(t *testing.T) {
	level := func(_, _ float64) (float64, [2]float64, [3]float64) { return 1, [2]float64{1, 0}, [3]float64{2, 0, 2} }
	s := &surface{formula: level, wall: 10}
	if _, end, at := run(s, 0, 0, plainGoal()); end != optimiser.Stalled || at[0] != 0 || s.x != 0 {
		t.Errorf("end %d at %v, with the function at %v", end, at, s.x)
	}
}

// The last steps gain less than J's rounding error, and only the slopes can judge them.
func TestNoisyValuesDoNotStopConvergence(t *testing.T) {
	noisy := func(x, y float64) (float64, [2]float64, [3]float64) {
		j, g, h := valley(1)(x, y)
		return math.Round(j*1e10) / 1e10, g, h
	}
	goal := plainGoal()
	goal.Tolerance = 1e-24
	_, end, at := run(&surface{formula: noisy, wall: 10}, -1.2, 1, goal)
	if wantAt(t, at, 1, 1, 1e-11); end != optimiser.Converged {
		t.Errorf("end %d", end)
	}
}
