package oracle

import (
	"math"

	"example.com/mvlqr/dlqr"
)

// A plant is x ← A x + B (u, past) + w, or that rate of change, seen as y = C x + v.
// Its states are the problem's, and then the slow noises.
type plant struct {
	a, b, c    *node
	v          *node // nil if the sensors have no noise
	noise      disturbance
	past       []int // how many past values of each input act, newest first
	continuous bool
}

func newPlant(t *tape, p *dlqr.Problem) (f plant, err error) {
	n, dt := p.A.Rows, p.Step()
	_, sampled := deref(p.Time).(dlqr.Sampled)
	source, err := newSource(t, p)
	if err != nil {
		return f, err
	}
	lags, inlet := slowNoises(t, p, sampled || dt == 0)
	size := lags.rows
	f = plant{a: t.padded(p.A, size, size).plus(lags), c: t.identity(n).resized(n, size), noise: source.through(inlet), continuous: dt == 0}
	f.b, f.past = delayed(p, f.a, t.padded(p.B, size, p.B.Cols), sampled)
	if sampled {
		if entersThroughG(p) { // W is then an intensity
			f.noise = gaussian(gather(f.a, f.noise.covariance, number(dt)))
		}
		f.a, _ = hold(f.a, t.padded(nil, size, 0), number(dt))
	}
	f.noise.mean = f.noise.mean.plus(bias(t, p).resized(size, 1))
	if c, v := p.Sensors(); c != nil {
		if f.c = t.padded(c, c.Rows, size); v != nil {
			f.v = t.matrix(v).symmetrized()
		}
	}
	return f, nil
}

// slowNoises returns what the slow components of z add to A, and how the white noise enters
// the states and those components. A slow one follows τ ż = −z + white, or in steps
// z ← a z + (1 − a)·white with a = exp(−dt/τ), and it drives the plant in place of its white noise.
func slowNoises(t *tape, p *dlqr.Problem, flowing bool) (lags, inlet *node) {
	n, g := p.A.Rows, t.identity(p.A.Rows)
	if entersThroughG(p) && p.G != nil {
		g = t.matrix(p.G)
	}
	lags, inlet = t.padded(nil, n, n), g
	for j, tau := range p.NoiseTime {
		if tau == 0 {
			continue
		}
		z := lags.rows
		lags, inlet = lags.resized(z+1, z+1), inlet.resized(z+1, g.cols)
		for i := range n {
			lags.at(i, z).Set(g.at(i, j))
			inlet.at(i, j).SetInt64(0)
		}
		if flowing {
			lags.at(z, z).Neg(inlet.at(z, j).Set(reciprocal(tau)))
		} else {
			inlet.at(z, j).Sub(number(1), lags.at(z, z).Set(t.decay(p.Step(), tau)))
		}
	}
	return lags, inlet
}

// delayed returns the B of one step, with a column for each input and then for each past value.
// An input that is (d − 1)·dt + f late acts by its value of d steps ago for the time f, and then
// by the next one.
func delayed(p *dlqr.Problem, a, b *node, sampled bool) (all *node, past []int) {
	dt, whole := number(p.Step()), b
	if sampled {
		_, whole = hold(a, b, dt)
	}
	all, past = a.tape.padded(nil, b.rows, b.cols), make([]int, b.cols)
	for j := range b.cols {
		late := a.tape.padded(nil, b.rows, b.cols)
		if p.Delay != nil && p.Delay[j] > 0 {
			var exact bool
			if past[j], exact = stepsIn(p.Delay[j], p.Step()); !exact {
				rest := number(0).Mul(dt, number(float64(past[j]))) // dt − f
				_, late = hold(a, b, rest.Sub(rest, number(p.Delay[j])))
			}
		}
		first := all.cols
		all = all.resized(b.rows, first+past[j])
		column := func(age int) int {
			if age <= 0 {
				return j
			}
			return first + age - 1
		}
		for i := range b.rows {
			all.at(i, column(past[j]-1)).Set(late.at(i, j))
			all.at(i, column(past[j])).Sub(whole.at(i, j), late.at(i, j))
		}
	}
	return all, past
}

// stepsIn returns how many steps a delay reaches back. A delay that is whole steps but for the
// rounding of its decimals, as 0.3 is of 0.1, is taken for exactly that.
func stepsIn(delay, dt float64) (steps int, exact bool) {
	ratio := delay / dt
	if whole := math.Round(ratio); math.Abs(ratio-whole) <= 1e-9*whole {
		return int(whole), true
	}
	return int(math.Ceil(ratio)), false
}

// withoutSlowNoises returns the plant's first n states, and how the inputs move them.
func (f plant) withoutSlowNoises(n int) plant {
	return plant{a: f.a.resized(n, n), b: f.b.resized(n, f.b.cols), c: f.c.resized(f.c.rows, n), past: f.past, continuous: f.continuous}
}
