package main

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"
)

// A cart that is pushed about, with the keys of a design and without the closing brace.
const cart = `{"time": "continuous", "dt": 0.1, "A": [[0, 1], [0, -0.2]], "B": [0, 1], "G": [[0], [1]], "W": 0.1, "Q": [1, 0], "R": 1,
	"gamma": 1, "state_names": ["place", "speed"], "input_names": ["push"]`

func limited(place, push float64) string {
	return fmt.Sprintf(`%s, "limits": {"place": %v, "speed": 100, "push": %v}}`, cart, place, push)
}

// offer returns what follows a phrase in a message, up to the next space or stop.
func (o outcome) offer(phrase string) (value float64) {
	o.t.Helper()
	found := regexp.MustCompile(phrase + ` (\d(?:[\d.e+-]*\d)?)`).FindStringSubmatch(strings.Join(strings.Fields(o.stdout+o.stderr), " "))
	if found == nil {
		o.t.Fatalf("%s: no %q in\n%s%s", o.line, phrase, o.stdout, o.stderr)
	}
	return decode(o.t, phrase, found[1]).number()
}

func TestALimitCostsWhatTheReportSays(t *testing.T) {
	mvlqr(t, exitSuccess, "eval -", limited(0.3, 5)).prints("BROKEN", "solve looks for one")
	got := mvlqr(t, exitSuccess, "solve - --json", limited(0.3, 5)).json().is("limits.place.holds", true).is("limits.push.price", 0.0)
	wider := mvlqr(t, exitSuccess, "solve - --json", limited(0.3003, 5)).json()
	saved := 1000 * (1 - wider.at("objective").number()/got.at("objective").number())
	if price := got.at("limits.place.price").number(); !(math.Abs(price/saved-1) < 0.02) {
		t.Errorf("the price is %v, and widening saves at the rate %v", price, saved)
	}
	mvlqr(t, exitSuccess, "solve -", limited(0.3, 5)).prints("place 0.3 0.116467 99.00% binds: 1% more room saves").lacks("BROKEN", "alpha = 0")
}

func TestLimitsOutOfReachHoldOnceWidenedAsOffered(t *testing.T) {
	refusal := mvlqr(t, exitNoAnswer, "solve -", limited(0.2, 0.5)).prints("THE LIMITS DO NOT HOLD", "by 2% or more beyond").complains("conflict are on place and push")
	factor := refusal.offer("by a factor of")
	mvlqr(t, exitSuccess, "solve -", limited(0.2*factor, 0.5*factor))
	mvlqr(t, exitNoAnswer, "solve -", limited(0.2*factor/1.01, 0.5*factor/1.01))
	for _, line := range []string{"solve - --budget 5%", "frontier - --alphas 0,1", "export -"} {
		mvlqr(t, exitNoAnswer, line, limited(0.2, 0.5)).complains("by a factor of")
	}
	t.Chdir(t.TempDir())
	writeFile(t, "nearest.json", mvlqr(t, exitNoAnswer, "solve - --json", limited(0.2, 0.5)).stdout)
	mvlqr(t, exitSuccess, "export - --gain nearest.json", limited(0.2, 0.5)).complains("keeps the limits only if")
}

func TestBaselineHasTheSameLimitsAndPlants(t *testing.T) {
	file := cart + `, "limits": {"place": 0.35}, "plants": [{"name": "heavy", "B": [0, 0.6]}]}`
	neutral := mvlqr(t, exitSuccess, "solve - --json", file).json().is("limits.place.plant", "heavy").is("plants.1.worst", true)
	for _, line := range []string{"solve - --budget 2%", "solve - --alpha 0.1", "frontier - --alphas 0.1"} {
		got := mvlqr(t, exitSuccess, line+" --json", file).json()
		if strings.HasPrefix(line, "frontier") {
			got = got.at("points.0")
		}
		got.is("limits.place.holds", true).at("lqr").near(neutral, 1e-4, "K", "plants.1.mean", "limit_factor")
	}
	mvlqr(t, exitSuccess, "frontier - --alphas 0,0.1 --csv", file).prints("worst_objective,limit_factor,problem")
	mvlqr(t, exitSuccess, "lqr -", file).prints("no account of limits")
	mvlqr(t, exitSuccess, "eval - --noise laplace", `{"A": 0.9, "B": 1, "Sigma": 1, "limits": {"x1": 5, "u1": 3}}`).prints("chances are approximate")
}

func TestPlantsWithNoCommonGainAreNamedWithARemedyThatWorks(t *testing.T) {
	const plants = `{"A": 1.2, "B": 1, "Q": 1, "R": 1, "Sigma": 1, "gamma": 1, "plants": [{"name": "weak", "B": 0.5}`
	for _, name := range []string{"solve", "frontier", "export"} {
		mvlqr(t, exitNoAnswer, name+" -", plants+`, {"name": "reversed", "B": -1}]}`).complains("no gain was found", `A gain is found without "reversed"`)
	}
	mvlqr(t, exitSuccess, "solve -", plants+"]}")
	mvlqr(t, exitNoAnswer, "eval - --json", plants+`, {"name": "reversed", "B": -1}]}`).complains(`infinite on "reversed"`).
		json().is("plants.2.stable", false).is("plants.2.mean", nil).is("worst_objective", nil).is("stable", true)
}

// With a noisy sensor the filter believes its model, which has the wrong pole.
func TestAFragileFilterIsNamedWithAVThatWorks(t *testing.T) {
	const file = `{"A": 0.5, "B": 1, "Q": 1, "R": 1, "Sigma": 1, "gamma": 1, "C": 1, "plants": [{"A": 1.3}], "V": %v}`
	factor := mvlqr(t, exitNoAnswer, "solve -", fmt.Sprintf(file, 100)).offer("with V multiplied by")
	mvlqr(t, exitSuccess, "solve -", fmt.Sprintf(file, 100*factor))
}

func TestUnsupportedCombinationsAreRefusedByName(t *testing.T) {
	const discounted = `{"A": 0.9, "B": 1, "Q": 1, "R": 1, "Sigma": 1, "x0": 1, "gamma": 0.9, `
	for key, value := range map[string]string{"limits": `{"x1": 5}`, "plants": `[{"B": 2}]`} {
		file := fmt.Sprintf(`%s%q: %s}`, discounted, key, value)
		for line, name := range map[string]string{
			"solve - --leqg 0.01": "LEQG", "frontier - --thetas 0.01": "--thetas", "solve - --method gradient": "gradient",
			"sensitivity -": "sensitivity",
		} {
			mvlqr(t, exitBadInput, line, file).complains(key, name)
		}
	}
	mvlqr(t, exitBadInput, "solve - --cvar 0.9", discounted+`"plants": [{"B": 2}]}`).complains("CVaR", "plants")
}

func TestCountsAreInTheTraceAndNotInTheReport(t *testing.T) {
	got := succeed(t, "solve --example crane --starts 3").is("mu", 0.0).is("attempts.0.origin", "lqr").is("attempts.2.origin", "random")
	traced := mvlqr(t, exitSuccess, "solve --example crane --starts 3 --trace", "").
		complains(fmt.Sprint("(", got.at("evaluations").value, " Schur forms), from 3 starts"), "attempt from steps objective status 1 lqr")
	mentions(t, traced.stdout, nil, phrases{"Schur", "starts", "with mu"})
}

func TestTimesAreNotCalledSecondsUnlessTheFileSaysSo(t *testing.T) {
	mvlqr(t, exitSuccess, "eval -", cart+"}").prints("time units").lacks(" s ")
	mvlqr(t, exitSuccess, "eval -", cart+`, "time_unit": "min"}`).prints(" min ").lacks("time units")
}

func TestASetPointThatUsesUpALimitIsRemarkedOn(t *testing.T) {
	file := cart + `, "track": [1, 0], "Qi": 0.1, "limits": {"place": 1, "speed": 1}}`
	mvlqr(t, exitSuccess, "response - --set-point 0.5", file).prints("leaves place at 0.5").lacks("leaves speed")
	mvlqr(t, exitSuccess, "response - --set-point 0.01", file).lacks("leaves")
}

func TestATailSaysWhichPlantItIsFor(t *testing.T) {
	const problem = `{"A": 0.9, "B": 1, "Q": 1, "R": 1, "Sigma": 1, "gamma": 0.8, "x0": 1, "plants": [{"B": 0.5}]}`
	mvlqr(t, exitSuccess, "risk -", problem).prints("those of the file's own plant")
	mvlqr(t, exitSuccess, "frontier - --alphas 0 --levels 0.9", problem).prints("VaR and CVaR are those of the file's own plant")
}

func TestALimitBesideADriftingLoadHasAChance(t *testing.T) {
	const problem = `{"A": [[0.9, 0.1], [0, 1]], "B": [1, 0], "R": 1, "x0": [0, 1], "gamma": 0.9, "W": 0.01, "track": [1, 0], "Qi": 0.1, "limits": {"x1": 1}}`
	mvlqr(t, exitSuccess, "eval - --json", problem).json().is("limits.x1.holds", true).is("rms.states.1", nil).is("rms.inputs.0", nil)
	mvlqr(t, exitSuccess, "simulate - --samples 20", problem).prints("not counted", "never settles")
}
