package analysis

import (
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

// aliasedDesign gives a [realDesign] a resonance of up to 4 radians a step. Its gain is nil if there is none.
func aliasedDesign(t *testing.T, r *rand.Rand, trial int) design {
	d := realDesign(t, r, trial)
	last, frequency := d.A.Rows-2, math.Pow(10, 1.3*r.Float64()-0.7)/d.Step()
	d.A.Scale(0.3)
	place(d.A, last, last, mat.FromRows([][]float64{{0, frequency}, {-frequency, -frequency * math.Pow(10, -3*r.Float64())}}))
	d.R.Scale(math.Pow(10, 3*r.Float64()-1))
	d.k, _, _ = dlqr.LQR(d.Problem)
	return d
}

// judgeDelayMargin reports whether the first input's loop is stable at ten delays within its margin, and not just beyond it.
func (d design) judgeDelayMargin(t *testing.T) (safe, tight bool) {
	margin, longest := mustMargins(t, d)[0].Delay, 12*d.Step()
	bears := func(more float64) bool {
		delay := make([]float64, d.B.Cols)
		copy(delay, d.Delay)
		delay[0] += more
		return d.isStableOn(t, dlqr.Plant{Delay: delay})
	}
	safe = true
	for _, share := range []float64{0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.999} {
		safe = safe && bears(share*min(margin, longest))
	}
	return safe, margin > longest || !bears(1.001*margin)
}

// In trial 91 a pole leaves through −1. In trial 143 the first delays that fail span an eighth of a step.
func TestADelayMarginBesideAResonance(t *testing.T) {
	r := fuzz.Rand(99)
	for trial := range 144 {
		if d := aliasedDesign(t, r, trial); trial == 91 || trial == 143 {
			if safe, tight := d.judgeDelayMargin(t); !safe || !tight {
				t.Errorf("trial %d: the margin is safe %t, and tight %t", trial, safe, tight)
			}
		}
	}
}

func TestSlowDelayMarginsBesideResonances(t *testing.T) {
	if os.Getenv("MVLQR_SLOW") == "" {
		t.Skip("MVLQR_SLOW is not set")
	}
	r, unsafe, loose := fuzz.Rand(99), 0, 0
	for trial := range 2000 {
		d := aliasedDesign(t, r, trial)
		if d.k == nil {
			continue
		}
		if safe, tight := d.judgeDelayMargin(t); !safe {
			unsafe++
			t.Log("trial", trial, "has too long a margin")
		} else if !tight {
			loose++
		}
	}
	if t.Log(unsafe, "are too long, and", loose, "too short"); unsafe > 0 || loose > 10 {
		t.Fail()
	}
}
