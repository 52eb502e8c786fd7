package problemfile_test

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/problemfile"
)

const (
	filtered = `"C": [1, 0], "V": 0.1, `
	onOutput = `"C": [1, 0], "feedback": "output", `
	tracking = `"track": 1, "Qi": 1, `
)

// saveResult returns a controller for the file, and a result that holds it as solve's does.
func saveResult(t *testing.T, text string) (*dlqr.Controller, string) {
	t.Helper()
	f := mustRead(t, text)
	p := f.General(mustProblem(t, f))
	k := mat.New(p.GainSize())
	for i := range k.Data {
		k.Data[i] = -1 / float64(i+7)
	}
	c, err := p.ControllerFor(k)
	if err != nil {
		t.Fatal(err)
	}
	saved, err := json.Marshal(struct {
		K          [][]float64
		Controller *problemfile.SavedController `json:"controller"`
	}{k.ToRows(), f.Save(c)})
	if err != nil {
		t.Fatal(err)
	}
	return c, string(saved)
}

func loopFile(members string) string { return plant(members + strings.TrimSuffix(longRun, ", ")) }

func readResult(t *testing.T, file, saved string, refit bool) (problemfile.Result, error) {
	t.Helper()
	return mustRead(t, file).ReadResult(strings.NewReader(saved), refit)
}

func TestASavedControllerComesBackToTheLastBit(t *testing.T) {
	for _, file := range []string{
		fixture(t, "loop.json"), loopFile(sampled + filtered + `"x0": [1, 2], `), loopFile(unsampled + filtered + tracking),
		loopFile(`"delay": 2, `), loopFile(sampled + onOutput + tracking), loopFile(`"time": "discrete", "dt": 0.3, "track": [1, 0], "Qi": 1, `),
	} {
		want, saved := saveResult(t, file)
		_, alone, _ := strings.Cut(strings.TrimSuffix(saved, "}"), `"controller":`)
		for _, text := range []string{saved, alone, `{"controller": ` + alone + "}"} {
			got, err := readResult(t, file, text, false)
			if err != nil || !reflect.DeepEqual(got.Controller, want) || got.Warnings != nil {
				t.Errorf("got %+v, warnings %q and error %v, want %+v", got.Controller, got.Warnings, err, want)
			}
			if c, err := problemfile.ReadController(strings.NewReader(text)); err != nil || !reflect.DeepEqual(c, want) {
				t.Errorf("with no file: got %+v and error %v, want %+v", c, err, want)
			}
		}
		if got, err := readResult(t, file, saved, true); err != nil || got.Controller != nil || !reflect.DeepEqual(got.K, want.K) {
			t.Errorf("with refit: got %+v and error %v", got, err)
		}
	}
}

func TestASavedControllerIsJudgedAgainstThePlant(t *testing.T) {
	own := loopFile(sampled + filtered + tracking)
	_, saved := saveResult(t, own)
	for file, phrase := range map[string]string{
		strings.Replace(own, "0.1", "0.2", 1):                   "runs every 0.1, but this file's dt is 0.2: give the file the controller's dt. Or give --refit",
		loopFile(unsampled + filtered):                          `"dt": 0.1`,
		loopFile(filtered):                                      `"time": "discrete" and "dt": 0.1`,
		loopFile(sampled):                                       "give the file its sensors C",
		loopFile(sampled + `"C": [[1, 0], [0, 1]], "V": 1, `):   "this plant has 2 sensors",
		strings.Replace(own, "[0, 1],", "[[0, 1], [1, 0]],", 1): "sets 1 input, but this plant has 2",
	} {
		_, err := readResult(t, file, saved, false)
		wantError(t, file, err, phrase)
		if _, refitted := readResult(t, file, saved, true); err != nil && strings.Contains(err.Error(), "--refit") != (refitted == nil) {
			t.Errorf("the advice is %q, and refitting gives %v", err, refitted)
		}
	}
	for _, change := range [][3]string{
		{`"K":[[-0.`, `"K":[[-1.`, "another K"}, {`"L"`, `"M"`, `unknown key "M"`}, {`"time":"discrete",`, "", "no valid time"},
		{`format":3`, `format":4`, "format 4"}, {`"start":[`, `"start":[1,`, "controller: start"}, {`"sensors":1`, `"sensors":1e9`, "sensors"},
	} {
		_, err := readResult(t, own, strings.Replace(saved, change[0], change[1], 1), false)
		wantError(t, change[1], err, change[2])
	}
}

func TestASavedControllerRunsAroundAnotherPlant(t *testing.T) {
	_, saved := saveResult(t, loopFile(sampled+filtered+tracking+`"delay": 0.15, `))
	f := mustRead(t, `{"A": [[-1, 1, 0], [0, -2, 1], [0, 0, -9]], "B": [0, 0, 9], "C": [1, 0, 0], "V": 1, "Q": 1, "R": 1, `+sampled+longRun+"}")
	r, err := f.ReadResult(strings.NewReader(saved), false)
	if err != nil {
		t.Fatal(err)
	}
	f.Controller = r.Controller
	if _, err := dlqr.Evaluate(mustProblem(t, f), r.K, dlqr.Objective{}); err != nil || len(f.Names().Columns) != r.K.Cols {
		t.Errorf("error %v, columns %q", err, f.Names().Columns)
	}
	wantWarning(t, f.Warnings(), "no Qi")
}

func TestAStaticGainIsSavedWithNoState(t *testing.T) {
	_, saved := saveResult(t, loopFile(sampled))
	if !strings.HasSuffix(saved, `"controller":null}`) {
		t.Errorf("saved as %s", saved)
	}
	if r, err := readResult(t, loopFile(sampled), saved, false); err != nil || r.Controller != nil || r.Warnings != nil {
		t.Errorf("on its own plant: %+v, error %v", r, err)
	}
	r, err := readResult(t, loopFile(sampled+`"delay": 0.25, `), saved, false)
	if err != nil || !reflect.DeepEqual(r.Controller, &dlqr.Controller{K: r.K, DT: 0.1}) {
		t.Errorf("on a plant with a delay: %+v, error %v", r, err)
	}
	_, err = readResult(t, loopFile(sampled+filtered+`"delay": 0.25, `), saved, false)
	wantError(t, "a filter and a delay", err, "no filter to run")
}

func TestAnOlderResultSaysWhenItsFilterIsAnother(t *testing.T) {
	own := loopFile(sampled + filtered)
	c, _ := saveResult(t, own)
	older, _ := json.Marshal(map[string][][]float64{"K": c.K.ToRows(), "L": c.L.ToRows()})
	for file, want := range map[string]bool{own: false, strings.Replace(own, "-2", "-2.01", 1): true, loopFile(sampled): true} {
		r, err := readResult(t, file, string(older), false)
		if warned := strings.Contains(strings.Join(r.Warnings, ""), "another controller's"); err != nil || r.OtherFilter != want || warned != want {
			t.Errorf("%s: %+v, error %v", file, r, err)
		}
		if r, err := readResult(t, file, string(older), true); err != nil || r.Warnings != nil {
			t.Errorf("with refit: %+v, error %v", r, err)
		}
	}
}
