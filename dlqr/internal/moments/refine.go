package moments

import (
	"math"

	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/dlqr/internal/twice"
	"example.com/mvlqr/mat"
)

var errIllConditioned = &mat.Error{Kind: mat.ErrSingular,
	Text: "the loop is too ill-conditioned for any digit of its cost to be sure: a pole is within its rounding error of making the cost " +
		"infinite. A companion form magnifies that error, and physical or modal states do not"}

const (
	epsilon = 0x1p-52

	// The refinement gives up when patience passes have not halved its moves.
	maxPasses = 100
	patience  = 4
)

// Errors are estimates of the relative errors of two figures.
type Errors struct{ Mean, Variance float64 }

// A Refiner computes the cost's figures again, in twice the precision. It improves P
// and V by solving for what their residuals call for. How far such a pass moves a
// figure shows its error.
type Refiner struct {
	figures    Figures
	errors     Errors
	correction Errors // how far the figures have moved in all
	floor      Errors // what no pass can mend

	loop  *loop.Loop
	exact loop.Exact

	stageCost, sigma mat.Twice
	x, covariance    mat.Twice // the start, as a row, and X₀ if there is one
	p, v             mat.Twice
	side             mat.Twice // a right side, or a product
	magnitudes       []float64 // scratch

	views  [14]mat.Dense // what those are made of
	vertex mat.Dense
}

// refinerRows returns a Refiner's memory, in rows of the model's size.
func refinerRows(s *model.Shape) int {
	if s.RandomStart {
		return 12*s.Size + 3
	}
	return 10*s.Size + 3
}

// settleIn lays the Refiner's matrices out in memory.
func (r *Refiner) settleIn(memory []float64, size int, randomStart bool) {
	r.magnitudes, memory, r.covariance = memory[:size], memory[size:], mat.Twice{}
	for i, t := range [...]*mat.Twice{&r.x, &r.stageCost, &r.sigma, &r.p, &r.v, &r.side, &r.covariance} {
		rows := size
		switch {
		case i == 0:
			rows = 1
		case i == 6 && !randomStart:
			return
		}
		for j := 2 * i; j < 2*i+2; j++ {
			r.views[j], memory = mat.Dense{Rows: rows, Cols: size, Stride: size, Data: memory[:rows*size]}, memory[rows*size:]
		}
		*t = mat.Twice{Hi: &r.views[2*i], Lo: &r.views[2*i+1]}
	}
}

// Correction returns how far the last Refine moved the figures.
func (o *Objective) Correction() Errors { return o.refiner.correction }

// run refines the figures that c has evaluated, at its worst vertex.
func (r *Refiner) run(c *cost, memory []float64) error {
	m, rough := c.loop.Model, *c.atVertex(c.figures.Vertex)
	r.loop, r.figures, c.loop.Frame.Err = c.loop, rough, nil
	r.settleIn(memory, m.A.Rows, m.StartCovariance != nil)
	r.exact.Load(r.loop, r.stageCost, r.p.Lo)
	r.exact.CarryStates(r.x, model.Block(&r.vertex, &m.Starts, rough.Vertex, 0, 1, m.Starts.Cols))
	r.exact.Sigma(r.sigma)
	if m.StartCovariance != nil {
		r.exact.CarryCovariance(r.covariance, m.StartCovariance)
	}
	// Where rounding has taken half the damping from a pole of T, whole moves overshoot.
	if !r.iterate(c, 1) && !r.iterate(c, 0.5) {
		return errIllConditioned
	}
	r.correction, r.errors = Change(rough, r.figures), r.errors.AtLeast(r.floor, 1)
	r.figures.Doubtful = !(max(r.errors.Mean, r.errors.Variance) < epsilon*maxCancellation)
	return nil
}

// iterate makes passes, each of which goes the given stride of its way, until the figures
// settle or stop improving. It reports whether P and V have at least their leading digits.
func (r *Refiner) iterate(c *cost, stride float64) bool {
	const small = 0x1p-26
	var moves [patience]float64 // of the last passes
	var changes [patience]Errors
	r.improve(stride, true)
	for pass := range maxPasses {
		before, earlier := r.figures, moves[pass%patience]
		move := r.improve(stride, false)
		if r.addUp(c); r.loop.Frame.Err != nil || !model.IsFinite(move+r.figures.Objective) {
			// At first that is an overflow which the plain figures have escaped.
			r.figures, r.errors, r.floor = before, Errors{1, 1}, Errors{}
			return pass == 0 && stride == 1
		}
		last := Change(before, r.figures)
		moves[pass%patience], changes[pass%patience] = move, last

		// What is left is the last change times the rate of convergence, which the first move shows.
		rate := 1.0
		if pass == 0 {
			rate = min(0x1p16*move, 1)
		}
		r.errors = Errors{}.AtLeast(last, rate/stride)
		if max(move, last.Mean, last.Variance) < small && r.errors.Mean <= r.floor.Mean && r.errors.Variance <= r.floor.Variance {
			return true
		}
		if pass >= patience && !(move < earlier/2) {
			break
		}
	}
	for _, each := range changes { // the passes may have been creeping, or moving at random
		r.errors = r.errors.AtLeast(each, 32/stride)
	}
	return max(moves[0], moves[1], moves[2], moves[3]) < 0x1p-8
}

// improve makes one pass on P and V, and returns the larger share by which a whole one would move them.
func (r *Refiner) improve(stride float64, fresh bool) (move float64) {
	twice.Copy(r.side, r.stageCost)
	r.exact.ImproveCost(r.p, r.side, stride, fresh)
	move = share(r.side.Hi.NormMax(), r.p.Hi.NormMax())

	r.setStartMoment(1)
	twice.AddScaled(r.side, r.loop.Rates.C, r.sigma)
	r.exact.ImproveCovariance(r.v, r.side, stride, fresh)
	return max(move, share(r.side.Hi.NormMax(), r.v.Hi.NormMax()))
}

// setStartMoment sets the side to X₀ + count·x xᵀ.
func (r *Refiner) setStartMoment(count float64) {
	twice.Zero(r.side)
	twice.AddMulAtB(r.side, r.x, r.x)
	twice.Scale(r.side, count)
	if r.covariance.Hi != nil {
		twice.AddScaled(r.side, 1, r.covariance)
	}
}

// addUp sets the figures by the formulas of [cost], and the floors of their errors.
func (r *Refiner) addUp(c *cost) {
	rates, v := &r.loop.Rates, &r.figures
	r.setStartMoment(1)
	ofStart, ofNoise := twice.Trace(r.p, r.side), rates.B*twice.Trace(r.p, r.sigma)
	v.Mean = ofStart + ofNoise

	r.exact.Onward(r.side, r.v)
	state := 4 * r.quartic(r.sigma)
	gaussian := 2 * rates.C * rates.Step * twice.Trace(r.side, r.side)
	if v.NoiseTerm, v.StateTerm = gaussian, state; c.law != nil {
		v.NoiseTerm += rates.C * c.law.variance(r.p.Hi)
	}
	if c.skew != nil { // 4 m₃ᵀP Z e
		zp := r.exact.Work.Hi
		for j, m3 := range c.skew.thirdMoment(r.p.Hi, c.law).Data {
			v.StateTerm += 4 * m3 * zp.At(zp.Rows-1, j)
		}
	}
	if r.covariance.Hi != nil {
		r.setStartMoment(2)
		v.StartTerm = 2 * r.quartic(r.covariance)
	}
	terms := math.Abs(gaussian) + math.Abs(v.NoiseTerm) + math.Abs(state) + math.Abs(v.StateTerm) + math.Abs(v.StartTerm)
	v.addUp(c.alpha, r.loop.Model.Indefinite)
	r.setFloor(math.Abs(ofStart)+math.Abs(ofNoise), ofNoise, terms)
}

// quartic returns tr(P A P B), for the B in the side. It leaves A P there, and B P
// in the exact loop's Work.
func (r *Refiner) quartic(a mat.Twice) float64 {
	twice.Mul(r.exact.Work, r.side, r.p)
	twice.Mul(r.side, a, r.p)
	return twice.Trace(r.side, r.exact.Work)
}

// setFloor is given the sums of the magnitudes of each figure's terms, and the
// noise's part of the mean. Each term is rounded to a float64. Before that, the data
// have erred by second times their size in the problem's coordinates, where the sums
// may cancel, and a law's factor by ε times Σ's.
func (r *Refiner) setFloor(meanTerms, ofNoise, varianceTerms float64) {
	const second = 16 * epsilon * epsilon
	m, frame := r.loop.Model, r.loop.Frame
	noise := r.loop.Rates.B * r.uncancelled(m.Sigma, frame.Dual, r.p.Hi)
	weights := r.uncancelled(m.Q, frame.Basis, r.v.Hi)
	ofSigma := second
	if m.Law != nil {
		ofSigma = 4 * epsilon
	}
	ofBoth := second * share(weights, meanTerms)
	r.floor.Mean = share(2*epsilon*meanTerms+ofSigma*noise, r.figures.Mean) + ofBoth
	r.floor.Variance = share(varianceTerms, r.figures.Variance) * (2*epsilon + ofSigma*share(noise, ofNoise) + ofBoth)
}

// uncancelled returns what ⟨X, carryᵀC carry⟩ would be at most, for a semidefinite
// C, if none of its terms cancelled.
func (r *Refiner) uncancelled(c, carry, x *mat.Dense) (sum float64) {
	u := r.magnitudes
	clear(u)
	for i := range u {
		root := math.Sqrt(math.Abs(c.At(i, i)))
		for j, entry := range carry.Row(i) {
			u[j] += root * math.Abs(entry)
		}
	}
	for i := range u {
		for j, entry := range x.Row(i) {
			sum += u[i] * math.Abs(entry) * u[j]
		}
	}
	return sum
}

// Change returns how far the figures have moved, as shares of the later ones.
func Change(before, after Figures) Errors {
	return Errors{share(before.Mean-after.Mean, after.Mean), share(before.Variance-after.Variance, after.Variance)}
}

// share returns |part/whole|, where nothing is no share even of nothing.
func share(part, whole float64) float64 {
	if part == 0 {
		return 0
	}
	return math.Abs(part / whole)
}

// AtLeast raises each error to factor times the other's.
func (e Errors) AtLeast(other Errors, factor float64) Errors {
	return Errors{max(e.Mean, factor*other.Mean), max(e.Variance, factor*other.Variance)}
}
