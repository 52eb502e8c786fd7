package problemfile

import (
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// Refine returns a gain's figures, and how many digits of its mean and variance are right
// for the numbers in the file. Both are what a report shows. p is one of the file's problems.
//
// It is [dlqr.Refine] for the plant as the file has it, and allows for the rounding of a discount_time too.
// From 200 states on it first tries a quicker way, which vouches for 10 digits if the loop is well conditioned.
func (f *File) Refine(p *dlqr.Problem, k *mat.Dense, o dlqr.Objective) (dlqr.Evaluation, dlqr.Digits, error) {
	if f.isLargeAndPlain(p) {
		if figures, steady := shake(p, k, o); steady {
			return figures, dlqr.Digits{Mean: steadyDigits, Variance: steadyDigits}, nil
		}
	}
	p = f.General(p)
	figures, digits, err := dlqr.Refine(p, k, o)
	if err != nil || f.DiscountTime == nil {
		return figures, digits, err
	}
	nudged := atVertex(p, figures.Vertex) // a nudge may break a tie between vertices
	if beta, continuous := p.DiscountRate(); continuous {
		nudged.Time = dlqr.Continuous{DiscountRate: math.Nextafter(beta, math.Inf(1))}
	} else {
		nudged.Gamma = math.Nextafter(p.Gamma, 0)
	}
	e, err := dlqr.NewEvaluator(nudged)
	if err != nil {
		return figures, digits, err
	}
	_, _ = e.Evaluate(k, dlqr.Objective{}) // Refine returns its error
	moved, _, err := e.Refine()
	return figures, sharedDigits(digits, figures, moved), err
}

// SureDigits returns how many digits of the given mean and variance of a gain are right,
// as judged by [File.Refine]. It is 0 if that fails.
func (f *File) SureDigits(p *dlqr.Problem, k *mat.Dense, figures dlqr.Evaluation) dlqr.Digits {
	refined, digits, err := f.Refine(atVertex(p, figures.Vertex), k, dlqr.Objective{})
	if err != nil {
		return dlqr.Digits{}
	}
	return sharedDigits(digits, refined, figures)
}

// atVertex returns a copy of p, which starts from the given vertex if it has a set of starts.
func atVertex(p *dlqr.Problem, vertex int) *dlqr.Problem {
	fixed := *p
	if worst, ok := p.Start.(dlqr.WorstStart); ok {
		fixed.Start, fixed.X0 = nil, worst.Vertices.Row(vertex)
	}
	return &fixed
}

// sharedDigits lowers each count to what two evaluations have in common.
func sharedDigits(d dlqr.Digits, a, b dlqr.Evaluation) dlqr.Digits {
	shared := func(most int, x, y float64) int {
		if x == y {
			return most
		}
		return int(max(0, min(float64(most), -math.Log10(2*math.Abs((y-x)/x)))))
	}
	return dlqr.Digits{Mean: shared(d.Mean, a.Mean, b.Mean), Variance: shared(d.Variance, a.Variance, b.Variance)}
}
