package main

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf16"
)

const (
	barePlant = `{"A": [[1, 0.1], [0, 1]], "B": [0.005, 0.1], "Q": [4, 1], "R": 0.5`
	sensors   = `, "C": [[1, 0]], "V": 0.01, "Sigma": 0.001`
)

func TestExportOfAPlantAloneIsTheLQRGain(t *testing.T) {
	for _, keys := range []string{"", `, "gamma": 0.9`, `, "Sigma": 1, "gamma": 0.9`, sensors} {
		want := mvlqr(t, exitSuccess, "lqr - --json", barePlant+keys+"}").json()
		got := mvlqr(t, exitSuccess, "export - --json", barePlant+keys+"}").complains("no mean or variance").json()
		got.is("mean", nil).is("gain_source", "lqr").near(want, 0, "K")
	}
	mvlqr(t, exitSuccess, "export -", barePlant+`, "radius": 0.7}`).complains("outside radius 0.7")
	mvlqr(t, exitSuccess, "export -", barePlant+`, "K": [2, 2]}`).prints("WARNING").complains("does not stabilise", "negate it")
	mvlqr(t, exitBadInput, "export - --alpha 1", barePlant+"}").complains("missing", "Sigma")
	mvlqr(t, exitBadInput, "export -", barePlant+`, "pattern": [1, 0]}`).complains("missing", "Sigma")
	mvlqr(t, exitBadInput, "export -", barePlant+`, "pattern": [1, 0], "K": [-1, -1]}`).complains("pattern")
}

func TestExportWritesAFilterAndItsHeader(t *testing.T) {
	t.Chdir(t.TempDir())
	problem := barePlant + sensors + `, "gamma": 1, "alpha": 2}`
	mvlqr(t, exitSuccess, "export - --name cart --float32 --header cart.h", problem).prints("void cart_step(", "alpha 2", `status "converged"`)
	contains(t, "cart.h", readFile(t, "cart.h"), `extern "C"`, "struct cart_state {", "void cart_init(", "float u[CART_INPUTS]")
	mvlqr(t, exitBadInput, "export - --header cart.h --lang go", problem).complains("--header", "--lang c")
	mvlqr(t, exitBadInput, "export - --header cart.c --output cart.c", problem).complains("both")
}

func TestExportWarnsOfAnUnfinishedGain(t *testing.T) {
	t.Chdir(t.TempDir())
	unfinished := mvlqr(t, exitNoAnswer, "solve --example steering --alpha 3 --max-iterations 1 --json", "").stdout
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(unfinished)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for _, saved := range []string{unfinished, string(wide)} {
		writeFile(t, "gain.json", saved)
		mvlqr(t, exitSuccess, "export --example steering --gain gain.json", "").
			prints("WARNING: this gain is unfinished", "alpha 3", `status "iteration-limit"`).complains("unfinished")
	}
	finished := mvlqr(t, exitSuccess, "solve --example steering --json", "").stdout
	if out := mvlqr(t, exitSuccess, "export --example steering --gain -", finished).prints(`status "converged"`); strings.Contains(out.stdout, "WARNING") {
		t.Errorf("a warning in\n%s", out.stdout)
	}
}

func TestExportRefusesWhatWouldNotWork(t *testing.T) {
	for _, name := range []string{"main", "init", "documentation", "func"} {
		mvlqr(t, exitBadInput, "export --example steering --name "+name, "").complains("--name", name)
		mvlqr(t, exitSuccess, "export --example steering --lang c --name "+name, "")
	}
	mvlqr(t, exitBadInput, "export -", barePlant+`, "time": "continuous"}`).complains("needs a dt")
	mvlqr(t, exitSuccess, "export -", barePlant+`, "time": "continuous", "dt": 0.02}`).prints("sample time 0.02")
	const onTheEdge = `{"A": 2, "B": 1, "Q": 1, "R": 1, "K": -1.000000001}`
	mvlqr(t, exitNoAnswer, "export - --float32", onTheEdge).complains("no longer stabilises", "Leave out --float32")
	mvlqr(t, exitSuccess, "export -", onTheEdge)
}

func TestExportOfAGainThatBreaksTheLimitsSaysSoInTheCode(t *testing.T) {
	t.Chdir(t.TempDir())
	const problem = `{"A": 0.9, "B": 1, "Sigma": 1, "limits": {"x1": 3, "u1": %g}, "plants": [{"name": "weak", "B": 0.5}]}`
	tight, roomy := fmt.Sprintf(problem, 0.5), fmt.Sprintf(problem, 9.0)
	if out := mvlqr(t, exitNoAnswer, "export -", tight).complains("nothing was exported", "widened"); out.stdout != "" {
		t.Errorf("it wrote\n%s", out.stdout)
	}
	writeFile(t, "nearest.json", mvlqr(t, exitNoAnswer, "solve - --json", tight).stdout)
	mvlqr(t, exitSuccess, "export - --gain nearest.json", tight).prints(`WARNING: this gain does not keep the limits on the plant "weak"`)
	if out := mvlqr(t, exitSuccess, "export -", roomy); strings.Contains(out.stdout, "WARNING") {
		t.Errorf("a warning in\n%s", out.stdout)
	}
}

func TestExportOfASavedControllerWhoseCostIsInfinite(t *testing.T) {
	t.Chdir(t.TempDir())
	const problem = `{"A": [[%g, 0.1], [0, %g]], "B": [1, 0], "Q": [1, 0], "R": 1, "Sigma": 0.1, "C": [1, 0], "V": 0.1, "gamma": 1, "alpha": 0}`
	writeFile(t, "gain.json", mvlqr(t, exitSuccess, "solve - --json", fmt.Sprintf(problem, 0.9, 0.99)).stdout)
	mvlqr(t, exitNoAnswer, "export - --gain gain.json", fmt.Sprintf(problem, 3.0, 0.99)).complains("nothing was exported", "give that one's file")
	if out := mvlqr(t, exitSuccess, "export - --gain gain.json", fmt.Sprintf(problem, 0.9, 1.0)).complains("No input drives x2"); strings.Contains(out.stdout, "WARNING") {
		t.Errorf("a warning in\n%s", out.stdout)
	}
}
