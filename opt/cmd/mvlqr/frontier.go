package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/chart"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/outfile"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/internal/words"
)

type frontierFlags struct {
	source
	solverFlags
	alphas, thetas []float64
	csv, plot      string
	set            *flags.Set
}

func frontierCommand() command {
	return command{
		name: "frontier", operand: "FILE",
		summary: "sweep alpha, to see what each cut in variance costs in the mean",
		details: "Solves for a range of alphas, each from the gain before it. A point that fails is marked, " +
			"the others are kept, and the exit status is 1.",
		example: "frontier --example steering --alphas 0,0.05,0.2,1,5 --thetas 0.1,0.2",
		define: func(set *flags.Set) action {
			f := &frontierFlags{set: set}
			set.Numbers(&f.alphas, "alphas", "the risk aversions, as in 0,0.2,1; by default a range that suits the problem", flags.NonNegative)
			set.Numbers(&f.thetas, "thetas", "add the LEQG gains for these thetas", flags.NonNegative)
			set.BoolOrString(&f.csv, "csv", "F.csv", "write the points as CSV, to this file or in place of the report",
				func(word string) bool { return ending(word) == "csv" })
			definePlot(set, &f.plot, "draw variance against mean")
			f.defineSolver(set)
			f.defineOverrides(set)
			return f.run
		},
	}
}

type frontier struct {
	Points []solution `json:"points"`
	LEQG   []solution `json:"leqg"`
	Notes  notes      `json:"notes"`

	comparer           `json:"-"`
	solved, solvedLEQG []opt.Result // the points that are whole answers
}

func (f *frontierFlags) run(c *console, path string) (result, error) {
	printCSV := f.set.Given("csv") && f.csv == ""
	if printCSV && f.set.Given("json") {
		return nil, inputErrorf("--csv and --json cannot both go to standard output: name a file, as in --csv points.csv")
	}
	j, err := f.load(c, path)
	if err != nil {
		return nil, err
	}
	if err := c.checkOutputs(f.csv, f.plot); err != nil {
		return nil, err
	}
	r, err := f.sweep(c, j)
	if err != nil {
		return nil, err
	}
	var answer result = r
	if printCSV {
		answer = verbatim(r.csv())
		c.logNotes(r.Notes)
	}
	return answer, errors.Join(f.save(r), r.shortfall())
}

func (f *frontierFlags) sweep(c *console, j *job) (r *frontier, err error) {
	if f.overrides.Alpha != nil {
		j.notes.add("--alpha is not used: --alphas sets the sweep.")
	}
	if f.thetas != nil {
		if _, err := dlqr.NewLEQG(j.problem); err != nil {
			return nil, err
		}
	}
	if f.alphas == nil {
		if f.alphas, err = opt.SuggestAlphas(j.problem); err != nil {
			return nil, err
		}
	}
	ctx := c.interruptible()
	o := f.options(ctx, c, j)
	r = &frontier{comparer: j.comparer(), LEQG: []solution{}}
	for i, point := range opt.Frontier(j.problem, f.alphas, o) {
		if errors.Is(point.Err, errors.ErrUnsupported) {
			return nil, point.Err
		}
		r.Points = append(r.Points, r.point(point, weight{value: f.alphas[i]}, &r.solved))
	}
	for _, theta := range f.thetas {
		if ctx.Err() != nil {
			r.LEQG = append(r.LEQG, r.point(opt.Point{Err: errInterrupted}, weight{theta, true}, &r.solvedLEQG))
			continue
		}
		result, err := opt.LEQG(j.problem, theta, o)
		if err == nil && result.Theta != theta {
			err = errors.New(shortfall(result))
		}
		r.LEQG = append(r.LEQG, r.point(opt.Point{Result: result, Err: err}, weight{theta, true}, &r.solvedLEQG))
	}
	if len(r.solved) > 0 {
		j.explainRestart(r.solved[0])
	}
	if slices.ContainsFunc(r.solved, func(point opt.Result) bool { return point.BarrierBinds }) {
		j.notes.add(`At the points marked "barrier", it is the barrier that keeps the poles inside radius %g.`, j.objective.Radius)
	}
	r.Notes = j.notes
	return r, nil
}

// point completes one point, and appends it to solved if it is a whole answer.
func (r *frontier) point(p opt.Point, w weight, solved *[]opt.Result) solution {
	var s solution
	if p.Err != nil {
		s = failure(w, p.Err)
	} else {
		s = r.solution(p.Result, w)
	}
	if s.Error != "" {
		r.notes.add("For %v: %s.", w, s.Error)
	} else {
		*solved = append(*solved, p.Result)
	}
	return s
}

func (r *frontier) shortfall() error {
	all := slices.Concat(r.Points, r.LEQG)
	first := slices.IndexFunc(all, func(s solution) bool { return s.Error != "" })
	if first < 0 {
		return nil
	}
	return fmt.Errorf("%d of %s fell short; the first: %s",
		len(all)-len(r.solved)-len(r.solvedLEQG), words.Count(len(all), "point"), all[first].Error)
}

func (f *frontierFlags) save(r *frontier) error {
	if f.csv != "" {
		if err := outfile.Write(f.csv, r.csv()); err != nil {
			return err
		}
	}
	if f.plot == "" {
		return nil
	}
	if len(r.solved)+len(r.solvedLEQG) == 0 {
		return fmt.Errorf("%s was not written, as there is no point to draw", f.plot)
	}
	var lqr *dlqr.Evaluation
	if b := r.Points[0].LQR; b != nil {
		lqr = &dlqr.Evaluation{Mean: b.Mean, Variance: b.Variance}
	}
	figure := chart.Frontier("Mean-variance frontier: "+r.title(), r.solved, r.solvedLEQG, lqr)
	figure.Note = r.caution("The LQR gain", r.lqrPoles.radius())
	return outfile.Write(f.plot, figure.SVG())
}

func (r *frontier) csv() []byte {
	header := []string{"alpha", "theta", "mean", "variance", "objective", "mu", "spectral_radius", "status"}
	for i := range r.B.Cols {
		for j := range r.B.Rows {
			header = append(header, fmt.Sprintf("K_%d_%d", i+1, j+1))
		}
	}
	table := report.Table{append(header, "problem")}
	for _, s := range slices.Concat(r.Points, r.LEQG) {
		var row []string
		for _, v := range []report.Optional{s.Alpha, s.Theta, s.Mean, s.Variance, s.Objective, s.Mu, s.SpectralRadius} {
			row = append(row, report.Exact(float64(v)))
		}
		row = append(row, s.Status)
		for _, entry := range slices.Concat(s.K...) {
			row = append(row, report.Exact(entry))
		}
		row = append(row, make([]string, len(header)-len(row))...) // a failed point has no gain
		table.Add(append(row, r.title())...)
	}
	return table.CSV()
}

func (r *frontier) String() string {
	var text report.Text
	text.Lines(r.heading())
	heading := "Mean-variance gains"
	if len(r.solved) > 0 {
		heading += ", with mu " + report.Short(r.solved[0].Mu, 6)
	}
	text.Table(heading, sweepTable("alpha", r.Points, func(s solution) report.Optional { return s.Alpha }))
	if len(r.LEQG) > 0 {
		text.Table("LEQG gains", sweepTable("theta", r.LEQG, func(s solution) report.Optional { return s.Theta }))
	}
	return r.Notes.finish(&text)
}

func sweepTable(name string, points []solution, setting func(solution) report.Optional) report.Table {
	table := report.Table{{name, "mean", "vs LQR", "std. dev.", "vs LQR", "variance", "spectral radius", "status"}}
	for _, s := range points {
		lqr := cmp.Or(s.LQR, &baseline{})
		mean, deviation, status := float64(s.Mean), math.Sqrt(float64(s.Variance)), s.Status
		if s.BarrierBinds {
			status += ", barrier"
		}
		table.Add(report.Short(float64(setting(s)), 6), report.Number(mean), report.Change(lqr.Mean, mean),
			report.Number(deviation), report.Change(math.Sqrt(lqr.Variance), deviation),
			report.Number(float64(s.Variance)), formatRadius(float64(s.SpectralRadius)), status)
	}
	return table
}
