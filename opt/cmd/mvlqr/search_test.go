package main

import (
	"bytes"
	"io"
	"strings"
	"testing"
)

// A cart whose position has no weight, without its closing brace.
const driftingCart = `{"time": "continuous", "A": [[0, 1, 0], [0, -0.3, 1], [0, 0, -4]], "B": [0, 0, 4], "Q": [0, 1, 0], "R": 0.5,
	"G": [[0], [1], [0]], "W": 0.2, "gamma": 1, "alpha": 0.1`

func TestSolveIsNeverWorseThanItsBaseline(t *testing.T) {
	got := succeed(t, "solve testdata/searches/poor_minimum.json")
	if own, baseline := got.at("objective").number(), got.at("lqr.objective").number(); own > baseline {
		t.Errorf("the objective is %v, and the baseline's %v", own, baseline)
	}
	var alone bytes.Buffer // rounding decides whether that one start converges, and so the exit status
	run(strings.Fields("solve testdata/searches/poor_minimum.json --starts 1 --json"), nil, &alone, io.Discard)
	decode(t, "one start", alone.String()).is("starts_tried", 1.0)
	for _, name := range []string{"solve", "export"} {
		got = succeed(t, name+" testdata/searches/companion.json")
		got.near(succeed(t, "eval testdata/searches/companion.json"), 0.03, "mean")
	}
}

func TestUncostedModeOnTheAxisIsNamed(t *testing.T) {
	for _, name := range []string{"solve", "frontier", "sensitivity"} {
		mvlqr(t, exitNoAnswer, name+" -", driftingCart+"}").complains("eigenvalue 0", "Q gives it no cost", "decay")
	}
	mvlqr(t, exitSuccess, "solve - --decay 0.1", driftingCart+"}")

	// Where it is solved, the barrier keeps that pole clear of rounding.
	for _, keys := range []string{`, "pattern": [1, 1, 0]}`, `, "C": [1, 0, 0], "V": 1, "dt": 0.1}`} {
		got := mvlqr(t, exitSuccess, "solve - --json --budget 5%", driftingCart+keys).json().is("barrier_binds", true)
		if time := got.at("settling_time").number(); time > 1e8 {
			t.Errorf("%s: the loop settles in %v", keys, time)
		}
	}
}

func TestTailFlagsNameAllThatTheyNeed(t *testing.T) {
	for _, line := range []string{"solve - --cvar 0.9", "solve - --leqg 0.01", "frontier - --levels 0.9", "frontier - --thetas 0.01"} {
		plant := driftingCart + `, "decay": 0.1`
		mvlqr(t, exitBadInput, line, plant+"}").complains(strings.Fields(line)[2], "dt", "--discount-time", "x0")
		mvlqr(t, exitSuccess, line+" --discount-time 2", plant+`, "dt": 0.5, "x0": [1, 0, 0]}`)
	}
}

func TestFrontierGivesEachFaultOnce(t *testing.T) {
	mvlqr(t, exitNoAnswer, "frontier --example steering --alphas 1,2,5 --max-iterations 1", "").prints("For alpha 1, alpha 2 and alpha 5: the optimiser reached")
}

// Doyle's plant, whose LQG loop has hardly any margin.
const doyle = `{"time": "continuous", "A": [[1, 1], [0, 1]], "B": [0, 1], "Q": [[60, 60], [60, 60]], "R": 1,
	"G": [[1], [1]], "W": 60, "C": [1, 0], "V": 1, "gamma": 1}`

func TestThinMarginsAreRemarkedOn(t *testing.T) {
	for _, line := range []string{"lqr -", "eval -", "frontier - --alphas 0,1e-6"} {
		mvlqr(t, exitSuccess, line, doyle).prints("under 3 dB of gain margin")
	}
	mvlqr(t, exitSuccess, "lqr - --json", doyle).json().near(mvlqr(t, exitSuccess, "eval - --json", doyle).json(), 1e-12, "margins.0.gain_low", "margins.0.gain_high")
}

func TestAFixedMuThatDrawsTheGainAwayIsNamed(t *testing.T) {
	// Nothing stirs the second state, so its entry of K is free of cost.
	const idle = `{"time": "continuous", "A": [[-1, 0], [0, -1]], "B": [[1, 0], [0, 1]], "Q": 1, "R": 1, "W": [1, 0], "gamma": 1, "alpha": 1}`
	mvlqr(t, exitSuccess, "solve - --mu 0.01", idle).prints("a fixed mu can draw K far away")
	if k := mvlqr(t, exitSuccess, "solve - --json", idle).json().at("K.1.1").number(); k < -1 {
		t.Errorf("with no mu, that entry is %v", k)
	}
}

func TestASetPointLeavesTheSpreadAndMarginsOfTheRest(t *testing.T) {
	for _, clock := range []string{`"time": "continuous"`, `"time": "continuous", "dt": 0.1`} {
		common := `{"R": 1, "W": 0.1, "discount_time": 5, ` + clock
		plain := mvlqr(t, exitSuccess, "eval - --json", common+`, "A": [[-1, 1], [0, 0.5]], "B": [0, 1], "G": [[0], [1]],
			"Q": 1, "x0": [0, 0], "K": [-1, -3]}`).json()
		held := common + `, "A": [[-1, 1, 0.2], [0, 0.5, 0], [0, 0, 0]], "B": [0, 1, 0], "Q": 1, "x0": [0, 0, 1], "K": [-1, -3, 2], "G": `
		mvlqr(t, exitSuccess, "eval - --json", held+`[[0], [1], [0]]}`).json().is("stable", false).
			near(plain, 1e-12, "rms.states.0", "rms.states.1", "rms.inputs.0", "margins.0.gain_low", "margins.0.phase")
		mvlqr(t, exitSuccess, "eval -", held+`[[0], [1], [1]]}`).prints("no long-run spread") // noise makes it drift
	}
}
