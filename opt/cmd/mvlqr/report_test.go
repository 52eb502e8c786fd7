package main

import (
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"
)

// Problems for the tests of what a report says, without their closing brace.
const (
	// A cart-pole at 100 Hz, with a discount that looks 45 ms ahead.
	shortSighted = `{"time": "continuous", "dt": 0.01, "time_unit": "s", "A": [[0, 1, 0, 0], [0, 0, -1, 0], [0, 0, 0, 1], [0, 0, 22, 0]],
		"B": [0, 1, 0, -2], "Q": 1, "R": 0.1, "W": [0, 0.01, 0, 0.01], "x0": [0, 0, 0.1, 0], "gamma": 0.8, "alpha": 0.1`
	// A mass on a spring with two actuators, in continuous time.
	spring = `{"time": "continuous", "A": [[0, 1], [-1, -0.2]], "B": [[0.1, 0], [0, 1]], "Q": 1, "R": 1, "W": [0, 1],
		"x0": [1, 0], "discount_time": 5, "alpha": 0.3`
)

func (o outcome) lacks(phrases ...string) outcome {
	o.t.Helper()
	mentions(o.t, strings.Join(strings.Fields(o.stdout+o.stderr), " "), nil, phrases)
	return o
}

func TestShortSightIsRemarkedOnWithARemedyThatWorks(t *testing.T) {
	const remark = "The discount looks only 0.0448 s ahead"
	mvlqr(t, exitSuccess, "solve -", shortSighted+"}").prints("The discount looks 0.0448 s ahead.", remark, "--gamma 1 takes the long run")
	mvlqr(t, exitSuccess, "solve - --gamma 1", shortSighted+"}").prints("costs are per step").lacks("The discount looks", "tuned")
	mvlqr(t, exitSuccess, "solve --example steering", "").prints("The discount looks 4.48 steps ahead.").lacks("looks only")

	// LEQG has no long run.
	const slow = `{"A": 0.99, "B": 0.01, "Q": 1, "R": 1, "Sigma": 0.01, "x0": 0, "gamma": 0.5}`
	out := mvlqr(t, exitSuccess, "solve - --leqg 0.001", slow).lacks("--gamma 1").prints("--discount-time").stdout
	_, advice, _ := strings.Cut(out, "--discount-time")
	mvlqr(t, exitSuccess, "solve - --leqg 0.001 --discount-time "+strings.Fields(advice)[0], slow).lacks("looks only")
}

func TestLongRunIsOfferedToLQROnlyWhereItStabilises(t *testing.T) {
	for _, name := range []string{"lqr", "eval"} {
		mvlqr(t, exitSuccess, name+" -", lazyLQR+"}").prints("--gamma 1 gives")
		mvlqr(t, exitSuccess, name+" - --gamma 1 --json", lazyLQR+"}").json().is("stable", true)
		mvlqr(t, exitSuccess, name+" -", `{"A": 1, "B": 1, "Q": 0, "R": 1, "Sigma": 1, "x0": 1, "gamma": 0.9}`).
			prints("on the edge of stability", "eigenvalue 1").lacks("--gamma 1")
	}
}

func TestGainTunedToOneStartIsRemarkedOn(t *testing.T) {
	mvlqr(t, exitSuccess, "solve --example steering", "").prints("tuned to the one start x0", "x0_covariance", "--gamma 1")
	mvlqr(t, exitSuccess, "solve --example steering --cvar 0.9", "").prints("tuned to the one start x0").lacks("--gamma 1")
	for _, line := range []string{"--example steering --alpha 0", "--example steering --gamma 1", "@beyond/random_start.json", "@beyond/worst_start.json"} {
		mvlqr(t, exitSuccess, "solve "+line, "").lacks("tuned")
	}
}

func TestFlagOverridesEitherKeyForItsThing(t *testing.T) {
	gamma, radius := math.Exp(-0.01/2), math.Exp(-0.01*1.5)
	perStep := mvlqr(t, exitSuccess, fmt.Sprint("solve - --json --gamma ", gamma, " --radius ", radius), shortSighted+`, "decay": 0.1}`).json()
	inTime := mvlqr(t, exitSuccess, "solve - --json --discount-time 2 --decay 1.5", shortSighted+`, "radius": 0.9}`).json()
	inTime.near(perStep, 1e-6, "K", "mean", "discount_time")
	if got := inTime.at("spectral_radius").number(); got >= radius {
		t.Errorf("spectral radius %v, want under %v", got, radius)
	}
}

func TestBudgetIsSpentOnLessVariance(t *testing.T) {
	got := succeed(t, "solve --example steering --budget 0.05").is("budget.share", 0.05)
	if mean, most := got.at("mean").number(), got.at("budget.mean_cap").number(); math.Abs(mean/most-1) > 1e-4 {
		t.Errorf("mean %v, with a cap of %v", mean, most)
	}
	succeed(t, fmt.Sprint("solve --example steering --alpha ", got.at("alpha").value)).near(got, 1e-5, "K")
	mvlqr(t, exitSuccess, "solve --example steering --budget 5%", "").prints("at most 5% more mean than alpha = 0 has").lacks("frontier ends")
	mvlqr(t, exitSuccess, "solve --example steering --budget 1e6%", "").prints("The frontier ends within the budget")
}

func TestTailsAreThoseThatRiskGives(t *testing.T) {
	solved := mvlqr(t, exitSuccess, "solve --example steering --cvar 0.99 --json", "")
	risk := mvlqr(t, exitSuccess, "risk --example steering --gain - --levels 0.99 --json", solved.stdout).json()
	for own, path := range map[string]string{"cvar": "levels.0.cvar", "lqr.cvar": "lqr.levels.0.cvar"} {
		if got, want := solved.json().at(own).number(), risk.at(path).number(); math.Abs(got/want-1) > 1e-8 {
			t.Errorf("%s is %v, want %v", own, got, want)
		}
	}
	line := fmt.Sprint("frontier --example steering --levels 0.99 --alphas ", solved.json().at("alpha").value)
	succeed(t, line).at("points.0").near(risk, 1e-6, "levels.0.value_at_risk", "levels.0.cvar")
	mvlqr(t, exitSuccess, line+" --csv", "").prints("value_at_risk_0.99,cvar_0.99,problem")
}

func TestEveryStructureHasItsOwnBaselineAndTakesASavedGain(t *testing.T) {
	for _, keys := range []string{`"C": [[1, 0]], "feedback": "output"`, `"C": [[1, 0]], "V": 0.01`, `"pattern": [[1, 0], [0, 1]]`} {
		t.Chdir(t.TempDir())
		writeFile(t, "plant.json", spring+", "+keys+"}")
		solved := mvlqr(t, exitSuccess, "solve plant.json --json", "")
		solved.json().at("lqr").near(succeed(t, "solve plant.json --alpha 0"), 1e-5, "K", "mean", "rms.states", "margins.0.gain_low")
		mvlqr(t, exitSuccess, "eval plant.json --gain - --json", solved.stdout).json().near(solved.json(), 1e-6, "K", "variance", "rms.inputs", "lqr.mean")
		mvlqr(t, exitSuccess, "eval plant.json --gain -", solved.stdout).prints("this gain alpha = 0 change").lacks("LQR")
		rows := strings.Split(mvlqr(t, exitSuccess, "frontier plant.json --alphas 0.3 --csv", "").stdout, "\n")
		if want := len(solved.json().at("K").numbers()); strings.Count(rows[0], "K_") != want || strings.Contains(rows[1], ",,plant") {
			t.Errorf("with %s the CSV is %q", keys, rows)
		}
	}
	mvlqr(t, exitBadInput, "eval plant.json --gain -", `{"K": [[-1, -1], [0, -1]]}`).complains("breaks the pattern", "row 1, column 2")
}

func TestContinuousReportsSpeakOfTheHalfPlane(t *testing.T) {
	mvlqr(t, exitSuccess, "solve - --gamma 1", spring+"}").prints("left half-plane", "per unit of time").lacks("radius", "per step")
	mvlqr(t, exitSuccess, "solve - --decay 2", spring+"}").prints("The LQR gain leaves a pole right of -2", "keeps the poles left of -2", "raise --decay")
	got := mvlqr(t, exitSuccess, "lqr - --json", spring+"}").json().is("spectral_radius", nil).is("gamma", nil).is("L", nil)
	got.is("abscissa", got.at("poles.0.0").value)
	mvlqr(t, exitNoAnswer, "eval -", spring+`, "K": [[0, 0], [0, 1]]}`).complains("real part 0.4", "negate it")
	mvlqr(t, exitNoAnswer, "eval - --gamma 1", spring+`, "K": [[0, 0], [0, 0.2]]}`).complains("long run", "pole at 0 ± 1.00000i")
}

// For dx = (u) dt + dw and y = x + v, with weights and intensities q, r, w and v, K = −√(q/r) and L = √(w/v).
func TestLQRGivesTheKalmanGainAndSaysWhenItIsSlower(t *testing.T) {
	const integrator = `{"time": "continuous", "A": 0, "B": 1, "Q": 9, "R": 1, "W": 1, "C": 1, "V": `
	mvlqr(t, exitSuccess, "lqr - --json", integrator+"4}").prints("The filter is slower").json().
		near(decode(t, "want", `{"K": -3, "L": 0.5, "abscissa": -0.5, "settling_time": 8}`), 1e-13, "K", "L", "abscissa", "settling_time")
	mvlqr(t, exitSuccess, "lqr -", integrator+"0.01}").prints("Kalman gain L").lacks("slower")
}

func TestContinuousLyap(t *testing.T) {
	// With A = [−1 2; 0 −1], exp(A t) = exp(−t)·[1 2t; 0 1].
	const file = `{"time": "continuous", "A": [[-1, 2], [0, -1]], "Q": 2}`
	for _, method := range []string{"schur", "kronecker"} {
		for flag, want := range map[string]string{"": `{"X": [[3, 1], [1, 1]]}`, "--transpose": `{"X": [[1, 1], [1, 3]]}`} {
			mvlqr(t, exitSuccess, "lyap - --json --method "+method+" "+flag, file).lacks("no covariance").json().near(decode(t, "want", want), 1e-14, "X")
		}
	}
	mvlqr(t, exitSuccess, "lyap -", `{"time": "continuous", "A": 0.5, "Q": 1}`).prints("A X + X Aᵀ + Q = 0", "A is not stable")
	mvlqr(t, exitSuccess, "lyap -", `{"A": 0.5, "Q": -1}`).prints("Q is not positive semidefinite, so X is no covariance")
}

func TestLargePlantGivesMarginsOnRequest(t *testing.T) {
	const nineInputs = `{"A": 0.5, "B": [[1, 1, 1, 1, 1, 1, 1, 1, 1]], "Q": 1, "R": 1, "Sigma": 1, "gamma": 1, "alpha": 1}`
	for _, name := range []string{"solve", "eval"} {
		mvlqr(t, exitSuccess, name+" - --json", nineInputs).prints("need --margins").json().is("margins", nil).at("rms.inputs.8")
		mvlqr(t, exitSuccess, name+" - --json --margins", nineInputs).lacks("need --margins").json().at("margins.8.gain_high")
	}
	mvlqr(t, exitSuccess, "eval testdata/continuous/kalman_margins_vanish.json", "").prints("0.914 to 1.03 ±2.3°", "Input u1 has under 3 dB")
}

func TestColumnsPickAndOrderALog(t *testing.T) {
	const line = "eval --example steering --json --noise-samples -"
	want := mvlqr(t, exitSuccess, line, "0.1,0.5\n-0.2,0.1\n0.3,-0.4\n").json()
	for _, columns := range []string{"side,yaw", "3,2"} {
		mvlqr(t, exitSuccess, line+" --columns "+columns, "t,yaw,side\n0,0.5,0.1\n1,0.1,-0.2\n2,-0.4,0.3\n").
			prints("side", "yaw").json().near(want, 0, "mean", "variance")
	}
}

func TestResultsDoNotDependOnTheNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, line := range []string{"solve", "eval", "frontier --alphas 0,1 --thetas 0.001", "frontier testdata/plants/worst_case_with_the_state_measured.json --alphas 0,0.1,1"} {
		if line += " --json"; !strings.Contains(line, "testdata") {
			line += " --example cooling"
		}
		runtime.GOMAXPROCS(1)
		one := mvlqr(t, exitSuccess, line, "").stdout
		runtime.GOMAXPROCS(4)
		if four := mvlqr(t, exitSuccess, line, "").stdout; one != four {
			t.Errorf("%s gives on one core\n%s\nbut on four\n%s", line, one, four)
		}
	}
}

func TestLQRIsNotRefusedForAKeyThatItDoesNotNeed(t *testing.T) {
	mvlqr(t, exitSuccess, "lqr - --gamma 1", lazyLQR+`, "radius": 1.1}`).prints("radius 1.1 is above 1", "Gain K")
}

func TestOptimisersRefuseAnIndefiniteCost(t *testing.T) {
	for _, line := range []string{"solve --alpha 1", "solve --budget 1%", "frontier", "sensitivity"} {
		mvlqr(t, exitBadInput, line+" testdata/reports/eval_linear_profit_term.json", "").complains("need a positive semidefinite cost")
	}
}

func TestRadiusThatIsOfferedForASetPointWorks(t *testing.T) {
	const setPoint = `{"A": [[0.8, 1], [0, 1]], "B": [1, 0], "Q": [1, 0], "R": 0.5, "Sigma": [0.1, 0], "x0": [0, 1], "gamma": 0.95, "alpha": 1}`
	for _, line := range []string{"solve -", "frontier - --alphas 0,1"} {
		refusal := mvlqr(t, exitNoAnswer, line, setPoint).complains("eigenvalue 1")
		_, offer, _ := strings.Cut(refusal.stderr, "; radius ")
		mvlqr(t, exitSuccess, line+" --radius "+strings.Fields(offer)[0], setPoint).prints("No input drives x2").lacks("--gamma 1").lacks("does not stabilise")
	}
}

// A mode with a time constant of 1e12 samples is moved by the rounding of exp(A·dt).
func TestFewDigitsAreRemarkedOn(t *testing.T) {
	const slow = `{"time": "continuous", "dt": 1, "A": -1e-12, "B": 1, "K": 0, "Q": 1, "R": 1, "W": 1, "gamma": 1}`
	if got := mvlqr(t, exitSuccess, "eval - --json", slow).prints("sure to few digits").json().at("digits.mean").number(); got > 4 {
		t.Errorf("%v digits", got)
	}
	if got := mvlqr(t, exitSuccess, "solve --example steering --json", "").lacks("few digits").json().at("digits.variance").number(); got < 13 {
		t.Errorf("only %v digits", got)
	}
}
