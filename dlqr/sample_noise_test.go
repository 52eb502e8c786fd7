package dlqr

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/mat"
)

// wantCovariance compares each entry (i, j) on the scale √(want_ii want_jj).
func wantCovariance(t *testing.T, what string, got *mat.Dense, want func(i, j int) float64, tolerance float64) {
	t.Helper()
	if !isCovariance(got) {
		t.Errorf("%s: %v is no covariance", what, got.ToRows())
	}
	for i := range got.Rows {
		for j, v := range got.Row(i) {
			if !(math.Abs(v-want(i, j)) <= tolerance*math.Sqrt(want(i, i))*math.Sqrt(want(j, j))) {
				t.Fatalf("%s: entry (%d, %d) is %.16g, want %.16g", what, i, j, v, want(i, j))
			}
		}
	}
}

func TestSampleNoiseOfAChainOfIntegrators(t *testing.T) {
	for n := 1; n <= 12; n++ {
		for _, dt := range []float64{1e-6, 0.01, 30} {
			a, intensity := mat.New(n, n), mat.New(n, n)
			for i := 1; i < n; i++ {
				a.Set(i, i-1, 1)
			}
			intensity.Set(0, 0, 1)
			got, err := SampleNoise(a, intensity, dt)
			wantNoError(t, err)
			wantCovariance(t, "the chain", got, func(i, j int) float64 {
				power := float64(i + j + 1)
				return math.Pow(dt, power) / power / math.Gamma(float64(i+1)) / math.Gamma(float64(j+1))
			}, 1e-12)
		}
	}
}

func TestSampleNoiseOfAStiffPlant(t *testing.T) {
	const dt = 0.3
	rates := []float64{-1e15, -1e6, -1, 2, 1e-9}
	ones := mat.New(5, 5)
	for i := range ones.Data {
		ones.Data[i] = 1
	}
	got, err := SampleNoise(mat.Diagonal(rates...), ones, dt)
	wantNoError(t, err)
	wantCovariance(t, "the modes", got, func(i, j int) float64 { return math.Expm1((rates[i]+rates[j])*dt) / (rates[i] + rates[j]) }, 1e-13)
}

// The reference is Van Loan's: exp([−A W; 0 Aᵀ] dt) = [· E⁻¹Σ; 0 Eᵀ].
func TestSampleNoiseInMixedUnits(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for n := 1; n <= 10; n++ {
		a, intensity, joint, want := mat.New(n, n), mat.New(n, n), mat.New(2*n, 2*n), mat.New(n, n)
		units, g := make([]float64, n), make([]float64, n)
		for i := range n {
			units[i], g[i] = math.Pow(10, 14*r.Float64()-7), r.NormFloat64()
		}
		for i := range n {
			for j := range n {
				entry := r.NormFloat64()
				a.Set(i, j, entry*units[i]/units[j])
				intensity.Set(i, j, g[i]*units[i]*(g[j]*units[j]))
				joint.Set(i, j, -entry/2)
				joint.Set(n+j, n+i, entry/2)
				joint.Set(i, n+j, g[i]*g[j]/2)
			}
		}
		joint, err := mat.Exp(joint)
		wantNoError(t, err)
		upper, lower := joint.View(0, n, n, n), joint.View(n, n, n, n)
		mat.MulAtB(want, &lower, &upper)
		got, err := SampleNoise(a, intensity, 0.5)
		wantNoError(t, err)
		wantCovariance(t, "mixed units", got, func(i, j int) float64 { return want.At(i, j) * units[i] * units[j] }, 1e-12)
	}
}

// Two like states share one noise, and a third integrates their difference.
func TestSampleNoiseStaysSemidefiniteWhereItCancels(t *testing.T) {
	for pole := -0.1; pole > -2; pole -= 0.1 {
		a := mat.FromRows([][]float64{{pole, 0, 0}, {0, pole, 0}, {0.3, -0.1, 0}})
		got, err := SampleNoise(a, mat.FromRows([][]float64{{1, 3, 0}, {3, 9, 0}, {0, 0, 0}}), 2)
		wantNoError(t, err)
		if !isCovariance(got) || got.At(2, 2) > 1e-14 {
			t.Errorf("Σ = %v", got.ToRows())
		}
	}
}

func TestSampleNoiseRefusesBadInput(t *testing.T) {
	one := mat.Identity(1)
	for name, c := range map[string]struct {
		a, intensity *mat.Dense
		dt           float64
		kind         error
	}{
		"no intensity":        {one, nil, 1, mat.ErrShape},
		"NaN in A":            {mat.Diagonal(math.NaN()), one, 1, mat.ErrNotFinite},
		"Inf in W":            {one, mat.Diagonal(math.Inf(1)), 1, mat.ErrNotFinite},
		"a negative variance": {mat.Identity(2), mat.Diagonal(1, -1e-20), 1, mat.ErrNotDefinite},
		"dt = 0":              {one, one, 0, mat.ErrRange},
		"a long dt":           {one, one, 1000, mat.ErrOverflow},
		"A dt overflows":      {mat.Diagonal(-1e300), one, 1e300, mat.ErrOverflow},
	} {
		_, err := SampleNoise(c.a, c.intensity, c.dt)
		wantErrorKind(t, name, err, c.kind)
	}
}
