package problemfile_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/problemfile"
)

const named = `"state_names": ["level", "flow"], "input_names": ["valve"], `

func TestTheLoopsKeysTakeTheShortForms(t *testing.T) {
	const two = `{"A": [[0.5, 0], [0, 0.5]], "B": [[1, 0], [0, 1]], "W": 1, `
	for short, full := range map[string]string{
		`"Delay": "2", "NOISE_TIME": 3`:           `"delay": [2, 2], "noise_time": [3, 3]`,
		`"delay": "[1; 0]"`:                       `"delay": [1, 0]`,
		`"track": [1, 0], "qi": 2`:                `"track": [[1, 0]], "Qi": [[2]]`,
		`"track": "[1 0; 0 1]", "Qi": [2, 3]`:     `"track": [[1, 0], [0, 1]], "Qi": [[2, 0], [0, 3]]`,
		`"state_names": "a b, c"`:                 `"state_names": ["a b", "c"]`,
		`state_names: [a, 'b',], input_names: []`: `"state_names": ["a", "b"]`,
		`"outputs": {gap: "[1; -1]",}`:            `"outputs": {"gap": [1, -1]}`,
		`"Limits": {X1: "2", u1: [1], "u2": 1}`:   `"limits": {"x1": 2, "u1": 1, "u2": 1}, "gamma": 1, "alpha": 0`,
		`"plants": {"W": 2, "B": [], "D": 0}`:     `"plants": [{"name": "plant 1", "W": [[2, 0], [0, 2]]}], "alpha": 0`,
		`"D": [[0, 0]], "limits": {}`:             `"plants": []`,
	} {
		if got, want := mustRead(t, two+short+"}"), mustRead(t, two+full+"}"); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, want %+v", short, got, want)
		}
	}
}

func TestBadLoopNamesTheKeysAndTheRemedy(t *testing.T) {
	const cart = `{"A": [[0, 1], [0, -1]], "B": [0, 1], "Q": 1, "R": 1, "state_names": ["place", "speed"], ` + sampled + longRun
	const twins = `{"A": [[0.5, 0], [0, 0.5]], "B": [[1, 1], [2, 2]], "Q": 1, "R": 1, "state_names": ["a", "b"], ` + longRun
	base := func(members string) string { return plant(named + longRun + members) }
	for text, phrases := range map[string][]string{
		base(unsampled + `"delay": 0.1`):                        {"delay needs dt", "add dt"},
		base(`"delay": 1.5`):                                    {`1.5 steps for "valve"`, "make it 1 or 2", `"continuous"`},
		base(`"time": "discrete", "dt": 0.1, "delay": 0.25`):    {"make it 0.2 or 0.3"},
		base(`"delay": -1`):                                     {"delay", "0 or more"},
		base(`"delay": [1, 2]`):                                 {"one for each input"},
		base(sampled + `"delay": 1e300`):                        {"delay", "1,000 states", "lengthen dt"},
		base(`"delay": 998, "track": [1, 0], "Qi": 1`):          {"delay", "track", "1,000 states"},
		base(`"delay": 2, "K": [1, 2]`):                         {"must be 1×4", "2 past inputs for delay"},
		plant(`"Sigma": 1, "noise_time": 2`):                    {"noise_time needs W"},
		base(`"track": [[1, 0], [0, 1]], "Qi": 1`):              {`"level" and "flow"`, "1 input can hold"},
		base(`"track": [1, 0]`):                                 {"track needs Qi"},
		base(`"Qi": 1`):                                         {"needs track"},
		base(`"track": [1, 0], "Qi": -1`):                       {"Qi is not positive semidefinite"},
		base(`"C": [1, 0], "V": 1, "track": [[1, 0]], "Qi": 1`): {"a column for each sensor"},
		cart + `"track": [0, 1], "Qi": 1}`:                      {"track, row 1", `"speed"`, "zero"},
		twins + `"track": [[1, 0], [0, 1]], "Qi": 1}`:           {"track, row 2", `"b"`, `follows from "a"`},

		plant(`"state_names": ["a", "a"]`):                                 {`"a" is used twice in state_names`},
		plant(`"state_names": ["a", "u1"]`):                                {`"u1" is used twice`, "input_names"},
		base(`"outputs": {"flow": [1, 1]}`):                                {`"flow" is used twice`, "state_names", "outputs"},
		plant(`"state_names": ["a"]`):                                      {"has 1 name, but must have 2"},
		plant(`"state_names": ["a", " "]`):                                 {"entry 2", "empty"},
		plant(`"state_names": ["a", null]`):                                {"entry 2", "expected a name"},
		plant(`"sensor_names": ["a"]`):                                     {"needs C"},
		base(`"outputs": {"gap": [1]}`):                                    {`outputs: "gap"`, "one for each state"},
		base(`"outputs": [[1, 0]]`):                                        {"object of names"},
		base(`"limits": {"levle": 1}`):                                     {`limits: "levle"`, `choose "level"`},
		base(`"limits": {"flow": 0}`):                                      {`"flow" must be positive`},
		base(`"limits": {"flow": [-1, 1]}`):                                {"one number"},
		base(`"limits": {"flow": 1, "Flow": 2}`):                           {"repeated"},
		base(`"limits": {"flow": 1e-200}`):                                 {"out of range"},
		base(`"limits": {"flow": 1,5}`):                                    {"decimal comma"},
		base(`"probability": 99`):                                          {"probability", "0.99"},
		`{"A": 1, "B": 1, ` + unsampled + longRun + `"limits": {"x1": 1}}`: {`"u1"`, "give R"},

		base(`"plants": [{"A": 1, "name": "small"}]`):          {`plants, "small": A is one number, but must be 2×2`},
		base(`"plants": [{}, {"Q": 1}]`):                       {`"plant 2": Q is the same for all`},
		base(`"plants": [{"C": [1, 0]}]`):                      {"needs a C"},
		base(`"plants": [{"delay": 0.5}]`):                     {`"plant 1": delay`, "whole steps"},
		base(`"plants": [{"W": -1}]`):                          {`"plant 1": W is not positive`},
		base(`"plants": [{"W": 1, "Sigma": 1}]`):               {"given twice"},
		base(`"plants": [{"name": "a"}, {"name": "a"}]`):       {`"a" is used twice`},
		base(`"plants": [` + strings.Repeat("{}, ", 65) + `]`): {"limit of 64"},
		base(`"plants": {"w": 1}`):                             {`plants, "plant 1": unknown key "w"`},
		base(`"plants": [[1]]`):                                {"list of objects"},
		base(`"C": [1, 0], "V": 1, "S": [1, 1]`):               {"uncorrelated"},
		base(`"C": [1, 0], "V": 1, "D": 0.5`):                  {"subtract D u"},
	} {
		err := firstFault(text)
		for _, phrase := range phrases {
			wantError(t, text, err, phrase)
		}
	}
}

func TestNamesLabelEveryColumnOfTheGain(t *testing.T) {
	f := mustRead(t, fixture(t, "loop.json"))
	want := []string{"Küche", "hall", "attic", "noise2", "stove[t-1]", "stove[t-2]", "fan[t-1]", "sum(lower)"}
	if got := f.Names().Columns; !slices.Equal(got, want) {
		t.Errorf("columns %q, want %q", got, want)
	}
	for _, delay := range []float64{0, 1e-12, 0.1, 0.3, 0.30000000001, 0.30001, 0.7, 2.55} {
		for _, feedback := range []string{"", `"C": [1, 0], "V": 1, `, `"C": [1, 0], "feedback": "output", `} {
			f := mustRead(t, plant(fmt.Sprint(sampled, longRun, feedback, `"noise_time": [0, 2], "delay": `, delay)))
			if _, want := mustProblem(t, f).GainSize(); len(f.Names().Columns) != want {
				t.Errorf("delay %v, %s: %q for %d columns", delay, feedback, f.Names().Columns, want)
			}
		}
	}
	if got := mustRead(t, plant(`"time_unit": " min\t\u0007"`)).TimeUnit; got != `min\t\a` {
		t.Errorf("the unit of time is %q", got)
	}
	got := mustRead(t, plant(`"state_names": ["a\u001b[2J\nb", "*/ <é>"]`)).Names()
	if !slices.Equal(got.States, []string{`a\x1b[2J\nb`, "*/ <é>"}) || !slices.Equal(got.Inputs, []string{"u1"}) {
		t.Errorf("names %q", got)
	}
}

func TestLimitsStandForTheWeights(t *testing.T) {
	f := mustRead(t, `{"A": [[0.5, 0], [0, 0.5]], "B": [1, 1], "W": 1, "outputs": {"gap": [1, -1]}, "limits": {"x1": 0.5, "gap": 2, "u1": 4}}`)
	p := mustProblem(t, f)
	if !slices.Equal(p.Q.Data, []float64{4.25, -0.25, -0.25, 0.25}) || p.R.At(0, 0) != 1.0/16 || p.Gamma != 1 || *f.Alpha != 0 {
		t.Errorf("Q %v, R %v, gamma %v", p.Q.Data, p.R.Data, p.Gamma)
	}
	want := []dlqr.Limit{{Name: "x1", States: []float64{1, 0}, Size: 0.5}, {Name: "gap", States: []float64{1, -1}, Size: 2}, {Name: "u1", Inputs: []float64{1}, Size: 4}}
	if !reflect.DeepEqual(p.Limits, want) {
		t.Errorf("limits %+v", p.Limits)
	}
	wantWarning(t, f.Warnings(), "no Q or R")
	if _, _, err := f.Lyapunov(); err == nil {
		t.Error("a Lyapunov equation was made up")
	}
}

func TestADiscretePlantsDTSetsTheUnitOfTime(t *testing.T) {
	figures := func(members string) dlqr.Evaluation {
		p := mustProblem(t, mustRead(t, `{"A": 0.9, "B": 1, "Q": 1, "R": 1, "W": 1, "x0": 1, `+members+"}"))
		e, err := dlqr.Evaluate(p, mat.Wrap(1, 4, []float64{-0.2, -0.1, -0.1, -0.1}), dlqr.Objective{})
		if err != nil {
			t.Fatal(err)
		}
		return e
	}
	inSteps, inSeconds := figures(`"delay": 3, "noise_time": 4, "discount_time": 8`), figures(`"time": "discrete", "dt": 0.25, "delay": 0.75, "noise_time": 1, "discount_time": 2`)
	if inSteps.Mean != inSeconds.Mean || inSteps.Variance != inSeconds.Variance {
		t.Errorf("%+v in steps, but %+v in seconds", inSteps, inSeconds)
	}
}

func TestAFilterNeedsNoInputsOrWeights(t *testing.T) {
	const sensors = `"C": [1, 0], "V": 2, "W": 1`
	for _, members := range []string{"", sampled, unsampled, sampled + `"noise_time": 3, `, unsampled + `"noise_time": 3, `} {
		p, err := mustRead(t, `{"A": [[-1, 1], [0, -2]], `+members+sensors+"}").Filter()
		if err != nil {
			t.Fatal(err)
		}
		got, err := dlqr.Kalman(p)
		want, _ := dlqr.Kalman(mustRegulator(t, mustRead(t, plant(members+sensors))))
		if err != nil || !reflect.DeepEqual(got.ToRows(), want.ToRows()) {
			t.Errorf("%s: L is %v with error %v, want %v", members, got, err, want)
		}
	}
	_, err := mustRead(t, `{"A": 1, "W": 1}`).Filter()
	wantError(t, "no sensors", err, "C and V are missing")
	f := mustRead(t, plant(sensors+`, "N": [0.1, 0]`))
	wantWarning(t, f.Warnings(), "cost's cross term")
	wantWarning(t, f.WarningsFor(problemfile.ForFilter), "cost's cross term")
}
