package problemfile_test

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/problemfile"
)

// plant returns a file of a two-state plant and its weights, with more members.
func plant(members string) string {
	return `{"A": [[-1, 1], [0, -2]], "B": [0, 1], "Q": 1, "R": 1, ` + members + "}"
}

const (
	sampled   = `"time": "continuous", "dt": 0.1, `
	unsampled = `"time": "continuous", `
	longRun   = `"gamma": 1, "W": 1, `
)

// firstFault returns the error of the first step that a command takes with a file.
func firstFault(text string) error {
	f, err := problemfile.Read(strings.NewReader(text))
	if err != nil {
		return err
	}
	_, objectiveErr := f.Objective()
	_, err = f.Problem()
	return cmp.Or(objectiveErr, err)
}

func TestTimesBecomeFactorsOrRates(t *testing.T) {
	const times = `"discount_time": 4, "decay": 0.5`
	for clock, want := range map[string][4]float64{ // gamma, beta, radius, decay
		"":        {math.Exp(-0.25), 0, math.Exp(-0.5), 0},
		sampled:   {math.Exp(-0.025), 0, math.Exp(-0.05), 0},
		unsampled: {1, 0.25, 1, 0.5},
	} {
		f := mustRead(t, plant(clock+times))
		p := mustRegulator(t, f)
		o, err := f.Objective()
		beta, continuous := p.DiscountRate()
		if !continuous {
			beta = 0
		}
		if got := [4]float64{p.Gamma, beta, o.Radius, o.Decay}; err != nil || got != want || continuous != (clock == unsampled) {
			t.Errorf("%s: got %v and error %v, want %v", clock, got, err, want)
		}
	}
}

// Over dt, dx = −a x dt + g dz with an intensity w gathers the variance g²w(1 − exp(−2a·dt))/2a.
func TestIntensityIsSampledWithThePlant(t *testing.T) {
	for members, intensity := range map[string]float64{`"G": 3, "W": 5`: 45, `"G": [3, 4]`: 25, `"W": 5`: 5} {
		p := mustProblem(t, mustRead(t, `{"A": -2, "B": 1, "Q": 1, "R": 1, "x0": 0, "gamma": 0.9, `+sampled+members+"}"))
		if want := intensity * -math.Expm1(-0.4) / 4; math.Abs(p.Sigma.At(0, 0)/want-1) > 1e-14 || p.G != nil || p.W != nil {
			t.Errorf("%s: Sigma %v, want %v", members, p.Sigma.Data, want)
		}
	}
}

func TestSensorsAndNoiseInputsTakeTheShortForms(t *testing.T) {
	for short, full := range map[string]string{
		`"G": [1, 2], "W": 3`:                             `"G": [[1], [2]], "W": [[3]]`,
		`"G": "[1 0; 2 1]", "W": [3, 4]`:                  `"G": [[1, 0], [2, 1]], "W": [[3, 0], [0, 4]]`,
		`"C": [1, 0], "V": 2`:                             `"C": [[1, 0]], "V": [[2]]`,
		`"C": [1, 0], "Feedback": "Output", "K": -1`:      `"C": [[1, 0]], "feedback": "output", "K": [[-1]]`,
		`"pattern": [true, False]`:                        `"pattern": [[1, 0]]`,
		`"C": [1, 2, 3], "feedback": "state"`:             `"feedback": "state"`,
		`"\u0064\u0069\u0073\u0063\u006f\u0075nt_time":1`: `"DISCOUNT_TIME": 1`,
	} {
		if got, want := mustRead(t, plant(short)), mustRead(t, plant(full)); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, want %+v", short, got, want)
		}
	}
}

func TestRegulatorHasWhatTheFilterNeeds(t *testing.T) {
	c := mat.FromRows([][]float64{{1, 0}})
	p := mustRegulator(t, mustRead(t, plant(`"C": [1, 0], "V": 2, "G": [0, 1], "W": 3, "x0": [1, 2]`)))
	if !reflect.DeepEqual(p.Feedback, dlqr.KalmanFilter{C: c, V: mat.Diagonal(2)}) || p.G.At(1, 0) != 1 || p.W.At(0, 0) != 3 || len(p.X0) != 2 {
		t.Errorf("with a filter: %+v", p)
	}
	p = mustRegulator(t, mustRead(t, plant(`"C": [1, 0], "feedback": "output", "pattern": 1, "Sigma": -1`)))
	if !reflect.DeepEqual(p.Feedback, dlqr.Sparse{Feedback: dlqr.OutputFeedback{C: c}, Pattern: p.Pattern()}) || p.Pattern() == nil || p.Sigma != nil {
		t.Errorf("with output feedback: %+v", p)
	}
	_, err := mustRead(t, plant(`"C": [1, 0], "V": 2`)).Regulator()
	wantError(t, "a filter with no noise", err, "Sigma is missing")
}

func TestKeysThatDoNotGoTogetherAreNamed(t *testing.T) {
	for members, phrases := range map[string][]string{
		`"gamma": 0.9, "discount_time": 2`: {"gamma and discount_time"},
		`"radius": 0.9, "decay": 2`:        {"radius and decay"},
		`"Sigma": 1, "W": 1`:               {"by Sigma and by W"},
		`"Sigma": 1, "G": [0, 1], "W": 1`:  {"by Sigma and by G and W"},
		`"samples": [1, 2], "G": [0, 1]`:   {"by samples and by G"},

		unsampled + `"Sigma": 1`:                   {"Sigma", "dt", "W"},
		unsampled + `"gamma": 0.9`:                 {"gamma", "dt", "discount_time"},
		unsampled + `"radius": 0.9`:                {"radius", "dt", "decay"},
		unsampled + `"samples": [1, 2]`:            {"samples", "dt", "W"},
		unsampled + longRun + `"noise": "laplace"`: {"laplace", "dt", "Sigma"},
		unsampled + `"noise_mean": [1, 2]`:         {"noise_mean", "dt"},
		unsampled + `"x0": [1, 2]`:                 {"the keys W and discount_time are missing", "gamma 1"},
		sampled + longRun + `"noise": "uniform"`:   {"uniform", "intensity", "Sigma"},

		`"C": [1, 0]`:                       {"V", `"feedback": "output"`},
		`"C": [[0], [1]]`:                   {"V", "feedback", "G", "Sigma"},
		`"V": 1`:                            {"needs C"},
		`"feedback": "output"`:              {"needs C"},
		`"feedback": "kalman", "C": [1, 0]`: {"needs V"},
		`"feedback": "output", "C": [1, 0], "V": 1`: {"not supported"},
		`"feedback": "observer"`:                    {"choose state, output or kalman"},

		`"C": [1, 0], "feedback": "output", "K": [1, 2]`: {"must be 1×1 (inputs × sensors)"},
		`"C": [1, 0], "V": [1, 2]`:                       {"V is a flat list of 2 numbers, but must be 1×1"},
		`"G": [1, 0], "W": [1, 2]`:                       {"each column of G"},
		`"G": "[0,5; 0,2]"`:                              {"G may be one column with decimal commas"},
		`"pattern": [1, 2]`:                              {"pattern has 2 in row 1, column 2"},
		longRun + `"pattern": [1, 0], "K": [1, 2]`:       {"K breaks the pattern", "column 2"},

		`"discount_time": 0`:                            {"must be positive"},
		`"discount_time": 1e-4`:                         {"far below one step"},
		`"discount_time": 1e20`:                         {"gamma 1"},
		`"decay": 1e4`:                                  {"too fast"},
		`"gamma": 1, "decay": -0.1`:                     {"needs a discount"},
		`"gamma": 1, "radius": 1.01`:                    {"needs a discount"},
		`"gamma": 0.25, "radius": 2`:                    {"below 1/√gamma = 2"},
		unsampled + `"discount_time": 1, "decay": -0.5`: {"must be above -0.5"},
	} {
		for _, phrase := range phrases {
			wantError(t, members, firstFault(plant(members)), phrase)
		}
	}
}

func TestOverrideReplacesWhicheverKeyTheFileHas(t *testing.T) {
	half := 0.5
	f := mustRead(t, plant(`"discount_time": 2, "decay": 3, "G": [0, 1], "W": 2, "x0": [1, 0]`))
	if err := f.Override(problemfile.Overrides{Gamma: &half, Radius: &half, Samples: mat.Identity(2)}); err != nil {
		t.Fatal(err)
	}
	p := mustProblem(t, f)
	if o, err := f.Objective(); err != nil || o.Radius != half || p.Gamma != half || p.G != nil || p.W != nil || len(f.Warnings()) != 1 {
		t.Errorf("objective %v, error %v, problem %+v, warnings %q", o, err, p, f.Warnings())
	}
	if err := f.Override(problemfile.Overrides{DiscountTime: &half, Decay: &half}); err != nil {
		t.Fatal(err)
	}
	if o, err := f.Objective(); err != nil || o.Radius != math.Exp(-0.5) || mustProblem(t, f).Gamma != math.Exp(-2) {
		t.Errorf("objective %v, error %v, file %+v", o, err, f)
	}
	wantError(t, "two flags", f.Override(problemfile.Overrides{Gamma: &half, DiscountTime: &half}), "gamma and discount_time")
	wantError(t, "two flags", f.Override(problemfile.Overrides{Radius: &half, Decay: &half}), "radius and decay")
}

func TestOnlyALikelyKeyIsSuggested(t *testing.T) {
	for name, want := range map[string]string{
		"beta": "gamma", "gama": "gamma", "Sgima": "Sigma", "x_0": "x0", "discountTime": "discount_time", "Ts": "dt",
		"patern": "pattern", "x0_covarience": "x0_covariance", "notes": "note", "sample_time": "dt",
		"E": "", "F": "", "T": "", "D": "", "x": "", "dead_time": "delay", "S": "", "horizon": "", "mass": "", "rate": "", "radians": "", "x0_std": "",
		"nu": "", "names": "", "u_max": "", "discount_rate": "", "alfa": "alpha", "noise_type": "noise",
		"g": "", "w": "", "c": "", "v": "", "Ad": "", // the file has its A
	} {
		err := firstFault(plant(fmt.Sprintf("%q: 1", name)))
		wantError(t, name, err, "unknown key")
		if _, got, _ := strings.Cut(fmt.Sprint(err), "did you mean "); strings.Trim(got, `"?`) != want {
			t.Errorf("%s: %v, want the suggestion %q", name, err, want)
		}
	}
}

func TestWarningsSuitTheUse(t *testing.T) {
	const rounded = "[[1, 1.001], [1.001, 1]]"
	text := `{"A": [[0, 1], [0, 0]], "B": [0, 1], "R": -1, ` + sampled + `"Q": ` + rounded + `, "Sigma": 1, "x0_covariance": ` + rounded
	for members, want := range map[string][4]string{
		"}":                      {"", "Q", "Q R", "Q x0_covariance R Sigma"},
		`, "C": [1, 0], "V": 1}`: {"", "Q", "Q R Sigma", "Q x0_covariance R Sigma"},
	} {
		for use := range problemfile.ForProblem + 1 {
			var subjects []string
			for _, warning := range mustRead(t, text+members).WarningsFor(use) {
				subjects = append(subjects, strings.Fields(warning)[0])
			}
			if got := strings.Join(subjects, " "); got != want[use] {
				t.Errorf("%s, use %d: warnings about %q, want %q", members, use, got, want[use])
			}
		}
	}
}
