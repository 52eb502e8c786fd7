package riccati

import "math"

// Steps are measured as a share of P and of K.
const (
	// A step under lastStep leaves an error far smaller still.
	lastStep = 0x1p-40

	// Steps that have stopped shrinking are rounding error. Above maxNoise, too few
	// digits are left to call it a solution.
	maxNoise = 1e-6

	// The residual is the last step's square, so it pays to wait for a quiet one.
	// What counts as quiet grows by this much with each step that is waited.
	quietNoise = 0x1p-29
	minStalls  = 3

	// Only rounding makes P rise after the first step.
	maxRises = 20
)

// A progress decides when Newton's method has finished.
type progress struct {
	steps  int
	noise  float64 // the largest step under maxNoise that was hardly smaller than those before
	least  float64 // the smallest step so far
	stalls int     // the steps under maxNoise in a row that were no smaller
	rises  int     // the steps that raised P by more than maxNoise
}

// finished looks at the step that s has just taken.
func (p *progress) finished(s *Solver) bool {
	const faint = 0x1p-26 // P or K may be 0, and is then judged beside the data
	whole, reach := s.cost.NormMax()+faint*s.Q.NormMax()/s.rate, s.B.NormMax()
	step := max(ratio(s.x.NormMax(), whole), ratio(s.slope.NormMax()*reach, s.k.NormMax()*reach+faint*s.A.NormMax()))
	if p.steps > 0 && step <= maxNoise && step > p.least/16 {
		p.noise = max(p.noise, step)
	}
	if p.steps++; p.steps == 1 || step < p.least {
		p.least = step
	} else {
		p.stalls++
	}
	if step > maxNoise {
		p.stalls = 0
	}
	if s.x.Trace() > maxNoise*whole {
		p.rises++
	}
	falling := p.anyFalling(s, step <= maxNoise)
	return !falling && (step <= lastStep || p.stalls >= minStalls && step <= quietNoise*float64(p.stalls))
}

// anyFalling looks for what norms miss: a state in small units that has not converged.
// s.falling is 1 for each P_ii that has fallen visibly in every small step.
func (p *progress) anyFalling(s *Solver, smallStep bool) (found bool) {
	for i := range s.falling {
		fall := -s.x.Row(i)[i]
		if p.steps == 1 {
			s.falling[i], fall = 1, math.Abs(fall)
		}
		if !smallStep {
			s.falling[i] = 1
		} else if fall <= lastStep*diagonal(s.cost, i) {
			s.falling[i] = 0
		}
		found = found || s.falling[i] != 0
	}
	return found
}
