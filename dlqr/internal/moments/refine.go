package moments

import (
	"math"

	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/dlqr/internal/twice"
	"example.com/mvlqr/mat"
)

var errIllConditioned = &mat.Error{Kind: mat.ErrSingular,
	Text: "the loop is too ill-conditioned for any digit of its cost to be sure: its poles crowd the edge of stability, " +
		"in coordinates such as a companion form's. Give the plant in physical or modal states"}

const (
	epsilon = 0x1p-52

	// The refinement gives up when patience passes have not halved its moves.
	maxPasses = 60
	patience  = 4
)

// Errors are estimates of the relative errors of two figures.
type Errors struct{ Mean, Variance float64 }

// A refiner computes the cost's figures again, in the problem's own coordinates.
// It holds P and V in twice the precision, and improves them by solving in the frame
// for what their residuals call for. How far a pass moves a figure shows its error.
type refiner struct {
	figures Figures
	errors  Errors

	exact loop.Exact
	p, v  mat.Twice
	side  mat.Twice // a right side, or a product
	start mat.Dense // the vertex, as a row
	floor Errors    // what no pass can mend
}

// run refines the rough figures of c, in c's own matrices, which it spoils.
func (r *refiner) run(c *cost, rough Figures) error {
	l := c.loop
	r.p, r.v = mat.Twice{Hi: c.mean.Cost, Lo: c.mean.Covariance}, mat.Twice{Hi: c.state.Cost, Lo: c.state.Covariance}
	r.side = mat.Twice{Hi: c.sigma, Lo: c.sigmaP}
	r.exact.Load(l, mat.Twice{Hi: c.weights, Lo: l.Frame.Square[0]}, mat.Twice{Hi: l.Frame.Square[1], Lo: l.Frame.Square[2]})
	r.start, r.figures, l.Frame.Err = l.Model.Starts.View(rough.Vertex, 0, 1, l.Model.Starts.Cols), rough, nil
	if c.law != nil {
		c.law.leave()
	}
	if !r.iterate(c) {
		return errIllConditioned
	}
	if l.Model.Filtered { // its matrices are rounded, which does about what the frame does
		r.floor = r.floor.atLeast(change(r.figures, rough), 16)
	}
	r.errors = r.errors.atLeast(r.floor, 1)
	return nil
}

// iterate makes passes until the figures settle, or stop improving. It reports
// whether P and V have at least their leading digits.
func (r *refiner) iterate(c *cost) bool {
	var moves [patience]float64 // of the last passes, as shares of P and V
	var changes [patience]Errors
	sizeP, sizeV := r.improve(c.loop, true)
	for pass := range maxPasses {
		before := r.figures
		moveP, moveV := r.improve(c.loop, false)
		move, earlier := max(share(moveP, sizeP), share(moveV, sizeV)), moves[pass%patience]
		if r.addUp(c); c.loop.Frame.Err != nil || !model.IsFinite(move+r.figures.Objective) {
			return r.keepRough(before, pass)
		}
		last := change(before, r.figures)
		moves[pass%patience], changes[pass%patience] = move, last

		// What is left is the last change times the rate of convergence, which the first move shows.
		rate := min(0x1p16*moves[0], 1)
		if pass > 0 {
			rate = 1
		}
		if r.errors = (Errors{}).atLeast(last, rate); move < 0x1p-26 && max(last.Mean, last.Variance) < 0x1p-26 && r.isSettled() {
			return true
		}
		if pass >= patience && !(move < earlier/2) {
			break
		}
	}
	for _, each := range changes { // the passes may have been creeping, or moving at random
		r.errors = r.errors.atLeast(each, 32)
	}
	return max(moves[0], moves[1], moves[2], moves[3]) < 0x1p-8
}

// keepRough serves where twice the precision has overflowed, and the plain figures have not.
func (r *refiner) keepRough(rough Figures, pass int) bool {
	r.figures, r.errors, r.floor = rough, Errors{1, 1}, Errors{}
	return pass == 0
}

func (r *refiner) isSettled() bool {
	return r.errors.Mean <= r.floor.Mean && r.errors.Variance <= r.floor.Variance
}

// improve makes one pass on P and V, and returns how far it moved them.
func (r *refiner) improve(l *loop.Loop, fresh bool) (moveP, moveV float64) {
	r.exact.StageCost(r.side)
	moveP = r.exact.ImproveCost(r.p, r.side, fresh)
	r.setStartMoment(l.Model, 1)
	r.side.AddScaled(l.Rates.C, l.Model.Sigma)
	return moveP, r.exact.ImproveCovariance(r.v, r.side, fresh)
}

// setStartMoment sets the side to X₀ + count·x xᵀ.
func (r *refiner) setStartMoment(m *model.Model, count int) {
	twice.Zero(r.side)
	r.side.AddMulAtB(&r.start, &r.start)
	twice.Scale(r.side, float64(count))
	if m.StartCovariance != nil {
		r.side.AddScaled(1, m.StartCovariance)
	}
}

// addUp sets the figures by the formulas of [cost], and the floors of their errors.
func (r *refiner) addUp(c *cost) {
	m, rates, v, work := c.loop.Model, &c.loop.Rates, &r.figures, r.exact.Work
	r.setStartMoment(m, 1)
	ofStart, startSize := twice.Trace(r.p, r.side)
	ofNoise, noiseSize := twice.Trace(r.p, twice.Of(m.Sigma))
	_, stateSize := twice.Trace(r.p, r.v)
	v.Mean = ofStart + rates.B*ofNoise

	r.exact.Onward(r.side, r.v)
	state := r.quartic(m.Sigma)
	gaussian, _ := twice.Trace(r.side, r.side)
	gaussian *= 2 * rates.C * rates.Step
	v.NoiseTerm, v.StateTerm = gaussian, 4*state
	if c.law != nil {
		v.NoiseTerm += rates.C * c.law.variance(r.p.Hi)
	}
	if c.skew != nil { // 4 m₃ᵀP Z e, where work is Z P
		for j, m3 := range c.skew.thirdMoment(r.p.Hi, c.law).Data {
			v.StateTerm += 4 * m3 * work.Hi.At(work.Hi.Rows-1, j)
		}
	}
	if m.StartCovariance != nil {
		r.setStartMoment(m, 2)
		v.StartTerm = 2 * r.quartic(m.StartCovariance)
	}
	terms := gaussian + math.Abs(v.NoiseTerm) + 4*math.Abs(state) + math.Abs(v.StateTerm) + v.StartTerm
	v.addUp(c.alpha, m.Indefinite)

	// Each term is rounded to a float64, after sums in twice the precision that may cancel.
	const second = 64 * epsilon * epsilon
	mean := 2*epsilon*(math.Abs(ofStart)+rates.B*math.Abs(ofNoise)) + second*(startSize+rates.B*noiseSize)
	variance := 2*epsilon*terms + second*(noiseSize*stateSize+v.StartTerm*share(startSize, ofStart))
	if m.Rounded { // Σ or its factor has the errors of a float64
		mean += 4 * epsilon * rates.B * noiseSize
		variance += 4 * epsilon * terms * share(noiseSize, ofNoise)
	}
	r.floor = Errors{share(mean, v.Mean), share(variance, v.Variance)}
}

// quartic returns tr(P A P B), for the B in the side. It leaves A P there, and B P
// in the exact loop's Work.
func (r *refiner) quartic(a *mat.Dense) float64 {
	work := r.exact.Work
	twice.Mul(work, r.side, r.p)
	twice.Mul(r.side, twice.Of(a), r.p)
	trace, _ := twice.Trace(r.side, work)
	return trace
}

// change returns how far the figures have moved, as shares of the later ones.
func change(before, after Figures) Errors {
	return Errors{share(before.Mean-after.Mean, after.Mean), share(before.Variance-after.Variance, after.Variance)}
}

// share returns |part/whole|, where nothing is no share even of nothing.
func share(part, whole float64) float64 {
	if part == 0 {
		return 0
	}
	return math.Abs(part / whole)
}

func (e Errors) atLeast(other Errors, factor float64) Errors {
	return Errors{max(e.Mean, factor*other.Mean), max(e.Variance, factor*other.Variance)}
}
