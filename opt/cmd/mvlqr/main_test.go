package main

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"example.com/mvlqr/mat"
)

func TestEveryCommandHasAnExampleThatRuns(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, cmd := range commands() {
		mvlqr(t, exitSuccess, "help", "").prints(cmd.name + " " + cmd.summary)
		mvlqr(t, exitSuccess, "help "+cmd.name, "").prints("Example: mvlqr " + cmd.example)
		mvlqr(t, exitSuccess, cmd.name+" --help", "").prints("Usage: mvlqr " + cmd.name)
		if cmd.name == "paper" || testing.Short() && (cmd.name == "simulate" || cmd.name == "audit") {
			continue // slow, and tested on their own
		}
		if out := mvlqr(t, exitSuccess, cmd.example, "").stdout; out == "" || strings.Contains(out, "NaN") || strings.Contains(out, "%!") {
			t.Errorf("mvlqr %s printed\n%s", cmd.example, out)
		}
	}
}

func TestJSONHasOnlyDocumentedKeys(t *testing.T) {
	manual := readFile(t, "../../../docs/command.md")
	_, manual, _ = strings.Cut(manual, "## JSON")
	shared := "`notes` " + manual[strings.Index(manual, "|\n\n"):strings.Index(manual, "## Status")]
	for _, line := range []string{"solve --alpha 1", "eval", "frontier --alphas 1", "sensitivity --mus 1", "simulate --samples 10", "risk", "export", "lqr", "lyap", "schur"} {
		name, _, _ := strings.Cut(line, " ")
		_, row, _ := strings.Cut(manual, "\n| `"+name+"` |")
		row, _, _ = strings.Cut(row, "\n")
		for key := range succeed(t, line+" --example cooling").value.(map[string]any) {
			if !strings.Contains(row+shared, "`"+key+"`") {
				t.Errorf("%s gives the key %s, which the manual does not list", name, key)
			}
		}
	}
}

func TestHelpGivesTheDefaultIterationLimit(t *testing.T) {
	const slow = `{"A": [[1, 0.2], [0, 1]], "B": [0.06, 0.2], "Q": 1e-6, "R": 1e-7, "Sigma": 1, "x0": [1, 2], "gamma": 0.8, "alpha": 1e6}`
	got := mvlqr(t, exitNoAnswer, "solve - --method gradient --json", slow).json().is("status", "iteration-limit")
	mvlqr(t, exitSuccess, "help solve", "").prints(fmt.Sprintf("with gradient %v)", got.at("iterations").value))
}

func TestVersionNamesTheKernelPath(t *testing.T) {
	mvlqr(t, exitSuccess, "--version", "").prints(mat.KernelPath() + " kernels")
}

func TestBadUsageNamesTheCause(t *testing.T) {
	t.Chdir(t.TempDir())
	const steering = " --example steering "
	for line, phrase := range map[string]string{
		"":                        "Usage:",
		"slove":                   "did you mean solve?",
		"plant.json":              "a command must come before",
		"solve":                   "no problem given",
		"solve missing.json":      "cannot read missing.json",
		"solve steering":          "write --example steering",
		"solve .":                 "it is a directory",
		"solve a.json b.json":     `unexpected argument "b.json"`,
		"solve --example boat":    "choose steering",
		"eval - --gain -":         "standard input: the file is empty",
		"paper":                   "no directory given",
		"solve a.json" + steering: "not both",

		"solve" + steering + "--alpah 1":                       "did you mean --alpha?",
		"solve" + steering + "--seed 1":                        "--seed is for simulate",
		"solve" + steering + "--alpha -1":                      "--alpha must be a finite number, 0 or more",
		"solve" + steering + "--alpha 0,2":                     `not "0,2"`,
		"solve" + steering + "--leqg -1":                       "--leqg must be",
		"solve" + steering + "--gamma 1.1":                     "--gamma must be",
		"solve" + steering + "--leqg 0.1 --noise laplace":      "Gaussian",
		"solve" + steering + "--budget -5%":                    "--budget must be a percentage, 0 or more",
		"solve" + steering + "--budget 5":                      "write it with its % sign",
		"solve" + steering + "--budget 5% --alpha 1":           "--alpha and --budget",
		"solve" + steering + "--budget 5% --cvar 0.9":          "--budget and --cvar",
		"solve" + steering + "--cvar 0.9 --gamma 1":            "discount",
		"solve" + steering + "--leqg 0.1 --gamma 1":            "discount",
		"solve" + steering + "--gamma 0.9 --discount-time 3":   "--gamma and --discount-time",
		"solve" + steering + "--radius 0.9 --decay 1":          "--radius and --decay",
		"solve" + steering + "--radius 1.2":                    "1/√gamma",
		"solve" + steering + "--columns 1,2":                   "needs --noise-samples",
		"frontier" + steering + "--levels 0.9 --noise laplace": "Gaussian",
		"eval" + steering + "--noise student-t":                "needs dof",
		"eval" + steering + "--noise student-t --dof 4":        "variance is infinite",
		"eval" + steering + "--gain @paper/cooling.json":       "must be 1×2",
		"frontier" + steering + "--alphas 0,-1":                "entry 2",
		"frontier" + steering + "--csv --json":                 "cannot both",
		"frontier" + steering + "--plot no/such.svg":           "cannot write no/such.svg",
		"simulate" + steering + "--limits 1":                   "the problem has 2 states",
		"simulate" + steering + "--window 1:5":                 "needs --limits",
		"simulate" + steering + "--window 5:1":                 "as in 10:50",
		"risk" + steering + "--levels 95":                      "below 1",
		"risk" + steering + "--noise uniform":                  "mvlqr simulate",
		"export" + steering + "--lang rust":                    "go or c",
		"export" + steering + "--output k.h":                   "choose the language with --lang",
		"risk" + steering + "--plot tail.png":                  "must end in .svg",
		"export" + steering + "--name a-b":                     "--name",

		"solve @paper/cooling.json":                        "alpha is missing",
		"solve @beyond/worst_start.json --method gradient": "x0_set",
	} {
		if out := mvlqr(t, exitBadInput, line, "").complains(phrase).stdout; out != "" {
			t.Errorf("mvlqr %s printed %q", line, out)
		}
	}
}

func TestBadFileIsNamedWithItsKey(t *testing.T) {
	for _, name := range []string{"solve", "eval", "frontier", "sensitivity", "simulate", "risk", "audit", "export", "lqr", "lyap"} {
		mvlqr(t, exitBadInput, name+" -", `{"A": [[1, NaN], [0, 1]]}`).complains("standard input: line 1: A, row 1, column 2")
		mvlqr(t, exitBadInput, name+" -", strings.Replace(unreachable, `"Q": 1`, `"Q": "[1 2; 0 1]"`, 1)+"}").complains("Q is not symmetric")
	}
}

func TestUnstabilisablePlantNamesItsMode(t *testing.T) {
	for _, name := range []string{"solve", "eval", "frontier", "sensitivity", "simulate", "risk", "audit", "export", "lqr"} {
		mvlqr(t, exitNoAnswer, name+" -", unreachable+"}").complains("eigenvalue 1.5")
	}
}

func TestPrintedExampleIsTheBuiltInOne(t *testing.T) {
	for _, entry := range succeed(t, "example").at("examples").items() {
		name := entry.at("name").value.(string)
		file := mvlqr(t, exitSuccess, "example "+name, "").stdout
		if piped, direct := mvlqr(t, exitSuccess, "solve -", file).stdout, mvlqr(t, exitSuccess, "solve --example "+name, "").stdout; piped != direct {
			t.Errorf("%s gives\n%s\nfrom its file, but directly\n%s", name, piped, direct)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestLostOutputIsAFailure(t *testing.T) {
	var stderr bytes.Buffer
	if status := run([]string{"example"}, nil, fullDisk{}, &stderr); status == exitSuccess {
		t.Error("exit status 0")
	}
	contains(t, "a full disk", stderr.String(), "no space left")
}

// Reading a request, computing and rendering meet only in a subcommand's own file.
func TestStepsDoNotMix(t *testing.T) {
	for step, barred := range map[string][]string{
		"request": {"compute", "render", "report"},
		"compute": {"request", "console", "flags", "outfile", "render", "report", "chart", "plot"},
		"render":  {"request", "console", "flags", "outfile", "compute", "job"},
	} {
		files, err := filepath.Glob("internal/" + step + "/*.go")
		if err != nil || len(files) == 0 {
			t.Fatalf("no files of %s, with error %v", step, err)
		}
		for _, file := range files {
			for _, other := range barred {
				if !strings.HasSuffix(file, "_test.go") && strings.Contains(readFile(t, file), "/internal/"+other+`"`) {
					t.Errorf("%s imports %s", file, other)
				}
			}
		}
	}
}
