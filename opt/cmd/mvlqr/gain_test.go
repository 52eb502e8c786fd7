package main

import (
	"encoding/json"
	"math"
	"os"
	"runtime"
	"strings"
	"testing"
)

func TestEvalGivesThePapersFigures(t *testing.T) {
	paper := reference(t, "paper")
	succeed(t, "eval @paper/steering.json").is("gain_source", "lqr").is("stable", true).near(paper.at("steering_lqr"), 1e-9,
		"K", "mean", "variance", "variance_terms.noise", "variance_terms.state", "penalized_objective", "gradient")
	for _, noise := range []string{"gaussian", "uniform", "laplace", "student-t --dof 8"} {
		succeed(t, "eval --example cooling --noise "+noise).is("gain_source", "problem-file").
			near(paper.at("table1."+strings.Fields(noise)[0]), 1e-9, "mean", "variance", "fourth_moment", "bound", "norm_bound")
	}
	succeed(t, "eval --example cooling-nonnormal").is("norm_bound", nil).near(paper.at("cooling_nonnormal"), 1e-9, "mean", "variance", "bound")
}

func TestEvalSaysWhyAFigureDoesNotExist(t *testing.T) {
	mvlqr(t, exitSuccess, "eval - --mu 1 --json", lazyLQR+"}").json().is("stable", false).is("penalized_objective", nil).is("gradient", nil)
	mvlqr(t, exitSuccess, "eval - --mu 1", lazyLQR+"}").prints("does not stabilise", "no penalized objective or gradient")
	got := mvlqr(t, exitSuccess, "eval - --json", lazyLQR+"}").json()
	got.is("penalized_objective", got.at("objective").value).at("gradient").numbers()
	succeed(t, "eval @beyond/gusts.json").is("bound", nil).is("norm_bound", nil).at("no_bound")
	mvlqr(t, exitSuccess, "eval --example crane-sensors", "").lacks("bound")
	for _, flag := range []string{"", "--gamma 1"} {
		mvlqr(t, exitNoAnswer, "eval - --json "+flag, lazyLQR+`, "K": 1}`).json().
			is("stable", false).is("spectral_radius", 2.1).is("mean", nil).is("variance_terms", nil).is("lqr.stable", flag != "").at("error")
	}
	for _, name := range []string{"eval", "simulate", "risk", "audit", "export"} {
		mvlqr(t, exitNoAnswer, name+" -", lazyLQR+`, "K": 1}`).complains("the cost is infinite", "spectral radius is 2.1")
	}
}

func TestSavedGainServesEveryCommand(t *testing.T) {
	t.Chdir(t.TempDir())
	solved := mvlqr(t, exitSuccess, "solve --example cooling --json", "")
	writeFile(t, "gain.json", solved.stdout)
	for _, line := range []string{"eval", "simulate --samples 100", "risk", "export"} {
		succeed(t, line+" --example cooling --gain gain.json").is("gain_source", "gain-file").near(solved.json(), 0, "K")
	}
	succeed(t, "eval --example cooling --gain gain.json").near(solved.json(), 1e-13, "mean", "variance", "objective")
}

func TestSimulationAgreesWithTheExactFigures(t *testing.T) {
	for _, name := range []string{"paper/steering", "beyond/gusts", "beyond/worst_start"} {
		got := succeed(t, "simulate --samples 2000 @"+name+".json").is("violations", nil)
		for _, key := range []string{"mean", "variance"} {
			if off := (got.at(key).number() - got.at("exact."+key).number()) / got.at(key+"_error").number(); !(math.Abs(off) < 4) {
				t.Errorf("%s: the %s is off by %v standard errors", name, key, off)
			}
		}
	}
	succeed(t, "simulate --example steering --samples 100 --noise student-t --dof 8").is("variance_error", nil)
}

func TestSimulationIsDrawnBesideTheExactDensity(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, problem := range []string{"--example steering", "-"} {
		mvlqr(t, exitSuccess, "simulate --samples 500 --plot f.svg "+problem, lazyLQR+"}")
		contains(t, problem, svgText(t, "f.svg"), "500 simulated runs exact")
	}
}

func TestSimulationDependsOnItsSeedAlone(t *testing.T) {
	const line = "simulate --example steering --samples 3000 --json --seed "
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := mvlqr(t, exitSuccess, line+"7", "")
	runtime.GOMAXPROCS(3)
	if three := mvlqr(t, exitSuccess, line+"7", ""); one.stdout != three.stdout {
		t.Errorf("on one core\n%s\nbut on three\n%s", one.stdout, three.stdout)
	}
	if other := mvlqr(t, exitSuccess, line+"8", ""); other.json().at("mean").value == one.json().at("mean").value {
		t.Error("the seed has no effect")
	}
}

// Under the deadbeat gain, x[1] is one standard normal draw.
func TestViolationProbability(t *testing.T) {
	got := mvlqr(t, exitSuccess, "simulate - --samples 4000 --limits 1 --window 1:1 --json", lazyLQR+`, "K": -1.1}`).json()
	if p, want := got.at("violations.0").number(), math.Erfc(1/math.Sqrt2); math.Abs(p-want) > 4*got.at("violation_errors.0").number() {
		t.Errorf("probability %v, want %v", p, want)
	}
	mvlqr(t, exitSuccess, "simulate --example steering --samples 300 --limits inf,50", "").prints("2 50 0 0 in no run, so below about 0.01")
}

func TestRiskGivesTheExactLaw(t *testing.T) {
	beyond := reference(t, "beyond")
	for name, above := range map[string]string{"law_steering": "650", "law_cooling_nonnormal": "11000"} {
		succeed(t, "risk @beyond/"+name+".json --levels 0.5,0.95,0.999 --cumulants 6 --above "+above).near(beyond.at(name), 1e-8,
			"cumulants", "tail.above", "tail.probability", "levels.0.level", "levels.1.value_at_risk", "levels.2.cvar")
	}
	succeed(t, "risk --example steering").is("lqr", nil).is("tail", nil)
	got := mvlqr(t, exitSuccess, "risk --example steering --gain - --cumulants 6 --json", `{"K": [-2, -3]}`).json()
	got.at("lqr").near(beyond.at("law_steering"), 1e-8, "cumulants")
	mvlqr(t, exitSuccess, "risk @beyond/worst_start.json", "").prints("for row 1 of x0_set")
}

func TestAuditGivesItsVerdictAsTheExitStatus(t *testing.T) {
	if testing.Short() {
		t.Skip("an audit simulates")
	}
	got := succeed(t, "audit --example steering").is("passed", true)
	for _, ch := range got.at("checks").items() {
		if ch.is("passed", true).at("value").number() > ch.at("limit").number() || ch.at("name").value == "" {
			t.Errorf("%s is %v", ch.name, ch.value)
		}
	}
	if digits := min(got.at("digits.mean").number(), got.at("digits.variance").number(), got.at("digits.gradient").number()); digits < 12 {
		t.Errorf("only %v digits", digits)
	}
	// This loop is so far from normal that rounding moves its poles by about 0.01.
	const fragile = `{"A": [[1000000.6, -3000000.3], [333333.3666666667, -999999.6]], "B": [0, 1], "K": [0, 0],
		"Q": 1, "R": 1, "Sigma": 1, "x0": [1, 1], "gamma": 0.5}`
	mvlqr(t, exitNoAnswer, "audit -", fragile).prints("FAILED").complains("the audit failed", "256-bit")
}

func TestExportSolvesFirst(t *testing.T) {
	t.Chdir(t.TempDir())
	mvlqr(t, exitSuccess, "export --example steering --lang go", "").
		prints("package controller", "{-1.92039", "mean 165.055", "solved for alpha 0.2").complains("solved for")
	if out := mvlqr(t, exitSuccess, "export --example cooling --output k.c --name cool", "").complains("problem file's K").stdout; out != "" {
		t.Errorf("printed %q beside the file", out)
	}
	mvlqr(t, exitSuccess, "export --example cooling --alpha 5", "").complains("not solved for --alpha")
	mvlqr(t, exitSuccess, "export @beyond/laplace.json", "").prints(`problem "laplace.json"`)
	contains(t, "k.c", readFile(t, "k.c"), "void cool_control(", "{-1.1238, ")
	mvlqr(t, exitNoAnswer, "export --example steering --max-iterations 1 --output k.c", "").complains("nothing was exported")
	contains(t, "k.c after a failure", readFile(t, "k.c"), "void cool_control(")
}

func TestNameFromAFileStaysText(t *testing.T) {
	t.Chdir(t.TempDir())
	name, _ := json.Marshal("=1+1 <b>&\x1b[2J\n#error")
	problem := lazyLQR + `, "K": -1, "name": ` + string(name) + "}"
	for _, line := range []string{"frontier --alphas 1 --csv f.csv", "simulate --samples 100", "risk"} {
		if out := mvlqr(t, exitSuccess, line+" - --plot f.svg", problem).stdout; strings.Contains(out, "\x1b") {
			t.Errorf("%s passed an escape to the terminal", line)
		}
		contains(t, line, svgText(t, "f.svg"), "=1+1 <b>&")
	}
	contains(t, "f.csv", readFile(t, "f.csv"), ",'=1+1")
	mvlqr(t, exitSuccess, "export - --lang c", problem).prints(`"=1+1 <b>&\x1b[2J\n#error"`)
}

func TestOutputNeverReplacesAnInput(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "plant", lazyLQR+"}")
	for _, line := range []string{"frontier --plot", "simulate --plot", "risk --plot", "export --output"} {
		mvlqr(t, exitBadInput, line+" ./plant plant", "").complains("also an input")
	}
	if files, err := os.ReadDir("."); err != nil || len(files) != 1 || readFile(t, "plant") != lazyLQR+"}" {
		t.Errorf("the directory has %v, with error %v", files, err)
	}
}

// As in "mvlqr frontier --csv points.csv > points.csv", where one of the two would be lost.
func TestOutputNeverReplacesStandardOutput(t *testing.T) {
	t.Chdir(t.TempDir())
	stdout, err := os.Create("points.csv")
	if err != nil {
		t.Fatal(err)
	}
	var stderr strings.Builder
	status := run(strings.Fields("frontier --example steering --csv points.csv"), nil, stdout, &stderr)
	if err := stdout.Close(); err != nil || status != exitBadInput {
		t.Errorf("exit status %d, and error %v", status, err)
	}
	contains(t, "frontier", stderr.String(), "also standard output")
}

func TestEveryReportWarnsOfPolesOutsideTheRadius(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, line := range []string{"eval", "simulate --samples 100", "risk"} {
		mvlqr(t, exitSuccess, line+" -", lazyLQR+"}").prints("This gain does not stabilise")
		mvlqr(t, exitSuccess, line+" --example steering --radius 0.8", "").prints("This gain leaves a pole outside radius 0.8.")
	}
	mvlqr(t, exitSuccess, "export -", lazyLQR+`, "K": 0}`).prints("WARNING").complains("This gain does not stabilise")
	for _, line := range []string{"solve", "risk", "frontier --alphas 1 --plot f.svg"} {
		mvlqr(t, exitSuccess, line+" -", lazyLQR+`, "K": -1}`).prints("The LQR gain does not stabilise")
	}
	contains(t, "f.svg", svgText(t, "f.svg"), "The LQR gain does not stabilise")
	mvlqr(t, exitSuccess, "frontier --example steering --alphas 1 --radius 0.8 --csv", "").complains("The LQR gain leaves a pole outside radius 0.8.")
}

func TestGainOfTheOtherSignIsRecognised(t *testing.T) {
	mvlqr(t, exitNoAnswer, "eval --example steering --gain -", `{"K": [1.26, 2.13]}`).complains("negate it")
	for _, line := range []string{"eval", "solve", "frontier --alphas 1"} {
		mvlqr(t, exitSuccess, line+" -", lazyLQR+`, "K": 0.2}`).prints("negate it")
		if out := mvlqr(t, exitSuccess, line+" -", lazyLQR+`, "K": 0.05}`).stdout; strings.Contains(out, "negate") {
			t.Errorf("%s advises a gain that does not stabilise either:\n%s", line, out)
		}
	}
}

// With as many sensors as states, K's shape does not say what it acts on.
func TestASavedGainThatMeetsOtherSignalsIsWarnedOf(t *testing.T) {
	t.Chdir(t.TempDir())
	const plant = `{"A": [[0.5, 0.1], [0, 0.5]], "B": [0, 1], "Q": 1, "R": 1, "Sigma": 1, "gamma": 1, "alpha": 0, "C": [[1, 0], [1, 1]], "feedback": `
	for _, designed := range []string{"state", "output"} {
		writeFile(t, "gain.json", mvlqr(t, exitSuccess, "solve - --json", plant+`"`+designed+`"}`).stdout)
		for _, checked := range []string{"state", "output"} {
			report := mvlqr(t, exitSuccess, "eval - --gain gain.json", plant+`"`+checked+`"}`).stdout
			if strings.Contains(report, "another controller's") != (designed != checked) {
				t.Errorf("designed for %s feedback, and checked with %s:\n%s", designed, checked, report)
			}
		}
	}
}
