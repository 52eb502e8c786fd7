package bench

import (
	"fmt"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
)

// BenchmarkPlants times a design for the quadrotor, whose inputs are up to 20% weaker on the other plants.
func BenchmarkPlants(b *testing.B) {
	for _, count := range []int{1, 2, 4, 8, 16, 32, 64} {
		p, _ := exampleUnderLQR(b, "quadrotor", 1)
		for i := 1; i < count; i++ {
			weaker := p.B.Clone()
			weaker.Scale(1 - 0.2*float64(i)/float64(count-1))
			p.Plants = append(p.Plants, dlqr.Plant{B: weaker})
		}
		b.Run(fmt.Sprint(count), func(b *testing.B) { timeDesign(b, p) })
	}
}

// BenchmarkLimits times a design for the quadrotor with a limit on its first input, which binds,
// and with looser ones on its states.
func BenchmarkLimits(b *testing.B) {
	for _, count := range []int{1, 4, 16, 64} {
		p, _ := exampleUnderLQR(b, "quadrotor", 1)
		p.Limits = []dlqr.Limit{{Inputs: mat.Identity(p.B.Cols).Row(0), Size: 1e3}}
		loose, err := opt.MeanVariance(p, 0, opt.Options{})
		if err != nil {
			b.Fatal(err)
		}
		p.Limits[0].Size *= 0.8 * loose.LimitFactor
		for j := 1; j < count; j++ {
			p.Limits = append(p.Limits, dlqr.Limit{States: mat.Identity(p.A.Rows).Row(j % p.A.Rows), Size: 1e3})
		}
		b.Run(fmt.Sprint(count), func(b *testing.B) { timeDesign(b, p) })
	}
}

// timeDesign solves from one start. It gives the time for each step too, as their number varies.
func timeDesign(b *testing.B, p *dlqr.Problem) {
	s, err := opt.NewSolver(p)
	var r opt.Result
	b.ReportAllocs()
	for err == nil && b.Loop() {
		r, err = s.Solve(0.01, opt.Options{Starts: 1})
	}
	if err != nil || !r.EndedWell() {
		b.Fatal(r.Status, err)
	}
	b.ReportMetric(float64(r.Iterations), "steps")
	b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*r.Iterations), "µs/step")
}
