package law

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/mat"
)

// randomLoop returns a triangular loop whose factors have the given numbers of rows.
func randomLoop(r *rand.Rand, gamma float64, size, noiseRows, startRows int) *Loop {
	g, root := NewLoop(nil, size, noiseRows, startRows), mat.New(size, size)
	for _, a := range []*mat.Dense{root, g.NoiseFactor, g.StartFactor, mat.Wrap(1, size, g.X)} {
		for i := 0; a != nil && i < len(a.Data); i++ {
			a.Data[i] = r.NormFloat64()
		}
	}
	for i := range size {
		for j := i; j < size; j++ {
			g.T.Set(i, j, (1.8*r.Float64()-0.9)/float64(1+j-i))
		}
	}
	mat.MulAtBSym(g.StageCost, root, root)
	g.F.Copy(g.T)
	g.Gamma = gamma
	return g
}

// The two inversions share ψ's formulas and nothing else. The discounts make the ray
// take many recursions, two, and one with several steps to a node.
func TestTheRayAgreesWithContoursThroughSaddlePoints(t *testing.T) {
	r, worst := rand.New(rand.NewPCG(1, 2)), 0.0
	for _, gamma := range []float64{1e-300, 0.3, 0.95, 0.985} {
		for _, shape := range [][3]int{{1, 1, 0}, {3, 0, 2}, {2, 3, 1}, {10, 9, 0}} {
			if shape[0] > panelRows && gamma > 0.5 {
				continue // the contours would take a second
			}
			d := NewDistribution(nil, randomLoop(r, gamma, shape[0], shape[1], shape[2]), 0)
			if err := d.Load(); err != nil {
				t.Fatal(err)
			}
			centre := d.psi.centre()
			for _, z := range []float64{-3, -2, -1, -0.6, -0.3, 0, 1, 3, 5, 7} {
				y := centre.mean + z*centre.deviation
				if d.isPointMass() {
					continue
				}
				got, served := d.ray.at(d.psi, y)
				if !served {
					if z >= -0.3 && z <= 3 {
						t.Errorf("gamma %g, shape %v: the ray does not serve z = %g", gamma, shape, z)
					}
					continue
				}
				want, err := d.alongContour(y, logUnderflow, logUnderflow)
				if err != nil {
					t.Fatal(err)
				}
				for _, ratio := range []float64{got.density / want.density, got.below / want.below, got.above / want.above, got.excess / want.excess} {
					if worst = max(worst, math.Abs(ratio-1)); !(math.Abs(ratio-1) <= 1e-11) {
						t.Errorf("gamma %g, shape %v, z = %g: got %v, want %v", gamma, shape, z, got, want)
					}
				}
			}
		}
	}
	t.Logf("worst difference %.3g", worst)
}
