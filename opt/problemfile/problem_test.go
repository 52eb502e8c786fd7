package problemfile_test

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/problemfile"
)

func TestNoiseAndStart(t *testing.T) {
	samples, err := dlqr.NewRecording(mat.FromRows([][]float64{{1, 2}, {3, 5}}))
	if err != nil {
		t.Fatal(err)
	}
	for members, want := range map[string]struct {
		noise dlqr.Noise
		start dlqr.Start
	}{
		`"note": ""`:                               {dlqr.Gaussian{}, nil},
		`"noise": "Uniform"`:                       {dlqr.Uniform{}, nil},
		`"noise": "student_t", "dof": 8`:           {dlqr.StudentT{DOF: 8}, nil},
		`"samples": [[1, 2], [3, 5]]`:              {samples, nil},
		`"noise": "laplace", "noise_mean": [1, 2]`: {dlqr.Biased{Noise: dlqr.Laplace{}, Mean: []float64{1, 2}}, nil},
		`"x0_covariance": 2`:                       {dlqr.Gaussian{}, dlqr.GaussianStart{Covariance: mat.Diagonal(2, 2)}},
		`"x0_set": "[1 0; 0 3]"`:                   {dlqr.Gaussian{}, dlqr.WorstStart{Vertices: mat.Diagonal(1, 3)}},
	} {
		p := mustProblem(t, mustRead(t, adding(members)))
		if !reflect.DeepEqual(p.Noise, want.noise) || !reflect.DeepEqual(p.Start, want.start) {
			t.Errorf("%s: noise %#v and start %#v", members, p.Noise, p.Start)
		}
	}
}

func TestBadProblemNamesTheKey(t *testing.T) {
	for text, phrase := range map[string]string{
		`{"A": 1, "R": 1, "gamma": 0.5}`:                "the keys B, Q, Sigma and x0 are missing",
		edit("0.8", "1.1"):                              "gamma",
		edit("[[10, 0]", "[[10, 1]"):                    "Q is not symmetric",
		edit("0.03", "-0.03"):                           "Sigma is not positive semidefinite",
		adding(`"noise": "student-t"`):                  "needs dof",
		adding(`"noise": "student-t", "dof": 4`):        "dof",
		adding(`"dof": 8`):                              "dof is only for",
		adding(`"noise": "samples"`):                    "needs the key samples",
		adding(`"noise": "uniform", "samples": [1, 2]`): "conflicts with samples",
	} {
		_, err := mustRead(t, text).Problem()
		wantError(t, text, err, phrase)
	}
	_, err := mustRead(t, adding(`"x0_set": [1, 2], "x0_covariance": 1`)).Problem()
	if !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("x0_set with x0_covariance: error %v", err)
	}
}

func TestObjective(t *testing.T) {
	for text, want := range map[string]dlqr.Objective{
		steering: {Radius: 1},
		adding(`"alpha": 2, "mu": 3, "radius": 0.5`): {Alpha: 2, Mu: 3, Radius: 0.5},
	} {
		if got, err := mustRead(t, text).Objective(); err != nil || got != want {
			t.Errorf("got %v and error %v, want %v", got, err, want)
		}
	}
	for members, phrase := range map[string]string{`"alpha": -1`: "alpha", `"mu": -1`: "mu", `"radius": 0`: "radius", `"radius": 2`: "radius"} {
		_, err := mustRead(t, adding(members)).Objective()
		wantError(t, members, err, phrase)
	}
}

// Held for dt, ẋ = −2x + 3u gives x ← exp(−2dt)·x + 1.5(1 − exp(−2dt))·u.
func TestContinuousTimeIsSampled(t *testing.T) {
	f := mustRead(t, `{"A": -2, "B": 3, "Q": 1, "R": 1, "time": "continuous", "dt": 0.5}`)
	p, err := f.Regulator()
	if err != nil {
		t.Fatal(err)
	}
	a, err := f.Dynamics()
	if err != nil {
		t.Fatal(err)
	}
	decay := math.Exp(-1)
	if off := max(math.Abs(p.A.At(0, 0)-decay), math.Abs(a.At(0, 0)-decay), math.Abs(p.B.At(0, 0)-1.5*(1-decay))); off > 1e-14 || p.Gamma != 1 {
		t.Errorf("A = %v and %v, B = %v, gamma = %v", p.A.Data, a.Data, p.B.Data, p.Gamma)
	}
}

func TestOverrideRemovesWhatBelongedToTheOldNoise(t *testing.T) {
	f, gamma := mustRead(t, adding(`"noise": "student-t", "dof": 8`)), 0.5
	if err := f.Override(problemfile.Overrides{Gamma: &gamma, Samples: mat.Identity(2)}); err != nil {
		t.Fatal(err)
	}
	if _, recorded := mustProblem(t, f).Noise.(*dlqr.Recording); !recorded || len(f.Warnings()) != 1 {
		t.Errorf("recorded: %v, with warnings %q", recorded, f.Warnings())
	}
	if err := f.Override(problemfile.Overrides{Noise: "uniform"}); err != nil {
		t.Fatal(err)
	}
	if p := mustProblem(t, f); p.Noise != (dlqr.Uniform{}) || p.Gamma != gamma || len(f.Warnings()) != 0 {
		t.Errorf("noise %#v, gamma %v, warnings %q", p.Noise, p.Gamma, f.Warnings())
	}
	err := f.Override(problemfile.Overrides{Noise: "laplace", Samples: mat.Identity(2)})
	wantError(t, "a law beside samples", err, "conflicts")
}

func TestColumnOfTimesGetsAWarning(t *testing.T) {
	f := problemfile.File{Samples: mat.New(10, 2)}
	for i := range f.Samples.Rows {
		copy(f.Samples.Row(i), []float64{math.Sin(float64(i)), 0.02 * float64(i)})
	}
	if got := f.Warnings(); len(got) != 1 || !strings.HasPrefix(got[0], "Column 2 of the samples rises") {
		t.Errorf("warnings %q", got)
	}
	f.Samples = mat.FromRows([][]float64{{-1, 0}, {0, 0}, {1, 0}})
	if got := f.Warnings(); got != nil {
		t.Errorf("a short list in order has the warnings %q", got)
	}
}
