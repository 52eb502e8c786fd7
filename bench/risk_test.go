package bench

import (
	"errors"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/problemfile"
)

// BenchmarkCVaR times the exact 99.9% CVaR of a new gain beside the costs of
// 10,000 simulated runs, both on one core. The quadrotor has 12 states.
func BenchmarkCVaR(b *testing.B) {
	for _, c := range []struct {
		name  string
		gamma float64
	}{{"steering", 0.8}, {"quadrotor", 0.95}} {
		p, k := exampleUnderLQR(b, c.name, c.gamma)
		d, distributionErr := dlqr.NewDistribution(p, 0)
		s, simulatorErr := dlqr.NewSimulator(p)
		if err := errors.Join(distributionErr, simulatorErr); err != nil {
			b.Fatal(err)
		}
		b.Run(c.name+"/exact", func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				gainErr := d.SetGain(k)
				if _, _, err := d.Risk(0.999); err != nil {
					b.Fatal(gainErr, err)
				}
			}
		})
		b.Run(c.name+"/simulated", func(b *testing.B) {
			b.ReportAllocs()
			costs, r := make([]float64, 10_000), rand.New(rand.NewPCG(1, 1))
			for b.Loop() {
				if err := errors.Join(s.SetGain(k), s.Costs(costs, r)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// exampleUnderLQR returns a built-in problem at the given discount, and its LQR gain.
func exampleUnderLQR(b *testing.B, name string, gamma float64) (*dlqr.Problem, *mat.Dense) {
	file, err := problemfile.ReadExample(name)
	if err != nil {
		b.Fatal(err)
	}
	p, err := file.Problem()
	if err != nil {
		b.Fatal(err)
	}
	p.Gamma = gamma
	k, _, err := dlqr.LQR(p)
	if err != nil {
		b.Fatal(err)
	}
	return p, k
}
