package fuzz_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

// spedUp returns p in a unit of time that is speed times as long. P and K stay.
func spedUp(p *dlqr.Problem, speed float64) *dlqr.Problem {
	beta, _ := p.DiscountRate()
	q := &dlqr.Problem{A: scaled(p.A, speed), B: scaled(p.B, speed), Q: scaled(p.Q, speed), R: scaled(p.R, speed)}
	if q.Time = (dlqr.Continuous{DiscountRate: beta * speed}); p.N != nil {
		q.N = scaled(p.N, speed)
	}
	return q
}

// integratorChain returns n integrators in a row, with a cost on the last one's output.
func integratorChain(n int) *dlqr.Problem {
	p := &dlqr.Problem{A: mat.New(n, n), B: mat.New(n, 1), Q: mat.New(n, n), R: mat.Identity(1), Time: dlqr.Continuous{}}
	for i := 1; i < n; i++ {
		p.A.Set(i-1, i, 1)
	}
	p.B.Set(n-1, 0, 1)
	p.Q.Set(0, 0, 1)
	return p
}

func TestContinuousRiccatiIgnoresTheUnitOfTime(t *testing.T) {
	r := fuzz.Rand(6)
	var worst record
	for draw := range effort(150, 15) {
		p := inContinuousTime(smallRegulator(r))
		switch draw % 3 {
		case 1:
			p = withNoStateCost(p)
		case 2:
			p = integratorChain(1 + r.IntN(12))
		}
		wantK, wantCost, err := dlqr.LQR(p)
		k, cost, fastErr := dlqr.LQR(spedUp(p, math.Pow(10, 40*r.Float64()-20)))
		if err = errors.Join(err, fastErr); err != nil {
			t.Fatalf("draw %d: %v", draw, err)
		}
		worst.note(max(oracle.RelativeError(k, wantK), oracle.RelativeError(cost, wantCost)), fmt.Sprint("draw ", draw))
	}
	if t.Logf("worst change %v", worst); worst.value > 1e-10 {
		t.Fail()
	}
}

// The poles of a chain's loop are Butterworth's, so its gain is known.
func TestContinuousRiccatiOfAChainIsButterworths(t *testing.T) {
	for n := 1; n <= 24; n++ {
		k, _, err := dlqr.LQR(integratorChain(n))
		stopOn(t, err)
		want, angle := 1.0, math.Pi/float64(2*n)
		for i, gain := range k.Row(0) {
			matchValue(t, fmt.Sprintf("n = %d: K[%d]", n, i), -gain, want, 1e-13)
			want *= math.Cos(float64(i)*angle) / math.Sin(float64(i+1)*angle)
		}
	}
}

// Half of the modes are unstable, so the gain is near 1e5, and P's eigenvalues span 12 decades.
func TestContinuousRiccatiStabilisesManyModesWithOneInput(t *testing.T) {
	const n = 24
	r := fuzz.Rand(8)
	for draw := range effort(20, 1) {
		p := &dlqr.Problem{A: scaled(fuzz.Gaussian(r, n, n), 0.2), B: fuzz.Gaussian(r, n, 1), Q: mat.Identity(n), R: mat.Identity(1), Time: dlqr.Continuous{}}
		name := fmt.Sprint("draw ", draw)
		k, cost, err := dlqr.LQR(p)
		stopOn(t, err)
		checkRegulator(t, name, p, k, cost, oracle.ScoreLimit*eps)
		if draw < effort(2, 0) {
			t.Logf("gain %.2g, error %.2g", k.NormMax(), checkAgainstLongArithmetic(t, name, r, p, 14, 1))
		}
	}
}

func TestContinuousRiccatiNamesHiddenModes(t *testing.T) {
	r := fuzz.Rand(7)
	for draw := range effort(360, 54) {
		mode, beyond := hiddenModes[draw%6], []float64{0, 0.5, -0.02}[draw/6%3]
		unreachable, beta, speed := draw/18%2 == 0, float64(r.IntN(2)), math.Pow(10, 24*r.Float64()-12)
		block := mat.FromRows(mode.block)
		block.AddDiagonal(beyond + beta/2 - real(mode.eigenvalue))
		p := hiddenModePlant(r, block, r.IntN(12), unreachable)
		p.Time = dlqr.Continuous{DiscountRate: beta}
		if p = spedUp(p, speed); draw/36%2 == 0 {
			p = disguised(r, p)
		}
		name, eigenvalue := fmt.Sprint("draw ", draw), complex(speed*(beyond+beta/2), speed*imag(mode.eigenvalue))
		if k, cost := checkHiddenMode(t, name, p, unreachable, beyond, eigenvalue, 1e-7*speed); k != nil {
			checkRegulator(t, name, p, k, cost, oracle.ScoreLimit*eps)
		}
	}
}

func FuzzContinuousRiccati(f *testing.F) {
	for _, data := range randomInputs(200, 400) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		in := input(data)
		p := inContinuousTime(in.regulator())
		if p.Indefinite = in.choice(4) == 0; p.Indefinite {
			p.Q.Scale(pick(&in, -1, -1e-3))
		}
		beta, _ := p.DiscountRate()
		checkAnyRegulator(t, p, func(mode complex128) bool { return !(real(mode) >= beta/2) })
	})
}
