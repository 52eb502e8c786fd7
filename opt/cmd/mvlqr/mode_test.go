package main

import "testing"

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
