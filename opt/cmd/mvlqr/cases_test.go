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
	File             string
	Flags            []string
	GainFor          string `json:"gain_for"`
	Exit             oneOrMore[int]
	Want             map[string]any
	RelTol           float64 `json:"rel_tol"`
	Each             bool
	AtMost           map[string]float64 `json:"at_most"`
	ObjectiveAtMost  float64            `json:"objective_at_most"`
	SeparationAtMost float64            `json:"separation_at_most"`
	DigitsOf         map[string]float64 `json:"digits_of"`
	Confirm          bool
	Seconds          float64
	Error            phrases
	ErrorLacks       phrases `json:"error_lacks"`
	Note             phrases
	NoteLacks        phrases `json:"note_lacks"`
	NotesHave        phrases `json:"notes_have"`
	NotesLack        phrases `json:"notes_lack"`
	OrNote           phrases `json:"or_note"`
	MayRefuse        string  `json:"may_refuse"`
	Why              string
}

// oneOrMore is a value, or a list of them.
type oneOrMore[T string | int] []T

type phrases = oneOrMore[string]

func (p *oneOrMore[T]) UnmarshalJSON(data []byte) error {
	if data[0] != '[' {
		data = slices.Concat([]byte("["), data, []byte("]"))
	}
	return json.Unmarshal(data, (*[]T)(p))
}

func TestCases(t *testing.T) {
	lists, err := filepath.Glob("testdata/*/WANT.json")
	if err != nil || len(lists) == 0 {
		t.Fatalf("no cases, with error %v", err)
	}
	for _, list := range lists {
		dir := filepath.Dir(list)
		used := map[string]bool{list: true}
		for name, members := range decode(t, list, readFile(t, list)).value.(map[string]any) {
			w := readWanted(t, name, members.(map[string]any))
			if w.Confirm && w.Seconds == 0 {
				w.Seconds = 2
			}
			used[filepath.Join(dir, w.File)], used[filepath.Join(dir, w.GainFor)] = true, true
			t.Run(filepath.Base(dir)+"/"+name, func(t *testing.T) { w.check(t, dir) })
		}
		files, _ := filepath.Glob(filepath.Join(dir, "*"))
		if unused := slices.DeleteFunc(files, func(file string) bool { return used[file] }); len(unused) > 0 {
			t.Errorf("no case reads %v", unused)
		}
	}
}

// readWanted fails on a key that the runner would pass over.
func readWanted(t *testing.T, name string, members map[string]any) wanted {
	w := wanted{File: name + ".json", Exit: []int{exitSuccess}, Want: map[string]any{}, AtMost: map[string]float64{}}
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

func (w wanted) check(t *testing.T, dir string) {
	if w.Command == "audit" && testing.Short() {
		t.Skip("an audit simulates")
	}
	path := filepath.Join(dir, w.File)
	args, gain := append([]string{w.Command, path}, w.Flags...), ""
	if w.GainFor != "" {
		args, gain = append(args, "--gain", "-"), mvlqr(t, exitSuccess, "solve --json "+filepath.Join(dir, w.GainFor), "").stdout
	}
	var stdout, stderr strings.Builder
	status := run(slices.Concat(args, []string{"--json"}), strings.NewReader(gain), &stdout, &stderr)
	switch message := strings.Replace(stderr.String(), path, "", 1); {
	case status != exitSuccess && w.Error != nil:
		mentions(t, message, w.Error, w.ErrorLacks)
	case status != exitSuccess && w.MayRefuse != "":
		mentions(t, message, phrases{"ill-conditioned"}, phrases{"is singular"})
	case !slices.Contains(w.Exit, status):
		t.Fatalf("exit status %d: %s", status, message)
	case w.Error != nil && w.OrNote == nil:
		t.Fatalf("not refused:\n%s", &stdout)
	default:
		got := decode(t, path, stdout.String())
		if w.checkResult(got); w.Confirm {
			confirm(path, got)
		}
		if w.Command == "audit" { // which is too slow to do twice
			return
		}
		if report := mvlqr(t, status, strings.Join(args, " "), gain).stdout; strings.Contains(report, "NaN") || strings.Contains(report, "%!") {
			t.Errorf("the report is\n%s", report)
		}
	}
}

// formsPerSecond turns a limit on time into one on the work counted. These cases' plants do about 20,000.
const formsPerSecond = 5000

func (w wanted) checkResult(got tree) {
	mentions(got.t, fmt.Sprint(got.at("notes").value), slices.Concat(w.Note, w.NotesHave, w.OrNote), slices.Concat(w.NoteLacks, w.NotesLack))
	if w.Command == "risk" {
		got.value = map[string]any{"mean": got.at("cumulants.0").value, "variance": got.at("cumulants.1").value}
	}
	want := tree{got.t, "want", w.Want}
	for key := range w.Want {
		tolerance := w.RelTol
		if key == "gradient" {
			tolerance *= 100
		}
		got.matches(want, tolerance, key)
	}
	if w.Each {
		for i := range want.at("rms.inputs").items() {
			got.near(want, w.RelTol, fmt.Sprint("rms.inputs.", i))
		}
	}
	if w.Seconds > 0 {
		w.AtMost["evaluations"] = w.Seconds * formsPerSecond
	}
	for key, most := range w.AtMost {
		if value := got.at(key).number(); !(value <= most) {
			got.t.Errorf("%s is %v, above %v", key, value, most)
		}
	}
	for key, exact := range w.DigitsOf {
		right, claimed := -math.Log10(max(math.Abs(got.at(key).number()/exact-1), 1e-16)), got.at("digits."+key).number()
		if claimed > right+1 || claimed < min(right-5, 9) {
			got.t.Errorf("%v digits of the %s are claimed, and %.1f are right", claimed, key, right)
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
