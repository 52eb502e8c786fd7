package export_test

import (
	"bytes"
	"errors"
	"fmt"
	"go/format"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/export"
	"example.com/mvlqr/opt/problemfile"
)

const steps = 40

// A run is a controller, with what it measured and did.
type run struct {
	export.Controller
	name string
	y, u *mat.Dense

	// For one with past inputs or sums: its set points, if any, and the inputs that were applied.
	r, applied *mat.Dense
}

// simulatedRuns returns one of each kind of feedback, also with a delay and with sums, and some in single precision too.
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
		runs = append(runs, loop)
	}
	for i, p := range []dlqr.Problem{plant, output, filtered} {
		_, cols := p.GainSize()
		p.Time, p.Sigma, p.W, p.NoiseTime = dlqr.Discrete{DT: 0.5}, nil, mat.Identity(4), []float64{0, 2, 0, 0}
		if i == 2 {
			cols = c.Rows
		}
		late, tracking := p, p
		late.Delay, tracking.Track, tracking.Qi = []float64{0, 0.5}, fuzz.Gaussian(r, 2, cols), mat.Identity(2)
		both := tracking
		both.Delay = []float64{1.5, 1}
		for j, p := range []*dlqr.Problem{&late, &tracking, &both} {
			runs = append(runs, steppedRun(t, fmt.Sprintf("general%d%d", i, j), p))
		}
	}
	for _, single := range slices.Concat(runs[:4], runs[len(runs)-1:]) {
		single.name, single.Float32 = single.name+"32", true
		runs = append(runs, single)
	}
	return runs
}

// steppedRun has the library's own controller follow changing set points, with an input halved in every third step.
func steppedRun(t *testing.T, name string, p *dlqr.Problem) run {
	t.Helper()
	r := fuzz.Rand(2)
	rows, cols := p.GainSize()
	k := fuzz.Gaussian(r, rows, cols)
	k.Scale(0.1)
	c, err := p.ControllerFor(k)
	must(t, err)
	loop := run{name: name, Controller: export.Controller{Plant: p, K: k, Names: awkwardNames(c)}}
	loop.y, loop.u, loop.applied = fuzz.Gaussian(r, steps, c.Sensors()), mat.New(steps, rows), mat.New(steps, rows)
	if c.Track != nil {
		loop.r = fuzz.Gaussian(r, steps, c.Track.Rows)
	}
	state := make([]float64, c.StateSize())
	c.Reset(state)
	for i := range steps {
		var setPoints []float64
		if loop.r != nil {
			setPoints = loop.r.Row(i)
		}
		c.Step(state, loop.u.Row(i), loop.y.Row(i), setPoints)
		if i%3 == 0 {
			loop.applied.Set(i, 0, loop.u.At(i, 0)/2)
			loop.applied.Set(i, 1, loop.u.At(i, 1))
			c.Predict(state, loop.applied.Row(i))
		}
	}
	return loop
}

func awkwardNames(c *dlqr.Controller) *problemfile.Names {
	names := func(count int) []string { return slices.Repeat([]string{awkward + `$name ${K}\`}, count) }
	return &problemfile.Names{States: names(4), Inputs: names(2), Sensors: names(3), Tracked: names(2), Columns: names(c.K.Cols)}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// initialiser returns a matrix in a form that serves both languages.
func initialiser(a *mat.Dense) string {
	return strings.NewReplacer("[", "{", "]", "}", " ", ", ").Replace(fmt.Sprint(a.ToRows()))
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
	var includes, body string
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
		if r.applied != nil {
			setUp = fmt.Sprintf("struct NAME_state state; NAME_init(&state); %s a[][2] = %s;", number, initialiser(r.applied))
			step = "NAME_step(&state, u, y[t]); if (t % 3 == 0) NAME_predict(&state, a[t])"
		}
		if r.r != nil {
			setUp, step = setUp+fmt.Sprintf("%s r[][2] = %s;", number, initialiser(r.r)), strings.Replace(step, "y[t]", "y[t], r[t]", 1)
		}
		includes += strings.Repeat(fmt.Sprintf("#include %q\n", r.name+".h"), 2)
		body += strings.ReplaceAll(fmt.Sprintf(
			"{ %s u[2], y[%d][%d] = %s; %s\nfor (int t = 0; t < %[2]d; t++) { %[6]s; printf(\"%%.17g %%.17g \", u[0], u[1]); } }\n",
			number, steps, r.y.Cols, initialiser(r.y), setUp, step), "NAME", r.name)
		files["all.c"] += fmt.Sprintf("#include %q\n", r.name+".c")
	}
	files["main.cpp"] = "#include <stdio.h>\n" + includes + "int main() {\n" + body + "}\n"
	const strict = " -pedantic -Wall -Wextra -Werror "
	checkInputs(t, runs, build(t, files,
		strings.Fields("g++ -c"+strict+"main.cpp"),
		strings.Fields("gcc -std=c99 -Wmissing-prototypes -Wconversion -Wdouble-promotion -Wshadow -Wunused-const-variable -c"+strict+"all.c"),
		strings.Fields("gcc -o driver main.o all.o"),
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
		number, setUp, step := "float64", "", "NAME.Control(y)"
		if r.Float32 {
			number = "float32"
		}
		if r.hasFilter() {
			setUp, step = "var state NAME.State; state.Init()", "state.Step(y)"
		}
		if r.applied != nil {
			setUp = fmt.Sprintf("var state NAME.State; state.Init(); a := [][2]%s%s", number, initialiser(r.applied))
			step = "state.Step(y); if t%3 == 0 { state.Predict(a[t]) }"
		}
		if r.r != nil {
			setUp, step = setUp+fmt.Sprintf("; r := [][2]%s%s", number, initialiser(r.r)), strings.Replace(step, "(y)", "(y, r[t])", 1)
		}
		imports += fmt.Sprintf("import %q\n", "driver/"+r.name)
		body += strings.ReplaceAll(fmt.Sprintf(
			"{ %s\nys := [][%d]%s%s\nvar us [%d][2]%[3]s\nbefore := mallocs()\nfor t, y := range ys { us[t] = %[6]s }\n"+
				"if mallocs() != before { panic(`NAME allocates`) }\nfor _, u := range us { println(text(float64(u[0])), text(float64(u[1]))) } }\n",
			setUp, r.y.Cols, number, initialiser(r.y), steps, step), "NAME", r.name)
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

// MISRA C's rule 10.3 forbids giving an integer to a variable of a floating type.
func TestEveryNumberInTheCHasItsType(t *testing.T) {
	integer := regexp.MustCompile(`(?m)((float|double) \w+ =|\] =|_add\(|^ *\{(.*, )?) *-?\d+[;,}]`)
	if !integer.MatchString("float sum = 0;") || !integer.MatchString("    {0.5, 1},") {
		t.Fatal("the check is blind")
	}
	for _, r := range simulatedRuns(t) {
		source, err := r.C(r.name)
		if must(t, err); integer.Match(source) {
			t.Errorf("%s has %q", r.name, integer.Find(source))
		}
	}
}

func TestTheRoundedLoopIsProvedStable(t *testing.T) {
	file, err := problemfile.Read(strings.NewReader(`{"time": "continuous", "dt": 0.1, "A": [[0, 1], [0, -1]], "B": [0, 1], "Q": 1, "R": 1, "W": 1,
		"noise_time": [0, 2], "C": [1, 0], "V": 0.1, "delay": 0.25, "track": 1, "Qi": 1, "gamma": 1, "plants": [{"delay": 0.05}, {"B": [0, 0.9]}]}`))
	must(t, err)
	p, err := file.Problem()
	must(t, err)
	k, _, err := dlqr.LQR(p)
	must(t, err)
	comment := func(p *dlqr.Problem, k *mat.Dense, phrase string) {
		t.Helper()
		source, err := export.Controller{K: k, Plant: p, Float32: true}.C("loop")
		if must(t, err); !bytes.Contains(source, []byte(phrase)) {
			t.Errorf("no %q in\n%.1500s", phrase, source)
		}
	}
	comment(p, k, "each of the 3 plants is proved stable")
	p.Plants[1] = dlqr.Plant{Name: "late", Delay: []float64{2}}
	comment(p, k, `WARNING: this gain does not stabilise the plant "late"`)
	comment(p, k, `around the plant and the plant "plant 1" is proved`)
	large := mat.Identity(80)
	large.Scale(0.5)
	comment(&dlqr.Problem{A: large, B: large}, mat.New(80, 80), "too large for a proof")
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
