package optimiser_test

import (
	"fmt"
	"log"
	"math"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/optimiser"
)

// fenced is J = 1 + (k − 2)² for a 1×1 K, with the barrier −log(1 − k).
type fenced struct{ k, mu float64 }

func (f *fenced) Evaluate(k *mat.Dense, mu float64) (optimiser.Value, error) {
	f.k = k.At(0, 0)
	return f.Reweigh(mu)
}

func (f *fenced) Reweigh(mu float64) (optimiser.Value, error) {
	if f.mu = mu; f.k >= 1 {
		return optimiser.Value{}, optimiser.ErrOutside
	}
	j := 1 + (f.k-2)*(f.k-2)
	return optimiser.Value{Objective: j, Penalized: j - mu*math.Log(1-f.k), Exact: j}, nil
}

func (f *fenced) Gradient(dst *mat.Dense) error {
	dst.Set(0, 0, 2*(f.k-2)+f.mu/(1-f.k))
	return nil
}

func (f *fenced) HessianProduct(dst, d *mat.Dense) error {
	dst.SetScaled(2+f.mu/(1-f.k)/(1-f.k), d)
	return nil
}

func (f *fenced) Curvature(left, right *mat.Dense) error {
	left.Set(0, 0, 0.5)
	return f.HessianProduct(right, mat.Identity(1))
}

func (*fenced) Smooth(float64) float64       { return 0 }
func (*fenced) Visit(optimiser.Iterate) bool { return true }
func (*fenced) Keep()                        {}

// The barrier holds K at a distance of about μ/2, which costs about μ in J.
func Example() {
	o, k := optimiser.New(nil, 1, 1), mat.New(1, 1)
	if err := o.Run(new(fenced), k, &optimiser.Goal{Mu: 1e-4, Tolerance: 1e-13, Steps: 100}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("K = %.5f, binds: %v, cost %.1e\n", k.At(0, 0), o.Outcome.Binds, o.Outcome.MuCost)
	// Output: K = 0.99995, binds: true, cost 1.0e-04
}
