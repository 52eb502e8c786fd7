package lyap_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

func TestResidualIsSmall(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	worst := 0.0
	for n := 1; n < 14; n++ {
		for range 300 {
			f, c := mat.New(n, n), mat.New(n, n)
			for i := range f.Data {
				f.Data[i], c.Data[i] = r.NormFloat64()/math.Sqrt(float64(n)), r.NormFloat64()
			}
			c.Symmetrize()
			s := 2 * r.NormFloat64()
			ft, w := mat.New(n, n), mat.New(n, n)
			ft.Transpose(f)
			x, err1 := lyap.Cost(f, c, s)
			y, err2 := lyap.Covariance(ft, c, s)
			if err1 != nil || err2 != nil {
				t.Fatal(err1, err2)
			}
			for _, x := range []*mat.Dense{x, y} {
				res := c.Clone()
				res.AddScaled(-1, x)
				mat.Mul(w, x, f)
				mat.AddMul(res, s, ft, w)
				worst = max(worst, res.Norm1()/(float64(n)*0x1p-52*((1+math.Abs(s)*f.Norm1()*f.Norm1())*x.Norm1()+c.Norm1())))
			}
		}
	}
	if t.Log(worst); !(worst < 20) {
		t.Error("the residual is too large")
	}
}
