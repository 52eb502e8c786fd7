package compute

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
	"example.com/mvlqr/opt/internal/words"
)

// A FrontierRequest lists the points of a sweep, and says what to report of each.
type FrontierRequest struct {
	Alphas  []float64 // nil for a range that suits the problem
	Thetas  []float64 // those of the LEQG gains beside them
	Levels  []float64 // of value at risk and CVaR
	Margins bool      // give them whatever the plant's size
}

// A point is one solve of a sweep.
type point struct {
	opt.Point
	weight    result.Weight
	study     *study
	solution  result.Solution
	levelsErr error
}

// Frontier solves for each point. It returns a result beside an error if some fell short.
func Frontier(ctx context.Context, j *job.Job, q FrontierRequest, o opt.Options) (*result.Frontier, error) {
	points, err := sweep(ctx, j, q, o)
	if err != nil {
		return nil, err
	}
	j.Status("examining the gains")
	depth := reportDepth(j, q.Margins)
	var tasks []func()
	for _, p := range points {
		tasks = append(tasks, func() { p.complete(ctx, j, q.Levels, depth) })
	}
	var b baseline
	neutral := slices.IndexFunc(points, func(p *point) bool { return p.weight == result.Weight{} && p.EndedWell() })
	if neutral < 0 || !j.Subject().Structured() {
		tasks = append(tasks, func() { b = findBaseline(ctx, j, depth).withRest() })
	} else {
		tasks = append(tasks, func() { b = baselineAt(j, points[neutral].K, depth).withRest() })
	}
	studyAll(j, tasks...)

	b.remark(!slices.ContainsFunc(points, func(p *point) bool { return p.weight.Value == 0 }))
	r := &result.Frontier{LEQG: []result.Solution{}, Subject: j.Subject(), Levels: q.Levels, Caution: b.caution()}
	var faults faults
	for _, p := range points {
		p.addTo(r, j, b)
		faults.add(p.weight.Setting(), p.solution.Error)
	}
	if faults.note(j); faults != nil && j.Objective.Mu > 0 {
		noteBottomlessBarrier(j)
	}
	r.Scaled = scaledRivals(ctx, b, whole(points))
	remarkOnSweep(j, b, whole(points), q.Levels != nil || q.Thetas != nil)
	r.Notes = j.Notes
	if faults != nil {
		return r, fmt.Errorf("%d of %s fell short; the first: %s", len(faults), words.Count(len(points), "point"), faults[0].why)
	}
	return r, nil
}

// whole returns the points that did not fall short.
func whole(points []*point) []*point {
	return slices.DeleteFunc(slices.Clone(points), func(p *point) bool { return p.solution.Error != "" })
}

// sweep runs the optimisers, once it is clear that all which q asks for is supported.
func sweep(ctx context.Context, j *job.Job, q FrontierRequest, o opt.Options) (points []*point, err error) {
	err = cmp.Or(checkSolvable(j), checkTail(j, "--thetas", q.Thetas != nil), checkTail(j, "--levels", q.Levels != nil))
	if err == nil && q.Alphas == nil {
		q.Alphas, err = opt.SuggestAlphas(j.Problem)
	}
	if err != nil {
		return nil, advised(j, err)
	}
	o.Parallel = spread
	for i, p := range opt.Frontier(j.Problem, q.Alphas, o) {
		if errors.Is(p.Err, errors.ErrUnsupported) || i == 0 && lacksStart(p.Err) { // no alpha would do
			return nil, advised(j, p.Err)
		}
		points = append(points, &point{Point: p, weight: result.Weight{Value: q.Alphas[i]}})
	}
	leqg := make([]*point, len(q.Thetas))
	spread(len(leqg), func(i int) {
		leqg[i] = &point{Point: leqgPoint(ctx, j, q.Thetas[i], o), weight: result.Weight{Value: q.Thetas[i], LEQG: true}}
	})
	if len(leqg) > 0 && errors.Is(leqg[0].Err, errors.ErrUnsupported) {
		return nil, usage.Blame("--thetas", leqg[0].Err)
	}
	return append(points, leqg...), nil
}

func leqgPoint(ctx context.Context, j *job.Job, theta float64, o opt.Options) opt.Point {
	if ctx.Err() != nil {
		return opt.Point{Err: ErrInterrupted}
	}
	r, err := opt.LEQG(j.Problem, theta, o)
	if err == nil && r.Theta != theta {
		err = errors.New(shortfall(j, r))
	}
	return opt.Point{Result: r, Err: err}
}

// complete sets the point's solution, but for its baseline. It adds no note, and so may run beside other work.
func (p *point) complete(ctx context.Context, j *job.Job, levels []float64, depth depth) {
	if p.Err == nil {
		p.study, p.Err = examine(j, p.K, p.Alpha, depth)
	}
	if p.Err != nil {
		p.solution = failure(p.weight, p.Err)
		return
	}
	p.solution = solution(p.Result, p.study, p.weight)
	p.study.evaluator = nil // a sweep of a large plant cannot keep one for each point
	switch {
	case levels == nil:
	case ctx.Err() != nil:
		p.levelsErr = ErrInterrupted
	default:
		p.solution.Levels, p.levelsErr = tailLevels(j.Problem, p.K, levels)
	}
}

// addTo adds the point to r, with its notes.
func (p *point) addTo(r *result.Frontier, j *job.Job, b baseline) {
	if p.study != nil {
		p.solution.LQR = b.at(p.weight)
		p.study.noteDigits("The gain for " + p.weight.Setting())
	}
	if p.weight.LEQG {
		r.LEQG = append(r.LEQG, p.solution)
	} else {
		r.Points = append(r.Points, p.solution)
	}
	if p.levelsErr != nil {
		j.Notes.Add("For %s there is no value at risk or CVaR: %v.", p.weight.Setting(), p.levelsErr)
	}
}

// remarkOnSweep adds the notes that the solved points share.
func remarkOnSweep(j *job.Job, b baseline, solved []*point, needsDiscount bool) {
	if len(solved) == 0 {
		return
	}
	first, last := solved[0], solved[len(solved)-1]
	explainRestart(j, first.Result)
	l := limitOf(j.Document, j.Objective)
	if slices.ContainsFunc(solved, func(p *point) bool { return p.BarrierBinds }) {
		j.Notes.Add(`At the points marked "barrier", it is the barrier that keeps the poles %s.`, l.inside)
	}
	var thin []string
	isThin := func(loop *closedLoop) bool { return loop.thinInput() > 0 }
	for _, p := range solved {
		if p.study.loop.noteGaps(&j.Notes); p.study.loop.thinInput() > 0 || slices.ContainsFunc(p.study.survey.loops, isThin) {
			thin = append(thin, p.weight.Setting())
		}
	}
	if len(thin) == len(solved) {
		j.Notes.Add("At every point, an input has %s.", thinMargins)
	} else if thin != nil {
		j.Notes.Add("For %s, an input has %s.", words.List(thin, "and"), thinMargins)
	}
	first.study.survey.remarkOnChances()
	first.study.loop.noteSlowFilter(&j.Notes, j.Subject())
	noteShortSight(j.Document, j.Subject(), first.study.loop, needsDiscount)
	b.noteTuning("Each gain", last.study, last.Result, needsDiscount)
}
