package main

import (
	"fmt"
	"strings"
	"testing"
)

func TestARefusalOverAModeNamesItsStatesAndARemedyThatWorks(t *testing.T) {
	const motor = `{"A": [[0, 1, 0], [0, -6, 2.5], [0, 0, 0]], "B": [0, 2.5, 0], "R": 0.02, "time": "continuous", "x0": [0, 0, 0], "gamma": 1, `
	const loaded = motor + `"dt": 0.01, "Q": [400, 4, 0], "W": [0, 1, 2], "alpha": 0.01, "state_names": ["angle", "speed", "load"]}`
	mvlqr(t, exitNoAnswer, "lqr -", loaded).complains("state 3 (load)", "--discount-time 10 does")
	mvlqr(t, exitSuccess, "lqr - --discount-time 10", loaded)
	mvlqr(t, exitNoAnswer, "solve -", loaded).complains("state 3 (load)", "--discount-time 10 --decay -0.025 does")
	mvlqr(t, exitSuccess, "solve - --discount-time 10 --decay -0.025", loaded)

	mvlqr(t, exitNoAnswer, "kalman -", motor+`"W": [1, 1, 1], "C": [[0, 1, 0]], "V": 1}`).complains("made of state 1.", "Add a sensor")
	mvlqr(t, exitNoAnswer, "kalman -", motor+`"W": [1, 1, 0], "C": [[1, 0, 0]], "V": 1}`).complains("made of state 3.", "add noise")
	mvlqr(t, exitSuccess, "kalman -", motor+`"W": [1, 1, 1], "C": [[1, 0, 0]], "V": 1}`)

	const tracked = `{"A": 0.5, "B": 1, "Q": 1, "R": 1, "track": 1, "delay": 1, "state_names": ["level"], "Qi": `
	mvlqr(t, exitNoAnswer, "lqr -", tracked+`0}`).complains("level", "a weight in Qi")
	mvlqr(t, exitSuccess, "lqr -", tracked+`1}`)
}

func TestALoadThatNoDiscountAdmitsIsPointedToNoiseTime(t *testing.T) {
	const goal = `"C": [1%s], "V": 0.01, "track": 1, "Qi": 0.1, "limits": {"x1": 1, "u1": 9}, "gamma": 0.95, "x0": [0%[1]s]}`
	mvlqr(t, exitNoAnswer, "solve -", `{"A": [[0.9, 0.1], [0, 1]], "B": [1, 0], "W": 0.01, `+fmt.Sprintf(goal, ", 0")).complains("state 2", "noise_time")
	mvlqr(t, exitSuccess, "solve -", `{"A": 0.9, "B": 1, "G": [[1, 0.1]], "W": [0.01, 100], "noise_time": [0, 100], `+fmt.Sprintf(goal, ""))
}

func TestKalmanSaysThatNIsNotItsOwn(t *testing.T) {
	for _, inputs := range []string{"", `, "B": 1`} {
		mvlqr(t, exitSuccess, "kalman -", `{"A": 1, "C": 1, "W": 1, "V": 1, "N": 0.1`+inputs+"}").prints("N is the cost's cross term")
	}
}

// No K moves a slow noise's pole, and with no filter no search holds it to the limit.
func TestASlowNoiseIsNotAPoleThatTheGainLeavesOut(t *testing.T) {
	const plant = `{"time": "continuous", "A": -1, "B": 1, "Q": 1, "R": 1, "W": 1, "noise_time": 5, "gamma": 1, "decay": 2, "alpha": 0`
	for _, keys := range []string{"", `, "dt": 0.1`, `, "dt": 0.1, "plants": [{"B": 1.5}]`} {
		if report := mvlqr(t, exitSuccess, "solve -", plant+keys+"}").stdout; strings.Contains(report, "leaves a pole") {
			t.Errorf("a false alarm in\n%s", report)
		}
		mvlqr(t, exitSuccess, "eval - --mu 0.01 --json", plant+keys+`, "K": -3}`).json().at("gradient.0.0")
		mvlqr(t, exitSuccess, "eval -", plant+keys+`, "K": -0.1}`).prints("leaves a pole")
	}
}
