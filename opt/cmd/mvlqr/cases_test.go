package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// A wanted is one entry of a WANT.json, as testdata/README.md describes it.
type wanted struct {
	Command          string
	Flags            []string
	Want             map[string]any
	RelTol           float64            `json:"rel_tol"`
	AtMost           map[string]float64 `json:"at_most"`
	ObjectiveAtMost  float64            `json:"objective_at_most"`
	SeparationAtMost float64            `json:"separation_at_most"`
	Error            phrases
	ErrorLacks       phrases `json:"error_lacks"`
	Note             phrases
	NoteLacks        phrases `json:"note_lacks"`
	OrNote           phrases `json:"or_note"`
	MayRefuse        string  `json:"may_refuse"`
	Why              string
}

// phrases are one string, or a list of them.
type phrases []string

func (p *phrases) UnmarshalJSON(data []byte) error {
	if data[0] == '"' {
		data = slices.Concat([]byte("["), data, []byte("]"))
	}
	return json.Unmarshal(data, (*[]string)(p))
}

func TestCases(t *testing.T) {
	for _, folder := range []string{"ordinary", "reports", "engineering", "sensors", "continuous"} {
		dir := filepath.Join("testdata", folder)
		cases := decode(t, folder, readFile(t, filepath.Join(dir, "WANT.json"))).value.(map[string]any)
		if files, _ := filepath.Glob(filepath.Join(dir, "*.json")); len(files) != len(cases)+1 {
			t.Errorf("%s has %d files for %d cases", dir, len(files), len(cases))
		}
		for name, members := range cases {
			t.Run(folder+"/"+name, func(t *testing.T) {
				readWanted(t, name, members.(map[string]any)).check(t, filepath.Join(dir, name+".json"))
			})
		}
	}
}

// readWanted fails on a key that the runner would pass over.
func readWanted(t *testing.T, name string, members map[string]any) wanted {
	w := wanted{Want: map[string]any{}, AtMost: map[string]float64{}}
	w.Command, _, _ = strings.Cut(name, "_")
	for _, key := range []string{"mean", "variance", "K", "P", "X", "spectral_radius", "stable"} {
		if value, given := members[key]; given {
			w.Want[key] = value
			delete(members, key)
		}
	}
	text, err := json.Marshal(members)
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err = cmp.Or(err, decoder.Decode(&w)); err != nil {
		t.Fatal(err)
	}
	for key, most := range w.AtMost {
		w.AtMost[key] = most + 1e-5*math.Abs(most)
	}
	for key, most := range map[string]float64{"objective": w.ObjectiveAtMost, "separation": w.SeparationAtMost} {
		if most != 0 {
			w.AtMost[key] = most
		}
	}
	return w
}

func (w wanted) check(t *testing.T, path string) {
	var stdout, stderr strings.Builder
	status := run(append([]string{w.Command, path, "--json"}, w.Flags...), nil, &stdout, &stderr)
	switch message := strings.Replace(stderr.String(), path, "", 1); {
	case status != exitSuccess && w.Error != nil:
		mentions(t, message, w.Error, w.ErrorLacks)
	case status != exitSuccess && w.MayRefuse != "":
		mentions(t, message, phrases{"ill-conditioned"}, phrases{"is singular"})
	case status != exitSuccess:
		t.Fatalf("exit status %d: %s", status, message)
	case w.Error != nil && w.OrNote == nil:
		t.Fatalf("not refused:\n%s", &stdout)
	default:
		w.checkResult(decode(t, path, stdout.String()))
		if report := mvlqr(t, exitSuccess, strings.Join(append([]string{w.Command, path}, w.Flags...), " "), "").stdout; strings.Contains(report, "NaN") || strings.Contains(report, "%!") {
			t.Errorf("the report is\n%s", report)
		}
	}
}

func (w wanted) checkResult(got tree) {
	mentions(got.t, fmt.Sprint(got.at("notes").value), slices.Concat(w.Note, w.OrNote), w.NoteLacks)
	if w.Command == "risk" {
		got.value = map[string]any{"mean": got.at("cumulants.0").value, "variance": got.at("cumulants.1").value}
	}
	for key, value := range w.Want {
		tolerance := w.RelTol
		if key == "gradient" {
			tolerance *= 100
		}
		got.matches(tree{got.t, "want", map[string]any{key: value}}, tolerance, key)
	}
	for key, most := range w.AtMost {
		if value := got.at(key).number(); !(value <= most) {
			got.t.Errorf("%s is %v, above %v", key, value, most)
		}
	}
}

func mentions(t *testing.T, text string, has, lacks phrases) {
	t.Helper()
	contains(t, "the message", text, has...)
	for _, phrase := range lacks {
		if strings.Contains(text, phrase) {
			t.Errorf("%q in: %s", phrase, text)
		}
	}
}

// matches is near for a value of any kind. It compares objects key by key.
func (j tree) matches(want tree, tolerance float64, path string) {
	j.t.Helper()
	switch node := want.at(path).value.(type) {
	case nil, bool:
		j.is(path, node)
		return
	case map[string]any:
		for key := range node {
			j.matches(want, tolerance, path+"."+key)
		}
		return
	case []any:
		if _, ofObjects := node[0].(map[string]any); ofObjects {
			for i := range max(len(node), len(j.at(path).items())) {
				j.matches(want, tolerance, fmt.Sprint(path, ".", i))
			}
			return
		}
	}
	j.near(want, tolerance, path)
}
