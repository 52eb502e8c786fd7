package export_test

import (
	"bytes"
	"errors"
	"fmt"
	"go/format"
	"math"
	"regexp"
	"strings"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/export"
)

const steps = 40

// A run is a controller, with what it measured and did in a simulation.
type run struct {
	export.Controller
	name string
	y, u *mat.Dense
}

// simulatedRuns returns one of each kind of feedback, in both precisions.
func simulatedRuns(t *testing.T) (runs []run) {
	t.Helper()
	r := fuzz.Rand(1)
	c, a := fuzz.Gaussian(r, 3, 4), fuzz.Orthogonal(r, 4)
	a.Scale(0.9)
	plant := dlqr.Problem{
		A: a, B: fuzz.Gaussian(r, 4, 2), Q: mat.Identity(4), R: mat.Identity(2), Gamma: 0.9,
		Sigma: fuzz.Semidefinite(r, 4, 2), X0: []float64{1, -2, 0.3, 0},
	}
	lqr, _, err := dlqr.LQR(&plant)
	must(t, err)
	filtered, output, sparse := plant, plant, plant
	filtered.Feedback, output.Feedback = dlqr.KalmanFilter{C: c, V: fuzz.Semidefinite(r, 3, 4)}, dlqr.OutputFeedback{C: c}
	sparse.Feedback = dlqr.Sparse{Feedback: sparse.Feedback, Pattern: mat.Wrap(2, 4, []float64{1, 0, 1, 0, 0, 1, 0, 0})}
	for _, loop := range []run{
		{name: "filtered", Controller: export.Controller{Plant: &filtered, K: lqr}},
		{name: "output", Controller: export.Controller{Plant: &output, K: mat.Wrap(2, 3, []float64{0.01, -0.02, 0.003, 0, 0.01, -0.004})}},
		{name: "sparse", Controller: export.Controller{Plant: &sparse, K: mat.Wrap(2, 4, []float64{0.01, 0, -0.03, 0, 0, 0.02, 0, 0})}},
	} {
		simulator, err := dlqr.NewSimulator(loop.Plant)
		must(t, err)
		must(t, simulator.SetGain(loop.K))
		loop.u, loop.y = mat.New(steps, 2), mat.New(steps, 3)
		if c, _ := loop.Plant.Sensors(); c == nil {
			loop.y = mat.New(steps, 4)
			must(t, simulator.Trajectory(loop.y, nil, loop.u, r))
		} else {
			must(t, simulator.Trajectory(nil, loop.y, loop.u, r))
		}
		single := loop
		single.name, single.Float32 = loop.name+"32", true
		runs = append(runs, loop, single)
	}
	return runs
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// measurements returns y as an initialiser that serves both languages.
func (r run) measurements() string {
	return strings.NewReplacer("[", "{", "]", "}", " ", ", ").Replace(fmt.Sprint(r.y.ToRows()))
}

func (r run) hasFilter() bool {
	_, v := r.Plant.Sensors()
	return v != nil
}

// checkInputs compares the inputs that a driver printed, run after run, with the simulator's.
func checkInputs(t *testing.T, runs []run, output []byte) {
	t.Helper()
	printed := bytes.NewReader(output)
	for _, r := range runs {
		miss, limit := 0.0, 1e-12
		if r.Float32 {
			limit = 1e-5
		}
		for _, want := range r.u.Data {
			var got float64
			_, err := fmt.Fscan(printed, &got)
			must(t, err)
			miss = max(miss, math.Abs(got-want)/r.u.NormMax())
		}
		if t.Logf("%s: the inputs differ by %.2g", r.name, miss); !(miss <= limit) {
			t.Fail()
		}
	}
}

// The driver is C++, and sees only the headers.
func TestCGivesTheSimulatorsInputs(t *testing.T) {
	runs, files := simulatedRuns(t), map[string]string{}
	var includes, body, sources, objects string
	for _, r := range runs {
		source, err := r.C(r.name)
		must(t, err)
		header, err := r.Header(r.name)
		must(t, err)
		files[r.name+".c"], files[r.name+".h"] = string(source), string(header)
		number, setUp, step := "double", "", "NAME_control(u, y[t])"
		if r.Float32 {
			number = "float"
		}
		if r.hasFilter() {
			setUp, step = "struct NAME_state state; NAME_init(&state);", "NAME_step(&state, u, y[t])"
		}
		includes += strings.Repeat(fmt.Sprintf("#include %q\n", r.name+".h"), 2)
		body += strings.ReplaceAll(fmt.Sprintf(
			"{ %s u[2], y[%d][%d] = %s; %s\nfor (int t = 0; t < %[2]d; t++) { %[6]s; printf(\"%%.17g %%.17g \", u[0], u[1]); } }\n",
			number, steps, r.y.Cols, r.measurements(), setUp, step), "NAME", r.name)
		sources, objects = sources+" "+r.name+".c", objects+" "+r.name+".o"
	}
	files["main.cpp"] = "#include <stdio.h>\n" + includes + "int main() {\n" + body + "}\n"
	const strict = " -pedantic -Wall -Wextra -Werror "
	checkInputs(t, runs, build(t, files,
		strings.Fields("g++ -c"+strict+"main.cpp"),
		strings.Fields("gcc -std=c99 -Wmissing-prototypes -Wconversion -Wdouble-promotion -Wshadow -c"+strict+sources),
		strings.Fields("gcc -o driver main.o"+objects),
		[]string{"./driver"}))
}

func TestGoGivesTheSimulatorsInputsWithoutAllocating(t *testing.T) {
	runs, files := simulatedRuns(t), map[string]string{"go.mod": "module driver\n"}
	var imports, body string
	for _, r := range runs {
		source, err := r.Go(r.name)
		must(t, err)
		if formatted, err := format.Source(source); err != nil || !bytes.Equal(formatted, source) {
			t.Errorf("gofmt would change the file (error %v):\n%s", err, source)
		}
		files[r.name+"/controller.go"] = string(source)
		number, setUp, step := "float64", "", "NAME.Control"
		if r.Float32 {
			number = "float32"
		}
		if r.hasFilter() {
			setUp, step = "var state NAME.State; state.Init()", "state.Step"
		}
		imports += fmt.Sprintf("import %q\n", "driver/"+r.name)
		body += strings.ReplaceAll(fmt.Sprintf(
			"{ %s\nys := [][%d]%s%s\nvar us [%d][2]%[3]s\nbefore := mallocs()\nfor t, y := range ys { us[t] = %[6]s(y) }\n"+
				"if mallocs() != before { panic(`NAME allocates`) }\nfor _, u := range us { println(text(float64(u[0])), text(float64(u[1]))) } }\n",
			setUp, r.y.Cols, number, r.measurements(), steps, step), "NAME", r.name)
	}
	files["main.go"] = "package main\nimport \"runtime\"\nimport \"strconv\"\n" + imports + "func main() {\nruntime.GOMAXPROCS(1)\n" + body + `}
func text(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
var stats runtime.MemStats
func mallocs() uint64 { runtime.ReadMemStats(&stats); return stats.Mallocs }
`
	checkInputs(t, runs, build(t, files, strings.Fields("go run .")))
}

func TestFloat32HasNoDouble(t *testing.T) {
	wide := regexp.MustCompile(`double|float64`)
	for _, r := range simulatedRuns(t) {
		for _, write := range []func(string) ([]byte, error){r.C, r.Header, r.Go} {
			source, err := write(r.name)
			if must(t, err); wide.Match(source) == r.Float32 {
				t.Errorf("%s is in the wrong precision:\n%s", r.name, source)
			}
		}
	}
}

func TestRoundingThatLosesTheLoopIsRefused(t *testing.T) {
	one := mat.Identity(1)
	// The filter's pole is 1e-9 inside the circle, and its A rounds to 1.
	faint := dlqr.KalmanFilter{C: one, V: mat.Diagonal(1e30)}
	for name, c := range map[string]export.Controller{
		"a gain that rounds to −1": {K: mat.Diagonal(-1 - 1e-9), Plant: &dlqr.Problem{A: mat.Diagonal(2), B: one}},
		"a gain that overflows":    {K: mat.Diagonal(-1e40), Plant: &dlqr.Problem{A: one, B: mat.Diagonal(1e-40)}},
		"a gain that underflows":   {K: mat.Diagonal(-1e-50), Plant: &dlqr.Problem{A: mat.Diagonal(0.5), B: mat.Diagonal(1e49)}},
		"a filter that rounds up":  {K: mat.New(1, 1), Plant: &dlqr.Problem{A: mat.Diagonal(1 - 1e-9), B: one, Sigma: one, Feedback: faint}},
	} {
		if source, err := c.C("loop"); err != nil || bytes.Contains(source, []byte("WARNING")) {
			t.Errorf("%s, in float64: error %v, or a warning", name, err)
		}
		c.Float32 = true
		if _, err := c.C("loop"); !errors.Is(err, export.ErrRounding) {
			t.Errorf("%s: error %v", name, err)
		}
	}
}

// A set point is a constant state, whose pole stays at 1 in either precision.
func TestAConstantStateIsExportedWithNoWarning(t *testing.T) {
	plant := &dlqr.Problem{A: mat.Diagonal(0.9, 1), B: mat.Wrap(2, 1, []float64{1, 0})}
	source, err := export.Controller{K: mat.Wrap(1, 2, []float64{-0.3, 0.4}), Plant: plant, Float32: true}.C("loop")
	if must(t, err); bytes.Contains(source, []byte("WARNING")) || !bytes.Contains(source, []byte("but for the states that no input drives")) {
		t.Errorf("a warning, or no proof, in\n%s", source)
	}
}

func TestAPlantThatCannotBeRunIsRefused(t *testing.T) {
	one := mat.Identity(1)
	for words, c := range map[string]export.Controller{
		"needs a dt": {K: one, Plant: &dlqr.Problem{A: one, B: one, Time: dlqr.Continuous{}}},
		"its Plant":  {K: one, Float32: true},
		"K":          {K: mat.Identity(2), Plant: &dlqr.Problem{A: one, B: one}},
		"pattern":    {K: one, Plant: &dlqr.Problem{A: one, B: one, Feedback: dlqr.Sparse{Pattern: mat.New(1, 1)}}},
		"x0":         {K: one, Plant: &dlqr.Problem{A: one, B: one, Sigma: one, Feedback: dlqr.KalmanFilter{C: one, V: one}, X0: []float64{1, 2}}},
	} {
		if _, err := c.Go("loop"); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("error %v, want one with %q", err, words)
		}
	}
}
