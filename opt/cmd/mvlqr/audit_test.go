package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestAuditThatSkipsAMainOracleIsIncomplete(t *testing.T) {
	const line = "audit --example steering --gamma 0.99999"
	succeed(t, line).is("passed", true).is("complete", false)
	mvlqr(t, exitSuccess, line, "").prints("INCOMPLETE", "A Monte Carlo check was skipped")
}

// A discount this near 1 leaves out the simulation, which takes seconds.
const slowDiscount = " --gamma 0.99999"

func TestAProofIsConfirmedByTheStandAloneChecker(t *testing.T) {
	path := filepath.Join(t.TempDir(), "proof.json")
	const problem = " --example crane-sensors" + slowDiscount
	proof := succeed(t, "audit --proof "+path+problem).at("proof").is("stable", true)
	figures := succeed(t, "eval"+problem)
	for _, name := range []string{"mean", "variance"} {
		if bounds, figure := proof.at(name).numbers(), figures.at(name).number(); !(bounds[0] <= bounds[1] && bounds[1] < figure*(1+1e-11) && bounds[0] > figure*(1-1e-11)) {
			t.Errorf("the %s is %v, and its bounds %v", name, figure, bounds)
		}
	}
	contains(t, "premises", proof.at("premises").value.(string), "does not cover the sampling", "the filter's design")

	checker := exec.Command("go", "run", "main.go", path) // outside the module
	checker.Dir = t.TempDir()
	writeFile(t, filepath.Join(checker.Dir, "main.go"), readFile(t, "../../../dlqr/audit/proof/check/main.go"))
	output, err := checker.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	contains(t, "the checker", string(output), "a modulus below 1", "the mean is in")
}

func TestWhatIsNotProvedIsNotClaimed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "proof.json")
	line := "audit - --proof " + path
	const marginal = `{"A": 1, "B": 1, "Q": 1, "R": 1, "Sigma": 1, "x0": 1, "K": 0, "gamma": `

	mvlqr(t, exitNoAnswer, line+" --json", marginal+"1}").complains("stable loop").prints("There is no proof").json().is("proof", nil).is("passed", false)
	large := `{"A": [` + strings.Repeat("["+strings.Repeat("0,", 73)+"],", 73) + `], "B": [` + strings.Repeat("1,", 73) + `], "Q": 1, "R": 1, "Sigma": 1, "gamma": 1}`
	mvlqr(t, exitNoAnswer, line+" --json", large).complains("73 states", "the most is 72").json().is("proof", nil)
	if _, err := os.Stat(path); err == nil {
		t.Error("a file was written")
	}

	mvlqr(t, exitSuccess, line+" --json", marginal+"0.99999}").prints("NOT proved stable").json().is("proof.stable", false).at("proof.mean.1")
	mvlqr(t, exitSuccess, line+" --radius 0.1", strings.Replace(marginal, `"K": 0`, `"K": -0.5`, 1)+"0.99999}").prints("proved stable, but NOT inside")
	mvlqr(t, exitNoAnswer, line+" --json", strings.Replace(marginal, `"K": 0`, `"K": -0.5, "plants": [{"name": "weak", "B": -1}]`, 1)+"0.99999}").
		complains("no proof on weak").json().is("proof.stable", false).is("proof.plants.0.stable", true).is("proof.plants.1.mean", nil)
}

// The discount's rounding costs 12 digits, of which eval warns with its own estimate.
func TestAPlantWithNoProofIsNotHeadedAsProved(t *testing.T) {
	t.Chdir(t.TempDir())
	mvlqr(t, exitNoAnswer, "audit - --proof p.json", `{"A": 0.5, "B": 1, "Q": 1, "R": 1, "Sigma": 1, "gamma": 0.5, "x0": 1, "K": -0.5, "plants": [{"name": "weak", "B": -3}]}`).
		prints("Proved, in exact arithmetic, for nominal", "Nothing is proved, for weak")
}

func TestAuditGivesOneCountOfDigits(t *testing.T) {
	const problem = `{"A": 0.5, "B": 1, "Q": 1, "R": 1, "Sigma": 1, "x0": 1, "discount_time": 1e12}`
	mvlqr(t, exitSuccess, "eval -", problem).prints("few digits")
	if report := mvlqr(t, exitNoAnswer, "audit -", problem).prints("Digits that are right").stdout; strings.Contains(report, "few digits") {
		t.Error(report)
	}
}
