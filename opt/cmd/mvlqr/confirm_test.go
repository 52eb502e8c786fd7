package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/problemfile"
)

// confirm checks a solved gain on each plant of a sampled problem. It writes the loop out from the file's keys, K and L,
// and sums its series by doubling, so that it shares only the sampling with the figures that it checks.
func confirm(path string, got tree) {
	t := got.t
	f, err := problemfile.Read(strings.NewReader(readFile(t, path)))
	if err != nil {
		t.Fatal(err)
	}
	own := dlqr.Plant{A: f.A, B: f.B, G: f.G, W: f.W, C: f.C, V: f.V, Delay: f.Delay}
	worst, probability := 0.0, 0.99
	if f.Probability != nil {
		probability = *f.Probability
	}
	for i, p := range append([]dlqr.Plant{own}, f.Plants...) {
		p.A, p.B, p.G, p.W = cmp.Or(p.A, f.A), cmp.Or(p.B, f.B), cmp.Or(p.G, f.G), cmp.Or(p.W, f.W)
		if p.C, p.V = cmp.Or(p.C, f.C), cmp.Or(p.V, f.V); p.Delay == nil {
			p.Delay = f.Delay
		}
		loop := writeOut(f, sampledModel(got, f, own), sampledModel(got, f, p), got.at("K").matrix(), got.at("L").matrix())
		objective := loop.objective(f, got.at("alpha").number())
		if worst = max(worst, objective); i == 0 {
			got.near(tree{t, "confirmed", map[string]any{"objective": objective}}, 1e-6, "objective")
		}
		for _, limit := range f.Limits {
			chance := math.Erf(limit.Size / loop.rms(limit) / math.Sqrt2)
			if allowed := 1 - probability; !(1-chance <= allowed*1.001) {
				t.Errorf("on plant %d, %s keeps its limit with probability %v", i, limit.Name, chance)
			}
		}
	}
	if f.Plants != nil {
		got.near(tree{t, "confirmed", map[string]any{"worst_objective": worst}}, 1e-6, "worst_objective")
	}
}

func (j tree) matrix() *mat.Dense {
	if j.value == nil {
		return nil
	}
	rows, entries := len(j.items()), j.numbers()
	return mat.Wrap(rows, len(entries)/rows, entries)
}

// A model is x[t+1] = A x + Σ late[d]·u[t−d] + w and y = C x + v, where x has the states and then the slow noises.
type model struct {
	a, sigma, c, v *mat.Dense
	late           []*mat.Dense
	past           []int // how many values of each input are on their way
}

func sampledModel(got tree, f *problemfile.File, p dlqr.Plant) model {
	must := func(a *mat.Dense, err error) *mat.Dense {
		if err != nil {
			got.t.Fatal(fmt.Errorf("%s: %w", got.name, err))
		}
		return a
	}
	n, size := p.A.Rows, p.A.Rows
	for _, tau := range f.NoiseTime {
		if tau > 0 {
			size++
		}
	}
	plant := pick(0, n, size)
	a, b, g := congruent(transposed(plant), p.A), times(transposed(plant), p.B), times(transposed(plant), p.G)
	lag := n
	for j, tau := range f.NoiseTime {
		if tau > 0 { // τ dz/dt = −z + white
			for i := range n {
				a.Set(i, lag, g.At(i, j))
				g.Set(i, j, 0)
			}
			a.Set(lag, lag, -1/tau)
			g.Set(lag, j, 1/tau)
			lag++
		}
	}
	held := func(time float64) *mat.Dense { // ∫₀^time e^(As) ds B
		if time < 1e-9*f.DT {
			return mat.New(size, b.Cols)
		}
		_, gathered, err := dlqr.Sample(a, b, time)
		return must(gathered, err)
	}
	sampled, _, err := dlqr.Sample(a, b, f.DT)
	m := model{a: must(sampled, err), sigma: must(dlqr.SampleNoise(a, congruent(g, p.W), f.DT)), past: make([]int, b.Cols)}
	m.c, m.v = times(cmp.Or(p.C, mat.Identity(n)), plant), cmp.Or(p.V, mat.New(n, n))
	for j := range b.Cols {
		delay := 0.0
		if p.Delay != nil {
			delay = p.Delay[j]
		}
		whole := int(delay/f.DT + 1e-9)
		for len(m.late) < whole+2 {
			m.late = append(m.late, mat.New(size, b.Cols))
		}
		early, all := held(float64(whole+1)*f.DT-delay), held(f.DT)
		for i := range size {
			m.late[whole].Set(i, j, early.At(i, j))
			m.late[whole+1].Set(i, j, all.At(i, j)-early.At(i, j))
		}
		m.past[j] = int(math.Ceil(delay/f.DT - 1e-9))
	}
	return m
}

// next returns the rows of x[t+1] less its noise, from those of x[t] and of u[t], u[t−1] and so on.
func (m model) next(x *mat.Dense, inputs []*mat.Dense) *mat.Dense {
	next := times(m.a, x)
	for d, b := range m.late {
		mat.AddMul(next, 1, b, inputs[d])
	}
	return next
}

// A writtenLoop is ξ[t+1] = F ξ + w, with the rows on ξ that give its signals.
type writtenLoop struct{ f, sigma, start, x, u, sums *mat.Dense }

// writeOut closes the plant by the controller that was designed for own. ξ has the plant's x, the prediction x⁻,
// the sensors' noise, the last step's sums, and the past inputs.
func writeOut(f *problemfile.File, own, plant model, k, l *mat.Dense) writtenLoop {
	n, m, sensors := plant.a.Rows, k.Rows, plant.c.Rows
	track, depth := cmp.Or(f.Track, mat.New(0, sensors)), max(len(own.late), len(plant.late))-1
	size, taken := 2*n+sensors+track.Rows+depth*m, 0
	take := func(count int) *mat.Dense { taken += count; return pick(taken-count, count, size) }
	x, prior, v, sums := take(n), take(n), take(sensors), take(track.Rows)
	inputs := []*mat.Dense{nil}
	for range depth {
		inputs = append(inputs, take(m))
	}

	y := plus(v, 1, times(plant.c, x))
	seen, predicted := y, mat.New(n, size)
	if l != nil {
		seen = plus(prior, 1, times(l, plus(y, -1, times(own.c, prior))))
	}
	sums = plus(sums, f.DT, times(track, y))
	columns := []*mat.Dense{seen}
	for j, count := range own.past {
		for d := range count {
			columns = append(columns, times(pick(j, 1, m), inputs[d+1]))
		}
	}
	inputs[0] = times(k, stack(append(columns, sums)...))
	if l != nil {
		predicted = own.next(seen, inputs)
	}

	states := pick(0, f.A.Rows, n)
	loop := writtenLoop{x: times(states, x), u: inputs[0], sums: sums, start: mat.New(size, 1)}
	loop.f = stack(slices.Concat([]*mat.Dense{plant.next(x, inputs), predicted, mat.New(sensors, size), sums}, inputs[:depth])...)
	loop.sigma = plus(congruent(transposed(x), plant.sigma), 1, congruent(transposed(v), plant.v))
	copy(loop.start.Data, f.X0)
	copy(loop.start.Data[n:], f.X0)
	return loop
}

// objective is mean + alpha·variance. With P = Σ γᵗ Fᵀᵗ Q Fᵗ, a step's noise adds 2 wᵀP F ξ + wᵀP w to the cost to come.
func (l writtenLoop) objective(f *problemfile.File, alpha float64) float64 {
	q := plus(congruent(transposed(l.x), f.Q), 1, congruent(transposed(l.u), f.R))
	if f.Qi != nil {
		q = plus(q, 1, congruent(transposed(l.sums), f.Qi))
	}
	gamma := 1.0
	if f.DiscountTime != nil {
		gamma = math.Exp(-f.DT / *f.DiscountTime)
	}
	p := series(transposed(l.f), q, gamma)
	linear := congruent(times(transposed(l.f), p), l.sigma)
	square := mat.Dot(congruent(p, l.sigma), l.sigma)
	if gamma == 1 {
		return mat.Dot(p, l.sigma) + alpha*(4*mat.Dot(linear, series(l.f, l.sigma, 1))+2*square)
	}
	first, squared := times(l.start, transposed(l.start)), gamma*gamma
	weight := squared / (1 - squared)
	moments := series(l.f, plus(first, weight, l.sigma), squared)
	return mat.Dot(p, plus(first, gamma/(1-gamma), l.sigma)) + alpha*(4*squared*mat.Dot(linear, moments)+2*weight*square)
}

func (l writtenLoop) rms(limit dlqr.Limit) float64 {
	row := mat.New(1, l.f.Cols)
	for signals, weights := range map[*mat.Dense][]float64{l.x: limit.States, l.u: limit.Inputs} {
		if weights != nil {
			mat.AddMul(row, 1, mat.Wrap(1, len(weights), weights), signals)
		}
	}
	return math.Sqrt(congruent(row, series(l.f, l.sigma, 1)).At(0, 0))
}

// series returns the first 2³⁰ terms of Σ γᵗ Fᵗ M Fᵀᵗ.
func series(f, m *mat.Dense, gamma float64) *mat.Dense {
	for range 30 {
		m, f, gamma = plus(m, gamma, congruent(f, m)), times(f, f), gamma*gamma
	}
	return m
}

// pick returns count rows of the identity of the given size.
func pick(first, count, size int) *mat.Dense {
	rows := mat.New(count, size)
	for i := range count {
		rows.Set(i, first+i, 1)
	}
	return rows
}

func stack(blocks ...*mat.Dense) *mat.Dense {
	var rows [][]float64
	for _, block := range blocks {
		rows = append(rows, block.ToRows()...)
	}
	return mat.FromRows(rows)
}

func times(a, b *mat.Dense) *mat.Dense {
	product := mat.New(a.Rows, b.Cols)
	mat.Mul(product, a, b)
	return product
}

func plus(a *mat.Dense, factor float64, b *mat.Dense) *mat.Dense {
	sum := a.Clone()
	sum.AddScaled(factor, b)
	return sum
}

func transposed(a *mat.Dense) *mat.Dense {
	t := mat.New(a.Cols, a.Rows)
	t.Transpose(a)
	return t
}

// congruent returns T M Tᵀ.
func congruent(t, m *mat.Dense) *mat.Dense { return times(times(t, m), transposed(t)) }
