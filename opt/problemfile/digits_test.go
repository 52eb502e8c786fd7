package problemfile_test

import (
	"fmt"
	"math"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// With no feedback, dx = −λ x dt + dw of intensity 1 has the long-run variance 1/(2λ) at
// any dt. A cost of x² from x0 = 1 with A = 1 and no noise is 1/(1 − exp(−1/τ)).
func TestSureDigitsAllowForSamplingAndTheDiscountTime(t *testing.T) {
	for _, slow := range []float64{1e-1, 1e-5, 1e-9, 1e-12} {
		for text, want := range map[string]float64{
			fmt.Sprintf(`"time": "continuous", "dt": 0.1, "A": %v, "W": 1, "gamma": 1`, -slow): 1 / (2 * slow),
			fmt.Sprintf(`"A": 1, "Sigma": 0, "x0": 1, "discount_time": %v`, 1/slow):            -1 / math.Expm1(-slow),
		} {
			f := mustRead(t, `{"B": 1, "Q": 1, "R": 1, `+text+"}")
			p, err := f.Problem()
			if err != nil {
				t.Fatal(err)
			}
			k := mat.New(1, 1)
			figures, err := dlqr.Evaluate(p, k, dlqr.Objective{})
			if err != nil {
				t.Fatal(err)
			}
			sure, right := float64(f.SureDigits(p, k, figures).Mean), min(15, -math.Log10(math.Abs(figures.Mean/want-1)))
			if sure > right || sure < right-4 {
				t.Errorf("%s: %v digits are called sure, and %.1f are right", text, sure, right)
			}
		}
	}
}
