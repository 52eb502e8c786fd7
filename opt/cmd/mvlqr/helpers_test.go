package main

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// corpus has the reference cases. The path is absolute, as some tests change directory.
var corpus, _ = filepath.Abs("../../../fuzz/testdata/corpus")

// Problems that several tests need, without their closing brace.
const (
	// The discounted LQR gain leaves a pole at 1.0865.
	lazyLQR = `{"A": 1.1, "B": 1, "Q": 0.01, "R": 1, "Sigma": 1, "x0": 1, "gamma": 0.5, "alpha": 0`
	// No input reaches the mode at 1.5.
	unreachable = `{"A": [[1.5, 0], [0, 0.5]], "B": [0, 1], "Q": 1, "R": 1, "Sigma": 1, "x0": [1, 1], "gamma": 0.9, "alpha": 1`
)

// An outcome is what a user sees of one command line.
type outcome struct {
	t              *testing.T
	line           string
	stdout, stderr string
}

// mvlqr runs a command line, in which @ stands for the corpus, and checks its exit status.
func mvlqr(t *testing.T, status int, line, stdin string) outcome {
	t.Helper()
	args := strings.Fields(line)
	for i := range args {
		args[i] = strings.Replace(args[i], "@", corpus+"/", 1)
	}
	var stdout, stderr bytes.Buffer
	if got := run(args, strings.NewReader(stdin), &stdout, &stderr); got != status {
		t.Fatalf("mvlqr %s: exit status %d, want %d\n%s%s", line, got, status, &stdout, &stderr)
	}
	if status != exitSuccess && stderr.Len() == 0 {
		t.Errorf("mvlqr %s: failed in silence", line)
	}
	return outcome{t, line, stdout.String(), stderr.String()}
}

// contains ignores where a report wraps or aligns its lines.
func contains(t *testing.T, what, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(strings.Join(strings.Fields(text), " "), phrase) {
			t.Errorf("%s: no %q in\n%s", what, phrase, text)
		}
	}
}

func (o outcome) prints(phrases ...string) outcome {
	o.t.Helper()
	contains(o.t, o.line, o.stdout, phrases...)
	return o
}

func (o outcome) complains(phrases ...string) outcome {
	o.t.Helper()
	contains(o.t, o.line, o.stderr, phrases...)
	return o
}

// A tree is decoded JSON.
type tree struct {
	t     *testing.T
	name  string
	value any
}

func decode(t *testing.T, name, text string) tree {
	t.Helper()
	j := tree{t: t, name: name}
	if err := json.Unmarshal([]byte(text), &j.value); err != nil {
		t.Fatalf("%s: %v in\n%s", name, err, text)
	}
	return j
}

func (o outcome) json() tree { o.t.Helper(); return decode(o.t, o.line, o.stdout) }

// succeed runs a command line with --json.
func succeed(t *testing.T, line string) tree {
	t.Helper()
	return mvlqr(t, exitSuccess, line+" --json", "").json()
}

func reference(t *testing.T, folder string) tree {
	t.Helper()
	return decode(t, folder, readFile(t, filepath.Join(corpus, folder, "WANT.json")))
}

// at follows a path of keys and indices, such as "points.0.mean", which must be there.
func (j tree) at(path string) tree {
	j.t.Helper()
	for _, step := range strings.Split(path, ".") {
		found := false
		switch node := j.value.(type) {
		case map[string]any:
			j.value, found = node[step]
		case []any:
			if i, err := strconv.Atoi(step); err == nil && i < len(node) {
				j.value, found = node[i], true
			}
		}
		if j.name += " " + step; !found {
			j.t.Fatalf("%s is missing", j.name)
		}
	}
	return j
}

func (j tree) items() (items []tree) {
	j.t.Helper()
	for i := range j.value.([]any) {
		items = append(items, j.at(strconv.Itoa(i)))
	}
	return items
}

func (j tree) number() float64 { return j.value.(float64) }

// numbers flattens a number, a list or a matrix.
func (j tree) numbers() (all []float64) {
	j.t.Helper()
	switch node := j.value.(type) {
	case float64:
		return []float64{node}
	case []any:
		for _, item := range j.items() {
			all = append(all, item.numbers()...)
		}
		return all
	}
	j.t.Fatalf("%s is %v, not numbers", j.name, j.value)
	return nil
}

func (j tree) is(path string, want any) tree {
	j.t.Helper()
	if got := j.at(path); got.value != want {
		j.t.Errorf("%s = %v, want %v", got.name, got.value, want)
	}
	return j
}

// near compares with want's values at the same paths, relative to their Frobenius norms, or to 1 for a zero.
func (j tree) near(want tree, tolerance float64, paths ...string) {
	j.t.Helper()
	for _, path := range paths {
		got, wanted := j.at(path).numbers(), want.at(path).numbers()
		if len(got) != len(wanted) {
			j.t.Fatalf("%s %s = %v, want %v", j.name, path, got, wanted)
		}
		var off, size float64
		for i := range got {
			off, size = math.Hypot(off, got[i]-wanted[i]), math.Hypot(size, wanted[i])
		}
		if size == 0 {
			size = 1
		}
		if off > tolerance*size {
			j.t.Errorf("%s %s = %v, want %v", j.name, path, got, wanted)
		}
	}
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

// svgText returns the words of a well-formed SVG file, which must have only the elements of a plot.
func svgText(t *testing.T, path string) string {
	t.Helper()
	var words []string
	source := readFile(t, path)
	if strings.Contains(source, "NaN") {
		t.Errorf("%s has a NaN", path)
	}
	for decoder := xml.NewDecoder(strings.NewReader(source)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return strings.Join(words, " ")
		}
		if err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		switch token := token.(type) {
		case xml.CharData:
			words = append(words, string(token))
		case xml.StartElement:
			if !strings.Contains(" svg title rect path text ", " "+token.Name.Local+" ") {
				t.Errorf("%s has the element %s", path, token.Name.Local)
			}
		}
	}
}
