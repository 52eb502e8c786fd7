package simulation

import (
	"math"
	"math/rand/v2"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A continuous batch samples the closed loop at even times. The samples have
// their exact law. The cost between two of them is drawn as a Gaussian with its
// exact mean and variance given both, so no step length biases either figure.
type continuous struct {
	Shape
	plant    *Plant
	interval *interval
	gain     *mat.Dense // u = gain·z

	weight, intensity, factor *mat.Dense // of the loop's cost and noise
	inputCost, sensorNoise    *mat.Dense // R·gain, and how the sensors' noise enters

	y, product *mat.Dense // y = (z, ξ)
	u          *mat.Dense // nil without limits
	z, xi, x   mat.Dense
	variances  sums
}

func newContinuous(arena *mat.Arena, s Shape, p *Plant) *continuous {
	d := s.loopStates()
	c := &continuous{
		Shape: s, plant: p, interval: newInterval(arena, d),
		weight: arena.Matrix(d, d), intensity: arena.Matrix(d, d), factor: arena.Matrix(d, d), inputCost: arena.Matrix(s.Inputs, d),
		y: arena.Matrix(2*d, batchRuns), product: arena.Matrix(2*d, batchRuns),
	}
	if s.Noisy {
		c.sensorNoise = arena.Matrix(s.Estimates+s.Sums, s.Sensors)
	}
	if s.Limits > 0 {
		c.u = arena.Matrix(s.Inputs, batchRuns)
	}
	return c
}

// schedule chooses the step, and samples the loop of e^(−βt/2) z.
func (c *continuous) schedule(h *horizon, f, gain *mat.Dense) (Schedule, error) {
	beta := c.plant.Discount
	c.gain = gain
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
		return Schedule{}, model.ErrLoopOverflow
	}
	gamma := math.Exp2(-beta * step * math.Log2E)
	if beta > 0 && gamma == 1 {
		return Schedule{}, model.ErrHorizon
	}
	return h.choose(f, gamma, step, false)
}

// setWeight writes xᵀQ x + 2 xᵀN u + uᵀR u + sᵀQi s as a form in z.
func (c *continuous) setWeight() {
	p, gain, n := c.plant, c.gain, c.States
	mat.Mul(c.inputCost, p.R, gain)
	mat.MulAtB(c.weight, gain, c.inputCost)
	corner, top := c.weight.View(0, 0, n, n), c.weight.View(0, 0, n, gain.Cols)
	corner.AddScaled(1, p.Q)
	if p.N != nil {
		mat.AddMul(&top, 2, p.N, gain)
	}
	if first := gain.Cols - c.Sums; p.Qi != nil {
		corner = c.weight.View(first, first, c.Sums, c.Sums)
		corner.AddScaled(1, p.Qi)
	}
	c.weight.Symmetrize()
}

// setNoise factors the intensity of the noise, which enters the plant by itself, and the
// estimate and the sums from the sensors.
func (c *continuous) setNoise() {
	p, n := c.plant, c.States+c.Slow
	c.intensity.Zero()
	corner := c.intensity.View(0, 0, n, n)
	mat.MulABt(&corner, p.NoiseFactor, p.NoiseFactor)
	if c.sensorNoise != nil {
		corner = c.sensorNoise.View(0, 0, c.Estimates, c.Sensors)
		if mat.Mul(&corner, p.Controller.L, p.SensorFactor); c.Sums > 0 {
			corner = c.sensorNoise.View(c.Estimates, 0, c.Sums, c.Sensors)
			mat.Mul(&corner, p.Controller.Track, p.SensorFactor)
		}
		corner = c.intensity.View(n, n, c.sensorNoise.Rows, c.sensorNoise.Rows)
		mat.MulABt(&corner, c.sensorNoise, c.sensorNoise)
	}
	mat.CholeskySemidefinite(c.factor, c.intensity)
}

func (c *continuous) begin(atRest bool, r *rand.Rand) {
	n, d := c.States, c.loopStates()
	c.z, c.xi, c.x = c.y.View(0, 0, d, batchRuns), c.y.View(d, 0, d, batchRuns), c.y.View(0, 0, n, batchRuns)
	if c.z.Zero(); atRest {
		return
	}
	estimate, scratch := c.z.View(n+c.Slow, 0, c.Estimates, batchRuns), c.xi.View(0, 0, n, batchRuns)
	addToColumns(&c.x, 1, c.plant.X0)
	addToColumns(&estimate, 1, c.plant.Controller.Start)
	scatter(&c.x, &scratch, c.plant.StartFactor, r)
}

func (c *continuous) signals() (x, u *mat.Dense) {
	mat.Mul(c.u, c.gain, &c.z)
	return &c.x, c.u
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
