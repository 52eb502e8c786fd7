package simulation

import (
	"math"
	"math/rand/v2"

	"example.com/mvlqr/mat"
)

// A discrete batch runs the machine step by step.
type discrete struct {
	*machine
	z, draws *mat.Dense // the noise, and its transpose
	outside  *mat.Dense // 1 where a state of a run has passed its limit
}

func newDiscrete(arena *mat.Arena, s Shape, p *Plant, k *mat.Dense) *discrete {
	return &discrete{
		machine: newMachine(arena, s, p, k, batchRuns),
		z:       arena.Matrix(s.Noises, batchRuns), draws: arena.Matrix(batchRuns, s.Noises), outside: arena.Matrix(s.States, batchRuns),
	}
}

func (d *discrete) schedule(h *horizon, f, _ *mat.Dense) (Schedule, error) {
	f.Scale(math.Sqrt(d.plant.Discount))
	return h.choose(f, d.plant.Discount, 1, d.plant.Bias != nil)
}

func (d *discrete) begin(atRest bool, r *rand.Rand) {
	p := d.plant
	if d.now.whole.Zero(); !atRest {
		addToColumns(&d.now.x, 1, p.X0)
		addToColumns(&d.now.estimate, 1, p.Controller.Start)
	}
	if d.Estimates > 0 { // a filter is given the mean of the first measurement
		d.measure()
		d.correct(&d.now)
	}
	if !atRest {
		scatter(&d.now.x, &d.next.x, p.StartFactor, r)
	}
	if d.Estimates == 0 {
		d.measure()
		d.correct(&d.now)
	}
	d.command()
}

func (d *discrete) step(costs *sums, weight, shrink, scale float64, r *rand.Rand) {
	if weight != 0 {
		d.addStageCosts(costs, weight)
	}
	d.advance(shrink, scale, r)
}

// advance takes a step with scale times the noise, and shrinks the state.
func (d *discrete) advance(shrink, scale float64, r *rand.Rand) {
	p := d.plant
	d.drawNoise(r)
	d.predict()
	mat.AddMul(&d.next.plant, scale, p.NoiseFactor, d.z)
	addToColumns(&d.next.plant, scale, p.Bias)
	d.now.whole.SetScaled(shrink, d.next.whole)
	if d.measure(); p.SensorFactor != nil {
		drawNormals(d.innovation, r)
		mat.AddMul(d.y, shrink*scale, p.SensorFactor, d.innovation)
	}
	d.correct(&d.now)
	d.command()
}

func (d *discrete) signals() (x, u *mat.Dense) { return &d.now.x, d.u }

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

// addStageCosts adds weight·(xᵀ(Q x + 2 N u) + uᵀR u + sᵀQi s) to each run's cost.
func (d *discrete) addStageCosts(costs *sums, weight float64) {
	p := d.plant
	mat.Mul(&d.next.x, p.Q, &d.now.x)
	if p.N != nil {
		mat.AddMul(&d.next.x, 2, p.N, d.u)
	}
	mat.Mul(d.acting, p.R, d.u)
	costs.addProducts(weight, &d.now.x, &d.next.x)
	costs.addProducts(weight, d.u, d.acting)
	if p.Qi != nil {
		mat.Mul(&d.next.sums, p.Qi, &d.now.sums)
		costs.addProducts(weight, &d.now.sums, &d.next.sums)
	}
}
