package opt

import (
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// units are sizes for the states, inputs and outputs that the plant itself
// suggests, so that weights made up from them do not depend on the user's. In
// these units each state drives the rest as much as it is driven, and each input
// and output is coupled as strongly as the states are. Without sensors the one
// output is the root of the state's cost.
type units struct {
	states, inputs, outputs []float64
	rate                    float64 // at which the plant moves, per step or unit of time
}

const (
	maxSweeps   = 100
	sweepChange = 1.05 // a sweep that changes no unit by more than this factor is the last
)

func (u *units) init(arena *mat.Arena, p *dlqr.Problem) {
	m, cols := p.GainSize()
	u.states, u.inputs, u.outputs = arena.Vector(p.B.Rows), arena.Vector(m), arena.Vector(cols)
}

// outputMatrix returns the C in u = K C x, or nil if K acts on the state or its estimate.
func outputMatrix(p *dlqr.Problem) *mat.Dense {
	if c, v := p.Sensors(); v == nil {
		return c
	}
	return nil
}

// fit is Osborne's balancing of [A B; C 0].
func (u *units) fit(p *dlqr.Problem) {
	for i := range u.states {
		u.states[i] = 1
	}
	u.rate = rateOf(p)
	for range maxSweeps {
		u.fitPorts(p)
		change := 1.0
		for i := range u.states {
			if factor := math.Sqrt(math.Sqrt(u.inflow(p, i) / u.outflow(p, i))); isPositive(factor) {
				u.states[i] *= factor
				change = max(change, factor, 1/factor)
			}
		}
		if change < sweepChange {
			break
		}
	}
	u.fitPorts(p)
}

// rateOf takes only what no change of units alters: A's diagonal and its loops of two states. A chain of integrators has neither.
func rateOf(p *dlqr.Problem) float64 {
	a, still, sum := p.A, clockOf(p).stable, 0.0
	for i := range a.Rows {
		for j, entry := range a.Row(i)[:i] {
			sum += 2 * math.Abs(entry*a.At(j, i))
		}
		sum += square(a.At(i, i) - still)
	}
	return orOne(orDefault(math.Sqrt(sum/float64(a.Rows)), a.NormMax()))
}

// fitPorts sets the inputs' and outputs' units for those of the states.
func (u *units) fitPorts(p *dlqr.Problem) {
	for j := range u.inputs {
		u.inputs[j] = orOne(u.rate / math.Sqrt(u.columnSquares(p.B, j, -1)))
	}
	if c := outputMatrix(p); c != nil {
		for j := range u.outputs {
			u.outputs[j] = orOne(math.Sqrt(u.rowSquares(c, j, -1)))
		}
		return
	}
	sum := 0.0
	for i, unit := range u.states {
		sum += p.Q.At(i, i) * unit * unit
	}
	u.outputs[0] = orOne(math.Sqrt(sum))
}

// inflow returns the squared norm of row i of [A B], off the diagonal.
func (u *units) inflow(p *dlqr.Problem, i int) float64 {
	sum := u.rowSquares(p.A, i, i)
	for j, unit := range u.inputs {
		sum += square(p.B.At(i, j) * unit)
	}
	return sum / square(u.states[i])
}

// outflow returns the squared norm of column i of [A; C], off the diagonal.
func (u *units) outflow(p *dlqr.Problem, i int) float64 {
	seen := p.Q.At(i, i) / square(u.outputs[0])
	if c := outputMatrix(p); c != nil {
		seen = 0
		for j, unit := range u.outputs {
			seen += square(c.At(j, i) / unit)
		}
	}
	return (u.columnSquares(p.A, i, i) + seen*square(u.rate)) * square(u.states[i])
}

// rowSquares sums row i of a matrix that acts on the states, but for one entry.
func (u *units) rowSquares(a *mat.Dense, i, skip int) (sum float64) {
	for j, unit := range u.states {
		if j != skip {
			sum += square(a.At(i, j) * unit)
		}
	}
	return sum
}

// columnSquares sums column j of a matrix that drives the states, but for one entry.
func (u *units) columnSquares(a *mat.Dense, j, skip int) (sum float64) {
	for i, unit := range u.states {
		if i != skip {
			sum += square(a.At(i, j) / unit)
		}
	}
	return sum
}

func square(x float64) float64 { return x * x }

// orOne returns x, unless that is no use as a unit.
//
//go:noinline
func orOne(x float64) float64 {
	if x > 1e-150 && x < 1e150 {
		return x
	}
	return 1
}

// A dice is a seeded source of random numbers, by SplitMix64.
type dice uint64

// factor returns a number between 10^−decades and 10^decades. Its bits are uniform,
// and so nearly is its logarithm.
//
//go:noinline
func (d *dice) factor(decades float64) float64 {
	*d += 0x9e3779b97f4a7c15
	z := uint64(*d)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	octaves := decades * (math.Ln10 / math.Ln2) * float64(int64(z^z>>31)) / (1 << 63)
	return math.Float64frombits(math.Float64bits(1) + uint64(int64(octaves*(1<<52))))
}

// addWeights adds weight/unit² to each diagonal entry, scattered by d over so many decades.
func addWeights(dst *mat.Dense, weight float64, units []float64, d *dice, decades float64) {
	for i, unit := range units {
		dst.Set(i, i, dst.At(i, i)+weight/(unit*unit)*d.factor(decades))
	}
}
