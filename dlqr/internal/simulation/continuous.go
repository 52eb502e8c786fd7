package simulation

import (
	"math"
	"math/rand/v2"

	"example.com/mvlqr/mat"
)

// A continuous batch samples the closed loop at even times. The samples have
// their exact law. The cost between two of them is drawn as a Gaussian with its
// exact mean and variance given both, so no step length biases either figure.
type continuous struct {
	plant    *Plant
	loop     *loop
	interval *interval

	weight, intensity, factor *mat.Dense // of the loop's cost and noise
	inputCost, sensorNoise    *mat.Dense // R·gain, and L·SensorFactor

	y, product *mat.Dense // y = (z, ξ)
	z, xi      mat.Dense
	variances  sums
}

func newContinuous(arena *mat.Arena, p *Plant, l *loop) *continuous {
	d := l.f.Rows
	c := &continuous{
		plant: p, loop: l, interval: newInterval(arena, d),
		weight: arena.Matrix(d, d), intensity: arena.Matrix(d, d), factor: arena.Matrix(d, d), inputCost: arena.Matrix(l.shape.Inputs, d),
		y: arena.Matrix(2*d, batchRuns), product: arena.Matrix(2*d, batchRuns),
	}
	if l.shape.Filter {
		c.sensorNoise = arena.Matrix(l.shape.States, l.shape.Sensors)
	}
	return c
}

// schedule chooses the step, and samples the loop of e^(−βt/2) z.
func (c *continuous) schedule(h *horizon) (Schedule, error) {
	f, beta := c.loop.f, c.plant.Discount
	f.AddDiagonal(-beta / 2)
	step, err := h.chooseStep(f, beta)
	if err != nil {
		return Schedule{}, err
	}
	c.setWeight()
	c.setNoise()
	c.interval.set(f, c.weight, c.factor, beta, step)

	change := c.interval.change.View(0, 0, f.Rows, f.Rows)
	f.Copy(&change)
	if f.AddDiagonal(1); !f.IsFinite() {
		return Schedule{}, ErrLoopOverflow
	}
	gamma := math.Exp(-beta * step)
	if beta > 0 && gamma == 1 {
		return Schedule{}, ErrHorizon
	}
	return h.choose(f, gamma, step, false)
}

// setWeight writes xᵀQ x + 2 xᵀN u + uᵀR u as a form in z.
func (c *continuous) setWeight() {
	p, gain, n := c.plant, c.loop.gain, c.loop.shape.States
	mat.Mul(c.inputCost, p.R, gain)
	mat.MulAtB(c.weight, gain, c.inputCost)
	corner, top := c.weight.View(0, 0, n, n), c.weight.View(0, 0, n, gain.Cols)
	corner.AddScaled(1, p.Q)
	if p.N != nil {
		mat.AddMul(&top, 2, p.N, gain)
	}
	c.weight.Symmetrize()
}

// setNoise factors the intensity of the noise, which enters x from the plant
// and x̂ from the sensors.
func (c *continuous) setNoise() {
	p, n := c.plant, c.loop.shape.States
	c.intensity.Zero()
	corner := c.intensity.View(0, 0, n, n)
	mat.MulABt(&corner, p.NoiseFactor, p.NoiseFactor)
	if c.sensorNoise != nil {
		corner = c.intensity.View(n, n, n, n)
		mat.Mul(c.sensorNoise, p.L, p.SensorFactor)
		mat.MulABt(&corner, c.sensorNoise, c.sensorNoise)
	}
	mat.CholeskySemidefinite(c.factor, c.intensity)
}

func (c *continuous) begin(atRest bool, r *rand.Rand) {
	n, d := c.loop.shape.States, c.loop.f.Rows
	c.z, c.xi = c.y.View(0, 0, d, batchRuns), c.y.View(d, 0, d, batchRuns)
	if c.z.Zero(); atRest {
		return
	}
	x, scratch := c.z.View(0, 0, n, batchRuns), c.xi.View(0, 0, n, batchRuns)
	drawStart(&x, &scratch, c.plant, r)
	if d > n {
		estimate := c.z.View(n, 0, n, batchRuns)
		addToColumns(&estimate, 1, c.plant.X0)
	}
}

func (c *continuous) step(costs *sums, weight, _, scale float64, r *rand.Rand) {
	drawNormals(&c.xi, r)
	c.xi.Scale(scale)
	if weight != 0 {
		c.addCosts(costs, weight, scale*scale, r)
	}
	change := c.product.View(0, 0, c.z.Rows, batchRuns)
	mat.Mul(&change, c.interval.change, c.y)
	c.z.AddScaled(1, &change)
}

// addCosts adds weight times the cost of an interval that begins at the given discount.
func (c *continuous) addCosts(costs *sums, weight, discount float64, r *rand.Rand) {
	mean, variance := &c.interval.mean, &c.interval.variance
	mat.Mul(c.product, mean.form, c.y)
	costs.addProducts(weight, c.y, c.product)

	clear(c.variances[:])
	mat.Mul(c.product, variance.form, c.y)
	c.variances.addProducts(1, c.y, c.product)
	for j, v := range &c.variances {
		deviation := math.Sqrt(discount * max(v+discount*variance.constant, 0))
		costs[j] += weight * (discount*mean.constant + deviation*r.NormFloat64())
	}
}
