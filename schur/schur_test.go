package schur

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/mat"
)

func TestQuick(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := range 20 {
		for range 20 {
			a := mat.New(n, n)
			for i := range a.Data {
				a.Data[i] = r.NormFloat64()
			}
			u, s, err := Decompose(a)
			if err != nil {
				t.Fatal(err)
			}
			us, back := mat.New(n, n), mat.New(n, n)
			mat.Mul(us, u, s)
			mat.MulABt(back, us, u)
			back.AddScaled(-1, a)
			if score := back.Norm1() / (float64(n) * a.Norm1() * epsilon); n > 0 && (score > 20 || math.IsNaN(score)) {
				t.Errorf("n=%d: residual %g", n, score)
			}
		}
	}
}
