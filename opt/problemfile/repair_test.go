package problemfile_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"example.com/mvlqr/mat"
)

// typedProduct returns L Lᵀ for a random n×rank L whose rows are in units up to 20 decades
// apart, exactly and with each entry cut to some digits.
func typedProduct(r *rand.Rand, n, rank, digits int) (exact, typed *mat.Dense) {
	l := mat.New(n, rank)
	for i := range n {
		unit := math.Pow(10, 20*r.Float64()-10)
		for j := range rank {
			l.Set(i, j, unit*r.NormFloat64())
		}
	}
	exact, typed = mat.New(n, n), mat.New(n, n)
	mat.MulABt(exact, l, l)
	for i, v := range exact.Data {
		typed.Data[i], _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
	}
	return exact, typed
}

func asJSON(m mat.Dense) []byte {
	text, _ := json.Marshal(m.ToRows())
	return text
}

func TestTypedMatricesAreRepairedInAnyUnits(t *testing.T) {
	r := rand.New(rand.NewPCG(10, 1))
	repaired := 0
	for trial := range 200 {
		n, digits := 2+trial%5, []int{4, 7, 17}[trial%3]
		_, cost := typedProduct(r, n+1, n, digits)
		exact, sigma := typedProduct(r, n, 1, digits)
		f := mustRead(t, fmt.Sprintf(`{"A": %s, "B": %s, "Q": %s, "R": %s, "N": %[2]s, "Sigma": %[5]s, "x0_covariance": %[5]s, "x0": %[2]s, "gamma": 0.5}`,
			asJSON(*mat.New(n, n)), asJSON(cost.View(0, n, n, 1)), asJSON(cost.View(0, 0, n, n)), asJSON(cost.View(n, n, 1, 1)), asJSON(*sigma)))
		p := mustProblem(t, f) // the kernel judges the repair
		if p.Indefinite || digits == 17 && (len(f.Warnings()) > 0 || !reflect.DeepEqual(p.Sigma, sigma)) {
			t.Errorf("trial %d, of %d digits: warnings %q", trial, digits, f.Warnings())
		}
		if changed := !reflect.DeepEqual(p.Sigma, sigma); changed != strings.Contains(strings.Join(f.Warnings(), " "), "Sigma") {
			t.Errorf("trial %d: Sigma changed: %v, with warnings %q", trial, changed, f.Warnings())
		} else if changed {
			repaired++
		}
		for k, want := range exact.Data {
			if off := math.Abs(p.Sigma.Data[k]-want) / math.Sqrt(exact.At(k/n, k/n)*exact.At(k%n, k%n)); off > 20*math.Pow(10, -float64(digits))+1e-15 {
				t.Errorf("trial %d, of %d digits: an entry of Sigma is off by %g, scaled", trial, digits, off)
			}
		}
	}
	if repaired < 100 {
		t.Errorf("only %d trials needed a repair", repaired)
	}
}

// The nearest semidefinite matrix to [1 c; c 1], for c > 1, has (1 + c)/2 in every entry.
func TestRepairIsTheNearestMatrix(t *testing.T) {
	const typed = "[[4, 6.012], [6.012, 9]]"
	f := mustRead(t, `{"A": [[0, 1], [0, 0]], "B": [[1, 0], [0, 1]], "C": [[1, 0], [0, 1]], "Q": `+typed+`, "R": `+typed+`, "W": `+typed+`, "V": `+typed+"}")
	for _, got := range []*mat.Dense{f.Q, f.R, f.W, f.V} {
		off := mat.FromRows([][]float64{{4, 6}, {6, 9}})
		if off.AddScaled(-1/1.001, got); off.NormMax() > 1e-14 {
			t.Errorf("got %v", got.ToRows())
		}
	}
	if len(f.Warnings()) != 4 {
		t.Errorf("warnings %q", f.Warnings())
	}
}

func TestWhatIsTakenForRounding(t *testing.T) {
	for written, want := range map[string]struct {
		q          [][]float64
		indefinite bool
		warning    string
	}{
		"[1e14, -1]":                     {[][]float64{{1e14, 0}, {0, 0}}, false, "taken for a rounded 0"},
		"[[1, 1e-17], [-1e-17, -1e-18]]": {[][]float64{{1, 0}, {0, 0}}, false, "taken for a rounded 0"},
		"[[2, 1], [1.00390625, 2]]":      {[][]float64{{2, 1.001953125}, {1.001953125, 2}}, false, "not quite symmetric"},
		"[1, -1e-9]":                     {[][]float64{{1, 0}, {0, -1e-9}}, true, "Q is not positive semidefinite"},
		"[[1, -1e-9], [-1e-9, 0]]":       {[][]float64{{1, -1e-9}, {-1e-9, 0}}, true, "linear terms"},
		"[[1, 0.5], [0.5, -1e-14]]":      {[][]float64{{1, 0.5}, {0.5, -1e-14}}, true, "indefinite"},
		"[[1, 1.01], [1.01, 1]]":         {[][]float64{{1, 1.01}, {1.01, 1}}, true, "indefinite"},
		`1, "N": [2, 0]`:                 {[][]float64{{1, 0}, {0, 1}}, true, "[Q N; Nᵀ R] is not"},
	} {
		f := mustRead(t, edit("[[10, 0], [0, 10]]", written))
		_, q, err := f.Lyapunov()
		if err != nil {
			t.Fatal(err)
		}
		if warnings := f.Warnings(); !reflect.DeepEqual(q.ToRows(), want.q) || mustRegulator(t, f).Indefinite != want.indefinite ||
			len(warnings) != 1 || !strings.Contains(warnings[0], want.warning) {
			t.Errorf("%s: Q is %v, with warnings %q", written, q.ToRows(), warnings)
		}
	}
}

func TestWhatRoundingDoesNotExplainIsRefused(t *testing.T) {
	for members, phrase := range map[string]string{
		`"Sigma": [[1, 1.5e-10], [1.5e-10, 1e-20]]`: "Sigma is not positive semidefinite: it has 1.5e-10 in row 2, column 1",
		`"Sigma": [[1, 1e-9], [1e-9, 0]]`:           "allow at most ±0",
		`"Sigma": [[1, 1e-21], [2e-21, 1e-40]]`:     "Sigma is not symmetric: it has 1e-21 in row 1, column 2",
		sampled + `"W": [1, -1e-6]`:                 "W is not positive semidefinite: it has the negative variance -1e-06 in row 2",
		`"W": 1, "C": [1, 0], "V": -1`:              "V is not positive semidefinite",
		`"W": 1, "x0_covariance": -1`:               "x0_covariance is not positive semidefinite",

		`"G": "[1 0 0; 0 1 0]", "W": "[1 .9 .9; .9 1 -.9; .9 -.9 1]"`: "contradict",
	} {
		wantError(t, members, firstFault(plant(`"gamma": 0.9, "x0": [0, 0], `+members)), phrase)
	}
	_, _, err := mustRead(t, `{"A": [[0, 0], [0, 0]], "Q": [[1, 1e-21], [2e-21, 1e-40]]}`).Lyapunov()
	wantError(t, "a Lyapunov equation", err, "Q is not symmetric")
}
