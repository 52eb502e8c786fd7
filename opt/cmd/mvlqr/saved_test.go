package main

import (
	"encoding/json"
	"strings"
	"testing"
)

// A mass on a spring that is seen by its position, without the spring and the closing brace.
const (
	seenMass = `{"time": "continuous", "dt": 0.1, "B": [0, 1], "G": [[0], [1]], "W": 0.5, "C": [1, 0], "V": 1e-3, "Q": 1, "R": 0.1,
		"gamma": 1, "alpha": 0.05, "state_names": ["place", "speed"], "input_names": ["push"], `
	softSpring  = `"A": [[0, 1], [-1, -0.1]]`
	stiffSpring = `"A": [[0, 1], [-3, -0.1]]`
)

// A row of plants is by definition the file's own controller on that plant.
func TestSavedControllerKeepsItsOwnFilter(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "stiff.json", seenMass+stiffSpring+"}")
	for _, name := range []string{"solve", "eval", "lqr"} {
		saved := mvlqr(t, exitSuccess, name+" - --json", seenMass+softSpring+"}")
		row := mvlqr(t, exitSuccess, "eval - --json", seenMass+softSpring+`, "plants": [{`+stiffSpring+`}], "K": `+saved.json().at("K").text()+"}").json().at("plants.1")

		got := mvlqr(t, exitSuccess, "eval stiff.json --gain - --json", saved.stdout).json()
		got.near(row, 1e-10, "mean", "variance", "rms.states", "margins.0.phase")
		got.near(saved.json(), 0, "L")
		got.at("lqr").near(succeed(t, "eval stiff.json"), 1e-6, "K", "mean")
		mvlqr(t, exitSuccess, "simulate stiff.json --gain - --samples 10 --json", saved.stdout).json().at("exact").near(row, 1e-10, "mean")

		refitted := mvlqr(t, exitSuccess, "eval stiff.json --gain - --refit --json", saved.stdout).json()
		refitted.near(succeed(t, "kalman stiff.json"), 1e-12, "L")
		if refitted.at("mean").number() >= 0.99*got.at("mean").number() {
			t.Errorf("%s: the right filter gains nothing", name)
		}
	}
	mvlqr(t, exitBadInput, "eval stiff.json --refit", "").complains("--gain")
}

func (j tree) text() string {
	text, _ := json.Marshal(j.value) // it came from JSON
	return string(text)
}

func TestOlderResultWithAnotherFilterIsWarnedOf(t *testing.T) {
	t.Chdir(t.TempDir())
	solved := mvlqr(t, exitSuccess, "solve - --json", seenMass+softSpring+"}").json()
	delete(solved.value.(map[string]any), "controller")
	writeFile(t, "old.json", solved.text())
	for _, line := range []string{"eval", "response --steps 2", "simulate --samples 10", "export --json"} {
		mvlqr(t, exitSuccess, line+" - --gain old.json", seenMass+stiffSpring+"}").prints("another controller's")
		mvlqr(t, exitSuccess, line+" - --gain old.json --refit", seenMass+stiffSpring+"}").lacks("another controller's")
		mvlqr(t, exitSuccess, line+" - --gain old.json", seenMass+softSpring+"}").lacks("another controller's")
	}
}

// The filter's poles are outside the radius, which is for those that K moves.
func TestSavedControllerOnItsOwnPlantIsNotBlamedForItsFilter(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "plant.json", strings.Replace(seenMass, "1e-3", "10", 1)+softSpring+`, "radius": 0.95}`)
	saved := mvlqr(t, exitSuccess, "solve plant.json --json", "")
	mvlqr(t, exitSuccess, "eval plant.json --gain -", saved.stdout).prints("The filter is slower").lacks("leaves a pole")
}

// For x[t+1] = 2 x + w and y = x + v, with variances 0 and 1, P = 4 P/(1 + P).
func TestKalmanNeedsNoController(t *testing.T) {
	mvlqr(t, exitSuccess, "kalman - --json", `{"A": 2, "C": 1, "V": 1, "Sigma": 0}`).json().
		near(decode(t, "want", `{"L": 0.75, "predictor": 1.5, "P": 3, "poles": [[0.5, 0]]}`), 1e-14, "L", "predictor", "P", "poles")
	mvlqr(t, exitSuccess, "kalman -", seenMass+softSpring+`, "noise_time": 2, "delay": 0.1, "track": 1, "Qi": 1}`).
		prints("place", "noise1", "predictor's gain").lacks("push", "delay", "gamma")
	mvlqr(t, exitBadInput, "kalman -", `{"A": 2, "C": 1, "Sigma": 1}`).complains("V")
}

func TestGainHasTheNamesOfItsColumns(t *testing.T) {
	for _, name := range []string{"eval", "lqr"} {
		mvlqr(t, exitSuccess, name+" -", seenMass+softSpring+`, "noise_time": 2, "delay": 0.15, "track": 1, "Qi": 1, "sensor_names": ["ruler"]}`).
			prints("place speed noise1 push[t-1] push[t-2] sum(ruler) push -", "integral action on ruler")
	}
	// LQR has no use for the sensors, but keeps the sum of what they track.
	mvlqr(t, exitSuccess, "lqr -", `{"A": [[0.5, 1], [0, 0.5]], "B": [0, 1], "Q": 1, "R": 1, "C": [1, 0], "feedback": "output", "track": 1, "Qi": 1}`).
		prints("x1 x2 sum(x1)", "takes no account of output feedback")
}
