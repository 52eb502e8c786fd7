package main

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"
)

// The margin of a file with none of the later keys is that of the real, sampled loop too.
func TestASavedControllerBearsJustItsDelayMargin(t *testing.T) {
	const plant = `{"time": "continuous", "dt": 0.1, "A": [[0, 1], [0, -1]], "B": [0, 1], "W": 1, "Q": [10, 1], "R": 0.01, "gamma": 1, "alpha": 0`
	for _, sensors := range []string{"", `, "C": [[1, 0]], "V": 0.001`} {
		solved, saved := mvlqr(t, exitSuccess, "solve - --json", plant+sensors+"}"), filepath.Join(t.TempDir(), "gain.json")
		writeFile(t, saved, solved.stdout)
		margin := solved.json().at("margins.0.delay").number()
		for share, status := range map[float64]int{0.999: exitSuccess, 1.001: exitNoAnswer} {
			late := fmt.Sprintf(`%s%s, "delay": %v}`, plant, sensors, share*margin)
			mvlqr(t, status, "eval - --json --gain "+saved, late).json().is("stable", share < 1)
		}
	}
}

func TestAnUndrivenStateIsNamedAndSetApart(t *testing.T) {
	const plant = `{"A": [[1, 1], [0, %v]], "B": [1, 0], "Q": [1, 0], "R": 1, "Sigma": [1, %v], "x0": [0, 1], "gamma": 0.9, "K": [-1, -1], "state_names": ["level", "inflow"]}`
	steady := mvlqr(t, exitSuccess, "eval -", fmt.Sprintf(plant, 1, 0)).prints("No input drives inflow", "0 to 2 ±60° 1 step", "level 1.00000")
	drifting := mvlqr(t, exitSuccess, "eval -", fmt.Sprintf(plant, 1, 1)).prints("0 to 2 ±60°", "drift without bound")
	if strings.Contains(steady.stdout+drifting.stdout, "not stabilise") {
		t.Errorf("the gain is blamed:\n%s%s", steady.stdout, drifting.stdout)
	}
	mvlqr(t, exitSuccess, "eval -", fmt.Sprintf(plant, 1.01, 0)).prints("cannot keep inflow from growing")
}

// Under K = −0.5 the state has the variance 4, and costs 1.25 x².
func TestEvalGivesOutputsAndOneStepsCost(t *testing.T) {
	got := mvlqr(t, exitSuccess, "eval - --json --gamma 1", halving+`, "outputs": {"thrice": [3]}}`).json()
	got.near(decode(t, "by hand", fmt.Sprintf(`{"rms": {"outputs": [6]}, "step_deviation": %v}`, 5*math.Sqrt2)), 1e-14, "rms.outputs", "step_deviation")
}
