package dlqr

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/mat"
)

func TestSampleInClosedForm(t *testing.T) {
	const dt = 0.3
	sin, cos := math.Sincos(dt)
	for name, c := range map[string]struct{ a, b, ad, bd [][]float64 }{
		"a double integrator": {[][]float64{{0, 1}, {0, 0}}, [][]float64{{0}, {1}}, [][]float64{{1, dt}, {0, 1}}, [][]float64{{dt * dt / 2}, {dt}}},
		"an oscillator":       {[][]float64{{0, 1}, {-1, 0}}, [][]float64{{0}, {1e200}}, [][]float64{{cos, sin}, {-sin, cos}}, [][]float64{{1e200 * (1 - cos)}, {1e200 * sin}}},
		"a stiff plant":       {[][]float64{{-1e9, 0}, {0, -1}}, [][]float64{{1e9}, {1}}, [][]float64{{0, 0}, {0, math.Exp(-dt)}}, [][]float64{{1}, {-math.Expm1(-dt)}}},
	} {
		ad, bd, err := Sample(mat.FromRows(c.a), mat.FromRows(c.b), dt)
		wantNoError(t, err)
		wantCloseMatrix(t, name+": A", ad, mat.FromRows(c.ad), 1e-14)
		wantCloseMatrix(t, name+": B", bd, mat.FromRows(c.bd), 1e-14)
	}
}

func TestSampleWithNoInput(t *testing.T) {
	for m := range 2 {
		ad, bd, err := Sample(mat.Diagonal(2), mat.New(1, m), 0.5)
		wantNoError(t, err)
		wantClose(t, "A", ad.At(0, 0), math.E, 1e-15)
		wantClose(t, "B", bd.NormMax(), 0, 0)
	}
}

func TestSampleRefusesBadInput(t *testing.T) {
	one := mat.Identity(1)
	for name, c := range map[string]struct {
		a, b *mat.Dense
		dt   float64
		kind error
	}{
		"no B":         {one, nil, 1, mat.ErrShape},
		"a tall B":     {one, mat.New(2, 1), 1, mat.ErrShape},
		"NaN in A":     {mat.Diagonal(math.NaN()), one, 1, mat.ErrNotFinite},
		"Inf in B":     {one, mat.Diagonal(math.Inf(1)), 1, mat.ErrNotFinite},
		"dt = 0":       {one, one, 0, mat.ErrRange},
		"dt = NaN":     {one, one, math.NaN(), mat.ErrRange},
		"a long dt":    {one, one, 1000, mat.ErrOverflow},
		"a huge input": {one, mat.Diagonal(1e308), 2, mat.ErrOverflow},
	} {
		_, _, err := Sample(c.a, c.b, c.dt)
		wantErrorKind(t, name, err, c.kind)
	}
}

// The plant has the rates 1 and 2³⁰ along (1, 1) and (1, −1), and its entries are exact.
func TestSamplingKeepsTheSlowModeOfAStiffPlantInDenseCoordinates(t *testing.T) {
	const fast, dt = 1 << 30, 0.25
	a := square2(-(fast+1)/2.0, (fast-1)/2.0, (fast-1)/2.0, -(fast+1)/2.0)
	ad, bd, err := Sample(a, mat.Wrap(2, 1, []float64{1, 0}), dt)
	wantNoError(t, err)
	sigma, err := SampleNoise(a, mat.Identity(2), dt)
	wantNoError(t, err)
	wantClose(t, "A", ad.At(0, 1), math.Exp(-dt)/2, 4e-16)
	wantClose(t, "B", bd.At(0, 0), (1.0/fast-math.Expm1(-dt))/2, 4e-16)
	wantClose(t, "Σ", sigma.At(0, 0), (1.0/fast-math.Expm1(-2*dt))/4, 4e-16)
}

// A large plant that is not stiff is sampled in float64.
func TestSamplingALargePlantMatchesTheExponential(t *testing.T) {
	const n = 70
	a := gaussianMatrix(rand.New(rand.NewPCG(5, 6)), n, n, 0.2)
	want, err := mat.Exp(a)
	wantNoError(t, err)
	ad, bd, err := Sample(a, a, 1)
	wantNoError(t, err)
	wantCloseMatrix(t, "A", ad, want, 1e-14)
	want.AddDiagonal(-1)
	wantCloseMatrix(t, "B", bd, want, 1e-14)
}
