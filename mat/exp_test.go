package mat

import (
	"errors"
	"math"
	"testing"
)

func TestExpMatchesClosedForms(t *testing.T) {
	sin, cos := math.Sincos(10)
	for name, c := range map[string][2][][]float64{
		"empty":     {},
		"nilpotent": {{{0, 2, 0}, {0, 0, 2}, {0, 0, 0}}, {{1, 2, 2}, {0, 1, 2}, {0, 0, 1}}},
		"rotation":  {{{0, 10}, {-10, 0}}, {{cos, sin}, {-sin, cos}}},
		"decayed":   {{{-50}}, {{math.Exp(-50)}}},
		"stiff":     {{{-1e12, 0}, {0, -0.1}}, {{0, 0}, {0, math.Exp(-0.1)}}},
		"defective": {{{-1, 1e6}, {0, -1}}, {{1 / math.E, 1e6 / math.E}, {0, 1 / math.E}}},
	} {
		got, err := Exp(FromRows(c[0]))
		if err != nil {
			t.Fatal(err)
		}
		want := FromRows(c[1])
		wantNear(t, name, got, want, 5e-14*want.NormMax())
	}
}

func TestExpRefusesWhatIsNotFinite(t *testing.T) {
	for entry, want := range map[float64]Kind{math.Inf(-1): ErrNotFinite, 710: ErrOverflow, math.MaxFloat64: ErrOverflow} {
		if _, err := Exp(Diagonal(entry, 1)); !errors.Is(err, want) {
			t.Errorf("exp(%g): got %v, want %v", entry, err, want)
		}
	}
}
