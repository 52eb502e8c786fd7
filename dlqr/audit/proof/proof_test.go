package proof

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/problemfile"
)

func square(a, b, c, d float64) *mat.Dense { return mat.Wrap(2, 2, []float64{a, b, c, d}) }

func plant() (*dlqr.Problem, *mat.Dense) {
	return &dlqr.Problem{
		A: square(0.6, 0.7, -0.1, 0.5), B: square(1, 0.2, 0, 0.5), Q: square(2, 0.5, 0.5, 1), R: square(1, 0.1, 0.1, 2), N: square(0.1, 0, 0.2, 0.1),
		Gamma: 0.8, Sigma: square(1, 0.3, 0.3, 0.5), X0: []float64{1, -2},
	}, square(-0.3, 0.1, 0.05, -0.4)
}

// confirm proves a loop, and holds the bounds to the oracle, whose formulas are other ones.
func confirm(t *testing.T, name string, p *dlqr.Problem, k *mat.Dense) (Loop, bool) {
	t.Helper()
	proved, err := Prove(p, k, dlqr.Objective{}, 0)
	if err != nil {
		t.Logf("%s: %v", name, err)
		return Loop{}, false
	}
	l := proved.Loops[0]
	want, err := oracle.Evaluate(p, k, dlqr.Objective{}, l.Vertex)
	if err != nil {
		t.Fatalf("%s: proved, but the oracle says %v", name, err)
	}
	for value, bounds := range map[float64][2]float64{want.Mean: l.Mean, want.Variance: l.Variance} {
		if !(bounds[0] <= value && value <= bounds[1] && bounds[1]-bounds[0] <= max(1e-15*math.Abs(value), 1e-323)) {
			t.Errorf("%s: bounds %v, where the oracle has %v", name, bounds, value)
		}
	}
	return l, true
}

func TestEveryKindOfLoopIsProved(t *testing.T) {
	recording, err := dlqr.NewRecording(mat.FromRows([][]float64{{0, 1}, {0, 0}, {3, -1}}))
	if err != nil {
		t.Fatal(err)
	}
	sensors := square(1, 0.5, 0, 1)
	flow := func(p *dlqr.Problem, beta float64) {
		p.A.AddDiagonal(-1)
		p.Gamma, p.Time, p.Sigma, p.G, p.W, p.Noise = 0, dlqr.Continuous{DiscountRate: beta}, nil, sensors, p.Sigma, nil
	}
	noises := map[string]dlqr.Noise{
		"Gaussian": nil, "uniform": dlqr.Uniform{}, "Student": dlqr.StudentT{DOF: 7}, "recorded": recording,
		"biased Laplace": dlqr.Biased{Noise: dlqr.Laplace{}, Mean: []float64{0.3, -1}},
	}
	clocks := map[string]func(p *dlqr.Problem){
		"discounted":          func(p *dlqr.Problem) { p.Start = dlqr.GaussianStart{Covariance: p.Q} },
		"long run":            func(p *dlqr.Problem) { p.Gamma = 1 },
		"continuous":          func(p *dlqr.Problem) { flow(p, 0.5); p.Start = dlqr.GaussianStart{Covariance: p.Q} },
		"continuous long run": func(p *dlqr.Problem) { flow(p, 0) },
	}
	feedbacks := map[string]dlqr.Feedback{"state": nil, "output": dlqr.OutputFeedback{C: sensors}, "filter": dlqr.KalmanFilter{C: sensors, V: mat.Identity(2)}}
	for clock, setClock := range clocks {
		for law, noise := range noises {
			for seen, feedback := range feedbacks {
				if noise != nil && (strings.HasPrefix(clock, "continuous") || seen == "output") {
					continue
				}
				p, k := plant()
				p.Noise, p.Feedback = noise, feedback
				setClock(p)
				if l, ok := confirm(t, clock+", "+law+", "+seen, p, k); !ok || !l.Stable {
					t.Errorf("%s, %s, %s: not proved", clock, law, seen)
				}
			}
		}
	}
}

func TestUnusualLoopsAreProved(t *testing.T) {
	for name, change := range map[string]func(p *dlqr.Problem, k *mat.Dense){
		"a worst start": func(p *dlqr.Problem, _ *mat.Dense) { p.Start = dlqr.WorstStart{Vertices: square(0, 1, 5, 5)} },
		"no noise":      func(p *dlqr.Problem, _ *mat.Dense) { p.Sigma.Zero() },
		"noise that costs nothing": func(p *dlqr.Problem, k *mat.Dense) {
			p.A, p.Q, p.N, p.Sigma = square(0.3, 0.1, 0.1, 0.3), square(1, -1, -1, 1), nil, square(1, 1, 1, 1)
			k.Zero()
		},
		"units 40 decades apart": func(p *dlqr.Problem, k *mat.Dense) {
			q, gain, _ := oracle.InCoordinates(p, k, mat.Diagonal(1e-20, 1e20), mat.Diagonal(1e20, 1e-20))
			*p, *k = *q, *gain
		},
		"a pole one unit inside the edge": func(p *dlqr.Problem, k *mat.Dense) {
			p.A, p.Gamma = square(1-0x1p-53, 1, 0, 0.5), 1
			k.Zero()
		},
	} {
		p, k := plant()
		change(p, k)
		if l, ok := confirm(t, name, p, k); !ok || !l.Stable {
			t.Errorf("%s: not proved", name)
		}
	}
}

func TestTheVerdictOnThePoles(t *testing.T) {
	for _, c := range []struct {
		pole, radius, limit float64
		stable              bool
	}{{0.5, 0, 1, true}, {0.5, 0.6, 0.6, true}, {0.5, 0.5, 1, false}, {1, 0, math.NaN(), false}, {1, 1.1, 1.1, false}, {0.5, 1.1, 1, true}} {
		p, k := plant()
		p.A = square(c.pole, 1, 0, 0.25)
		k.Zero()
		proved, err := Prove(p, k, dlqr.Objective{Radius: c.radius}, 0)
		if err != nil {
			t.Fatal(err)
		}
		if l := proved.Loops[0]; l.Stable != c.stable || decimal(l.Limit) != decimal(c.limit) || !(l.Mean[0] > 0) {
			t.Errorf("%+v: %+v", c, l)
		}
	}
}

func TestWhatCannotBeProvedIsAnError(t *testing.T) {
	p, k := plant()
	p.A, p.Gamma = square(0, 1, -1, 0), 1
	k.Zero()
	if _, err := Prove(p, k, dlqr.Objective{}, 0); !errors.Is(err, errNotFinite) {
		t.Errorf("a rotation: %v", err)
	}
	const n = MaxStates/2 + 1
	one := mat.Identity(n)
	p = &dlqr.Problem{A: mat.New(n, n), B: one, Q: one, R: one, Sigma: one, Gamma: 1, Feedback: dlqr.KalmanFilter{C: one, V: one}}
	if _, err := Prove(p, one, dlqr.Objective{}, 0); !errors.Is(err, ErrTooLarge) {
		t.Errorf("%d states and a filter: %v", n, err)
	}
}

func TestStableMultipliesItsStagesExactly(t *testing.T) {
	above, below := mat.Diagonal(1+0x1p-30), mat.Diagonal(1-0x1p-30)
	if err := Stable(above, below); err != nil { // in float64 the product is 1
		t.Error(err)
	}
	spread, gather := mat.Wrap(2, 1, []float64{1, 1}), mat.Wrap(1, 2, []float64{0.5, 0.5})
	if err := Stable(spread, gather); !errors.Is(err, errNotStable) {
		t.Errorf("a pole at 1: %v", err)
	}
}

func sound(t testing.TB) []byte {
	p, k := plant()
	p.Noise = dlqr.Biased{Noise: dlqr.Uniform{}, Mean: []float64{0.3, -1}}
	proved, err := Prove(p, k, dlqr.Objective{}, 0)
	if err != nil {
		t.Fatal(err)
	}
	return proved.File
}

func TestTheCheckerRejectsWhatIsNotAProof(t *testing.T) {
	moved := func(text *string, share float64) {
		*text = numeralOf(product(number(*text), sum(whole(1), new(big.Rat).SetFloat64(share))))
	}
	onlyPoles := func(l *loop, a, s [][]string) {
		l.Mean, l.Variance, l.Given["A"], l.Given["K"], l.Witnesses["S"] = nil, nil, a, [][]string{{"0", "0"}, {"0", "0"}}, s
	}
	file := sound(t)
	for name, c := range map[string]struct {
		spoil func(l *loop)
		want  string
	}{
		"the mean's low bound":      {func(l *loop) { moved(&l.Mean[0], 1e-12) }, "do not follow"},
		"the mean's high bound":     {func(l *loop) { moved(&l.Mean[1], -1e-12) }, "do not follow"},
		"the variance's low bound":  {func(l *loop) { moved(&l.Variance[0], 1e-12) }, "do not follow"},
		"the variance's high bound": {func(l *loop) { moved(&l.Variance[1], -1e-12) }, "do not follow"},
		"a gain changed slightly":   {func(l *loop) { moved(&l.Given["K"][0][0], 1e-12) }, "do not follow"},
		"another gain":              {func(l *loop) { l.Given["K"][0][0] = "1" }, "does not fit"},
		"a wrong P":                 {func(l *loop) { moved(&l.Witnesses["P"][0][1], 1e-12) }, "do not follow"},
		"a wrong Z":                 {func(l *loop) { moved(&l.Witnesses["Z"][0][1], 1e-12) }, "do not follow"},
		"a wrong h":                 {func(l *loop) { moved(&l.Witnesses["h"][0][0], 1e-12) }, "do not follow"},
		"a wrong a":                 {func(l *loop) { moved(&l.Witnesses["a"][0][0], 1e-12) }, "do not follow"},
		"a tighter radius":          {func(l *loop) { l.Limit = "0.1" }, "does not fit"},
		// This witness solves its equation exactly, for a pole at 2.
		"an indefinite witness": {func(l *loop) { onlyPoles(l, [][]string{{"0", "0"}, {"0", "2"}}, [][]string{{"2", "0"}, {"0", "-2/3"}}) }, "not positive definite"},
		"a pole on the edge": {func(l *loop) {
			onlyPoles(l, [][]string{{"0", "0"}, {"0", "1"}}, [][]string{{"2", "0"}, {"0", "1e300"}})
		}, "does not fit"},
		"no claim": {func(l *loop) { l.Limit, l.Mean, l.Variance = "", nil, nil }, "claims nothing"},
		"a start in the long run": {func(l *loop) {
			l.Given["discount"], l.Witnesses["X"] = [][]string{{"1"}}, l.Witnesses["S"]
		}, "has a start"},
		"a missing witness": {func(l *loop) { delete(l.Witnesses, "Z") }, "Z is missing"},
		"a ragged matrix":   {func(l *loop) { l.Given["A"][1] = nil }, "differ in length"},
		"a wrong shape":     {func(l *loop) { l.Given["B"] = l.Given["B"][:1] }, "shapes"},
		"a huge exponent":   {func(l *loop) { l.Given["A"][0][0] = "1e999999999" }, "too many digits"},
		"too many states":   {func(l *loop) { l.Given["A"] = identity(maxSize + 1).text() }, "over 72"},
	} {
		var d document
		if err := json.Unmarshal(file, &d); err != nil {
			t.Fatal(err)
		}
		c.spoil(&d.Loops[0])
		var printed bytes.Buffer
		if err := check(&printed, bytes.NewReader(d.text())); err == nil || !strings.Contains(err.Error(), c.want) || printed.Len() > 0 {
			t.Errorf("%s: error %v, and it printed %q", name, err, &printed)
		}
	}
	for want, text := range map[string]io.Reader{
		"malformed": bytes.NewReader(file[:len(file)/2]), "format": strings.NewReader("{}"), "bytes long": bytes.NewReader(make([]byte, maxBytes+1)),
		`"mean" is repeated`: bytes.NewReader(bytes.Replace(file, []byte(`"mean"`), []byte(`"Mean": ["0", "0"], "mean"`), 1)),
		`"K" is repeated`:    bytes.NewReader(bytes.Replace(file, []byte(`"K"`), []byte(`"K": [["0"]], "K"`), 1)),
	} {
		if err := check(io.Discard, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one with %q", err, want)
		}
	}
}

// The checker must not crash, and must pass no bounds that exclude the truth of a loop that it has seen.
func FuzzChecker(f *testing.F) {
	file := sound(f)
	var truth document
	if err := json.Unmarshal(file, &truth); err != nil {
		f.Fatal(err)
	}
	f.Add(file)
	f.Add([]byte(`{"format": "mvlqr proof 1", "loops": [{"continuous": true, "limit": "0.5",
		"given": {"A": [["0"]], "B": [["1"]], "K": [["-1"]], "C": [["1"]]}, "witnesses": {"S": [["2"]]}}]}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		var d document
		if check(io.Discard, bytes.NewReader(text)) != nil || json.Unmarshal(text, &d) != nil {
			return
		}
		got, want := d.Loops[0], truth.Loops[0]
		given, _ := json.Marshal(got.Given)
		if same, _ := json.Marshal(want.Given); !bytes.Equal(given, same) || got.Continuous || got.Mean == nil {
			return
		}
		for _, pair := range [][2][]string{{got.Mean, want.Mean}, {got.Variance, want.Variance}} {
			if number(pair[0][0]).Cmp(number(pair[1][1])) > 0 || number(pair[0][1]).Cmp(number(pair[1][0])) < 0 {
				t.Errorf("it passed %v, and the truth is in %v", pair[0], pair[1])
			}
		}
	})
}

// These are the loops of package fuzz's TestAccuracyDoesNotHangOnCoordinates.
func TestSlowAwkwardLoopsAreProved(t *testing.T) {
	each, r := 2, fuzz.Rand(20)
	if os.Getenv("MVLQR_SLOW") != "" {
		each = 60
	}
	loops, proved, stable := 0, 0, 0
	for _, family := range fuzz.HardCoordinates() {
		for range each {
			p, k := family.Generate(r)
			loops++
			if l, ok := confirm(t, family.Name, p, k); ok {
				if proved++; l.Stable {
					stable++
				}
			}
		}
	}
	if t.Logf("of %d loops, %d have bounds and %d are stable", loops, proved, stable); 100*proved < 99*loops {
		t.Fail()
	}
}

func TestPublishedPlantsAreProved(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(os.Getenv("MVLQR_CORPUS"), "plants", "*.json"))
	if len(paths) == 0 || os.Getenv("MVLQR_SLOW") == "" {
		t.Skip("it needs MVLQR_CORPUS and MVLQR_SLOW")
	}
	for _, path := range paths {
		if filepath.Base(path) == "WANT.json" {
			continue
		}
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		file, err := problemfile.Read(bytes.NewReader(text))
		if err != nil {
			t.Fatal(err)
		}
		if file.A.Rows > 30 {
			continue
		}
		p, err := file.Problem()
		if err != nil {
			t.Fatal(err)
		}
		k, _, err := dlqr.LQR(p)
		if err != nil {
			t.Fatal(err)
		}
		start := time.Now()
		l, ok := confirm(t, path, p, k)
		t.Logf("%s: %d states, stable %t, %v", filepath.Base(path), p.A.Rows, l.Stable, time.Since(start))
		if figures, _ := dlqr.Evaluate(p, k, dlqr.Objective{}); !ok || l.Stable != (figures.SpectralRadius < 1) {
			t.Errorf("%s: bounds %t, stable %t, at a spectral radius of %v", path, ok, l.Stable, figures.SpectralRadius)
		}
	}
}

func BenchmarkProve(b *testing.B) {
	for _, n := range []int{4, 12, 30, MaxStates} {
		r := fuzz.Rand(1)
		a, one := mat.New(n, n), mat.Identity(n)
		for i := range a.Data {
			a.Data[i] = r.NormFloat64() / math.Sqrt(float64(n))
		}
		inputs := one.View(0, 0, n, (n+2)/3)
		p := &dlqr.Problem{A: a, B: &inputs, Q: one, R: mat.Identity(inputs.Cols), Sigma: one, X0: a.Row(0), Gamma: 0.99}
		k, _, err := dlqr.LQR(p)
		b.Run(decimal(float64(n)), func(b *testing.B) {
			for err == nil && b.Loop() {
				_, err = Prove(p, k, dlqr.Objective{}, 0)
			}
			if err != nil {
				b.Fatal(err)
			}
		})
	}
}
