package problemfile

import (
	"math"
	"math/rand/v2"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// SureDigits returns how many digits of a gain's mean and variance survive the
// rounding in [File.Problem], which is that of sampling the plant and of a
// discount_time. p is that problem, and figures are the refined ones of k.
// Where nothing was rounded it is 15 of each.
//
// [dlqr.Evaluator.Refine] takes p to be exact, so believe the lesser count.
func (f *File) SureDigits(p *dlqr.Problem, k *mat.Dense, figures dlqr.Evaluation) dlqr.Digits {
	if f.DT == 0 && f.DiscountTime == nil {
		return dlqr.Digits{Mean: 15, Variance: 15}
	}
	nudged := f.nudge(*p)
	if worst, ok := p.Start.(dlqr.WorstStart); ok { // a nudge may break a tie between vertices
		nudged.Start, nudged.X0 = nil, worst.Vertices.Row(figures.Vertex)
	}
	var moved dlqr.Evaluation
	e, err := dlqr.NewEvaluator(&nudged)
	if err == nil {
		_, err = e.Evaluate(k, dlqr.Objective{})
	}
	if err == nil {
		moved, _, err = e.Refine()
	}
	if err != nil {
		return dlqr.Digits{}
	}
	return dlqr.Digits{Mean: sharedDigits(figures.Mean, moved.Mean), Variance: sharedDigits(figures.Variance, moved.Variance)}
}

// nudge moves what was rounded by as much as rounding may have. It raises both the
// discount and A's diagonal, whose effects on a slow mode then add up.
func (f *File) nudge(p dlqr.Problem) dlqr.Problem {
	if beta, continuous := p.DiscountRate(); continuous {
		p.Time = dlqr.Continuous{DiscountRate: math.Nextafter(beta, 0)}
	} else if f.DiscountTime != nil {
		if p.Gamma = math.Nextafter(p.Gamma, 1); p.Gamma == 1 { // that would be the long run
			p.Gamma -= 0x1p-52
		}
	}
	if f.DT > 0 { // the exponential errs as if A had been rounded, and is then rounded itself
		signs := rand.New(rand.NewPCG(1, 1))
		a, b, err := dlqr.Sample(jittered(f.A, signs), f.B, f.DT)
		if err != nil {
			a, b = p.A, p.B
		}
		p.A, p.B = jittered(a, signs), jittered(b, signs)
	}
	return p
}

// jittered returns a with its diagonal raised by 4ε of itself, and other entries moved as far either way.
func jittered(a *mat.Dense, signs *rand.Rand) *mat.Dense {
	a = a.Clone()
	for i := range a.Rows {
		for j, entry := range a.Row(i) {
			move := 0x1p-50 * math.Abs(entry)
			if i != j && signs.IntN(2) == 0 {
				move = -move
			}
			a.Set(i, j, entry+move)
		}
	}
	return a
}

// sharedDigits counts the digits that x keeps under four times its move to y, up to 14.
func sharedDigits(x, y float64) int {
	if x == y {
		return 14
	}
	return int(max(0, min(14, -math.Log10(4*math.Abs((y-x)/x)))))
}
