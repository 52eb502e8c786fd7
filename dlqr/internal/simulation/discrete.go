package simulation

import (
	"math"
	"math/rand/v2"

	"example.com/mvlqr/mat"
)

// A discrete batch runs the plant, its sensors and its filter step by step.
type discrete struct {
	plant *Plant
	k     *mat.Dense
	loop  *loop // serves only the schedule

	x, u     *mat.Dense
	y        *mat.Dense // nil without sensors
	estimate *mat.Dense // x̂; nil without a filter

	z, draws   *mat.Dense // the noise, and its transpose
	innovation *mat.Dense // y − C x⁻
	next       *mat.Dense // n rows, scratch
	inputCost  *mat.Dense // R u
}

func newDiscrete(arena *mat.Arena, p *Plant, k *mat.Dense, l *loop) *discrete {
	shape := l.shape
	n, m := shape.States, shape.Inputs
	d := &discrete{
		plant: p, k: k, loop: l,
		x: arena.Matrix(n, batchRuns), u: arena.Matrix(m, batchRuns),
		z: arena.Matrix(shape.Noises, batchRuns), draws: arena.Matrix(batchRuns, shape.Noises),
		next: arena.Matrix(n, batchRuns), inputCost: arena.Matrix(m, batchRuns),
	}
	if shape.Sensors > 0 {
		d.y = arena.Matrix(shape.Sensors, batchRuns)
	}
	if shape.Filter {
		d.estimate, d.innovation = arena.Matrix(n, batchRuns), arena.Matrix(shape.Sensors, batchRuns)
	}
	return d
}

func (d *discrete) schedule(h *horizon) (Schedule, error) {
	d.loop.f.Scale(math.Sqrt(d.plant.Discount))
	return h.choose(d.loop.f, d.plant.Discount, 1, d.plant.Bias != nil)
}

func (d *discrete) begin(atRest bool, r *rand.Rand) {
	if d.x.Zero(); !atRest {
		drawStart(d.x, d.next, d.plant, r)
	}
	if d.estimate != nil {
		if d.estimate.Zero(); !atRest {
			addToColumns(d.estimate, 1, d.plant.X0)
		}
		mat.Mul(d.y, d.plant.C, d.estimate) // the measurement that would leave x̂[0] as it is
	}
	d.control()
}

func (d *discrete) step(costs *sums, weight, shrink, scale float64, r *rand.Rand) {
	if weight != 0 {
		d.addStageCosts(costs, weight)
	}
	d.advance(shrink, scale, r)
}

// advance sets x ← shrink·(A x + B u + scale·w), and then the next input.
func (d *discrete) advance(shrink, scale float64, r *rand.Rand) {
	p := d.plant
	d.drawNoise(r)
	d.predict(d.x)
	mat.AddMul(d.next, scale, p.NoiseFactor, d.z)
	addToColumns(d.next, scale, p.Bias)
	d.x.SetScaled(shrink, d.next)
	if d.estimate != nil {
		d.predict(d.estimate)
		d.estimate.SetScaled(shrink, d.next)
		d.correct(shrink*scale, r)
	}
	d.control()
}

// predict sets next = A x + B u.
func (d *discrete) predict(x *mat.Dense) {
	mat.Mul(d.next, d.plant.A, x)
	mat.AddMul(d.next, 1, d.plant.B, d.u)
}

// correct measures y = C x + scale·v, and sets x̂ ← x̂ + L (y − C x̂).
func (d *discrete) correct(scale float64, r *rand.Rand) {
	p := d.plant
	drawNormals(d.innovation, r)
	mat.Mul(d.y, p.C, d.x)
	mat.AddMul(d.y, scale, p.SensorFactor, d.innovation)
	d.innovation.Copy(d.y)
	mat.AddMul(d.innovation, -1, p.C, d.estimate)
	mat.AddMul(d.estimate, 1, p.L, d.innovation)
}

// control sets u from what the controller sees.
func (d *discrete) control() {
	switch {
	case d.estimate != nil:
		mat.Mul(d.u, d.k, d.estimate)
	case d.y != nil:
		mat.Mul(d.y, d.plant.C, d.x)
		mat.Mul(d.u, d.k, d.y)
	default:
		mat.Mul(d.u, d.k, d.x)
	}
}

// drawNoise fills z with a sample for each run.
func (d *discrete) drawNoise(r *rand.Rand) {
	law := d.plant.Law
	if law == nil {
		drawNormals(d.z, r)
		return
	}
	for run := range batchRuns {
		law.Draw(d.draws.Row(run), r)
	}
	d.z.Transpose(d.draws)
}

// addStageCosts adds weight·(xᵀ(Q x + 2 N u) + uᵀR u) to each run's cost.
func (d *discrete) addStageCosts(costs *sums, weight float64) {
	p := d.plant
	mat.Mul(d.next, p.Q, d.x)
	if p.N != nil {
		mat.AddMul(d.next, 2, p.N, d.u)
	}
	mat.Mul(d.inputCost, p.R, d.u)
	costs.addProducts(weight, d.x, d.next)
	costs.addProducts(weight, d.u, d.inputCost)
}
