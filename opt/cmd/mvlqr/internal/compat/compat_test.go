package compat

import (
	"encoding/json"
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var withPaper = flag.Bool("paper", false, "run the paper command too")

// free lists the keys whose values may change. Only their types are compared.
var free = strings.Fields(`
	version go platform kernels files notes description source horizon
	iterations evaluations starts_tried gradient_norm value limit digits condition error_bound separation residual U T eigenvalues`)

// differences returns what a script that read want would miss in got.
func differences(path string, got, want any, typeOnly bool) (faults []string) {
	if want == nil { // a figure that did not exist may do so now
		return nil
	}
	if fmt.Sprintf("%T", got) != fmt.Sprintf("%T", want) {
		return []string{fmt.Sprintf("%s is %v, and was %v", path, got, want)}
	}
	switch want := want.(type) {
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(want)) {
			if value, found := got.(map[string]any)[key]; found {
				faults = append(faults, differences(path+"."+key, value, want[key], typeOnly || slices.Contains(free, key))...)
			} else {
				faults = append(faults, path+"."+key+" is gone")
			}
		}
	case []any:
		return listDifferences(path, got.([]any), want, typeOnly)
	default:
		if !typeOnly && !agree(got, want) {
			return []string{fmt.Sprintf("%s is %v, and was %v", path, got, want)}
		}
	}
	return faults
}

// listDifferences matches named objects by name, so that such a list may grow.
func listDifferences(path string, got, want []any, typeOnly bool) (faults []string) {
	nameOf := func(v any) any { object, _ := v.(map[string]any); return object["name"] }
	for i, entry := range want {
		match := i
		if name := nameOf(entry); name != nil {
			match = slices.IndexFunc(got, func(v any) bool { return nameOf(v) == name })
		} else if len(got) != len(want) && !typeOnly {
			return []string{fmt.Sprintf("%s has %d entries, and had %d", path, len(got), len(want))}
		}
		if place := fmt.Sprintf("%s[%d]", path, i); match < 0 {
			faults = append(faults, place+" is gone")
		} else if match < len(got) {
			faults = append(faults, differences(place, got[match], entry, typeOnly)...)
		}
	}
	return faults
}

// agree allows for where an optimiser stops.
func agree(got, want any) bool {
	if number, ok := want.(float64); ok {
		return math.Abs(got.(float64)-number) <= 1e-4*math.Abs(number)+1e-8
	}
	return got == want
}

func decode(text string) (value any) {
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		return err
	}
	return value
}

func Example() {
	was := decode(`{"mean": 1, "lqr": {"K": [[2]], "stable": true}, "iterations": 5}`)
	is := decode(`{"mean": 1.1, "lqr": {"gain": [[2]], "stable": "yes"}, "iterations": 6, "digits": 15}`)
	fmt.Println(strings.Join(differences("solve", is, was, false), "\n"))
	// Output:
	// solve.lqr.K is gone
	// solve.lqr.stable is yes, and was true
	// solve.mean is 1.1, and was 1
}

// A runner runs the command in testdata, and returns what it prints.
type runner func(t *testing.T, args ...string) string

func build(t *testing.T) runner {
	// Reading the module's folders tells go test that a cached pass depends on them.
	err := filepath.WalkDir("../../../../..", func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Name() == ".git" && entry.IsDir() {
			return fs.SkipDir
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	program := filepath.Join(t.TempDir(), "mvlqr.exe")
	if output, err := exec.Command("go", "build", "-ldflags=-s -w", "-o", program, "../..").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return func(t *testing.T, args ...string) string {
		var complaint strings.Builder
		command := exec.Command(program, args...)
		command.Dir, command.Stderr = "testdata", &complaint
		output, err := command.Output()
		if err != nil {
			t.Fatalf("mvlqr %s: %v\n%s", strings.Join(args, " "), err, &complaint)
		}
		return string(output)
	}
}

func read(t *testing.T, name string) string {
	text, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestTheReleasesFilesKeysAndFlags(t *testing.T) {
	run := build(t)
	for _, release := range []string{"0babef9", "36328ff"} {
		t.Run(release, func(t *testing.T) {
			checkResults(t, run, release)
			checkFlags(t, run, release)
		})
	}
}

func checkResults(t *testing.T, run runner, release string) {
	for line := range strings.Lines(read(t, release+"/commands.txt")) {
		words := strings.Fields(line)
		name, args := words[0], words[1:]
		if !slices.Contains(args, "--json") {
			continue // a problem file is tested by the commands that read it
		}
		t.Run(name, func(t *testing.T) {
			if i := slices.Index(args, "SCRATCH"); i >= 0 {
				args[i] = t.TempDir()
			}
			if args[0] == "paper" && !*withPaper {
				t.Skip("it takes seconds, and runs with -paper")
			}
			for _, fault := range differences(args[0], decode(run(t, args...)), decode(read(t, release+"/"+name)), false) {
				t.Error(fault)
			}
		})
	}
}

func checkFlags(t *testing.T, run runner, release string) {
	for line := range strings.Lines(read(t, release+"/flags.txt")) {
		words := strings.Fields(line)
		help := run(t, "help", words[0])
		for _, name := range words[1:] {
			if !strings.Contains(help, "\n  "+name+" ") {
				t.Errorf("%s has lost %s", words[0], name)
			}
		}
	}
}
