package main

import (
	"encoding/csv"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// Under K = −0.5 this loop halves its state, and under its LQR gain it does not.
const halving = `{"A": 1, "B": 1, "Q": 1, "R": 1, "Sigma": 3, "x0": 8, "gamma": 0.9, "K": -0.5`

func TestResponseGivesARowForEachTime(t *testing.T) {
	got := mvlqr(t, exitSuccess, "response - --steps 2 --json", halving+`, "noise": "laplace", "noise_mean": 1}`).json()
	got.near(decode(t, "by hand", `{"time": [0, 1, 2],
		"states": {"mean": [[8], [5], [3.5]], "deviation": [[0], [1.7320508075688772], [1.9364916731037085]]},
		"inputs": {"mean": [[-4], [-2.5], [-1.75]], "deviation": [[0], [0.8660254037844386], [0.9682458365518543]]}}`),
		1e-15, "time", "states.mean", "states.deviation", "inputs.mean", "inputs.deviation")
	lqr := mvlqr(t, exitSuccess, "lqr - --json", halving+"}").json()
	got.is("lqr.inputs.mean.0.0", 8*lqr.at("K.0.0").number())
}

// dx = −x dt + dw has the mean e⁻ᵗ and the variance (1 − e⁻²ᵗ)·W/2, with a dt or without.
func TestResponseKeepsTimeInSeconds(t *testing.T) {
	const plant = `{"A": -1, "B": 1, "Q": 1, "R": 1, "W": 2, "x0": 1, "gamma": 1, "K": 0, "time": "continuous"`
	for flags, rest := range map[string]string{"--duration 3": `, "dt": 0.1}`, "--duration 3 --steps 30": "}"} {
		got := mvlqr(t, exitSuccess, "response - --json "+flags, plant+rest).json().is("time.3", 0.3).is("time.30", 3.0)
		mean, deviation := got.at("states.mean.30.0").number(), got.at("states.deviation.30.0").number()
		if math.Abs(mean-math.Exp(-3)) > 1e-14 || math.Abs(deviation-math.Sqrt(1-math.Exp(-6))) > 1e-14 {
			t.Errorf("%s: the state ends at %g ± %g", flags, mean, deviation)
		}
	}
	mvlqr(t, exitBadInput, "response - --duration 3 --steps 30", plant+`, "dt": 0.1}`).complains("--steps and --duration")
	mvlqr(t, exitBadInput, "response - --duration 1e300", plant+`, "dt": 0.1}`).complains("at most")
}

func TestResponseSettlesAtTheSpreadThatEvalReports(t *testing.T) {
	for _, name := range []string{"crane", "crane-sensors"} {
		rows := succeed(t, "response --example "+name).at("states.deviation").items()
		spread := succeed(t, "eval --example "+name).at("rms.states").numbers()
		for i, got := range rows[len(rows)-1].numbers() {
			if math.Abs(got/spread[i]-1) > 1e-2 {
				t.Errorf("%s: state %d ends with the deviation %g, want %g", name, i+1, got, spread[i])
			}
		}
	}
}

func TestResponseWritesCSVAndAPlot(t *testing.T) {
	table, picture := filepath.Join(t.TempDir(), "r.csv"), filepath.Join(t.TempDir(), "r.svg")
	mvlqr(t, exitSuccess, "response - --steps 3 --csv "+table+" --plot "+picture, halving+"}").prints("from time 0 to 3", "x1 8 8 1")
	printed := mvlqr(t, exitSuccess, "response - --steps 3 --csv", halving+"}").prints("time,x1_mean,x1_deviation,u1_mean,u1_deviation,lqr_x1_mean", "0,8,0,-4,0,8")
	if rows, err := csv.NewReader(strings.NewReader(printed.stdout)).ReadAll(); err != nil || len(rows) != 5 || readFile(t, table) != printed.stdout {
		t.Errorf("the CSV has %d rows and the error %v, or differs from its file", len(rows), err)
	}
	contains(t, "the plot", svgText(t, picture), "x1", "u1", "this gain, mean", "LQR gain, mean and ±2σ")
}

func TestResponseTakesAnyStartAndAnyGain(t *testing.T) {
	const plant = `{"A": 1, "B": 1, "Q": 1, "R": 1, "Sigma": 1, `
	mvlqr(t, exitSuccess, "response -", plant+`"gamma": 0.9, "x0_set": [[1], [-3]]}`).prints("row 2 of x0_set", "x1 -3")
	mvlqr(t, exitSuccess, "response -", plant+`"gamma": 1, "x0_set": [[1], [-3]]}`).prints("row 1 of x0_set")
	mvlqr(t, exitSuccess, "response -", plant+`"gamma": 1}`).prints("With no x0")
	mvlqr(t, exitSuccess, "response - --json", plant+`"gamma": 1, "x0": 0, "x0_covariance": 4}`).json().is("states.deviation.0.0", 2.0)
	mvlqr(t, exitSuccess, "response -", plant+`"gamma": 1, "x0": 1, "K": 0.5}`).prints("negate it")
	mvlqr(t, exitNoAnswer, "response - --steps 5000", plant+`"gamma": 1, "x0": 1, "K": 0.5}`).complains("overflows at step")
}

// lateMotor holds its speed through a delay, on a second plant too. Its names are awkward.
const lateMotor = `{"time": "continuous", "dt": 0.01, "A": -2, "B": 10, "W": 0.5, "Q": 1, "R": 0.1, "delay": 0.015, "track": 1, "Qi": 100,
	"state_names": ["=1+1"], "input_names": ["<b>&,\"\u001b[2J"], "outputs": {"rpm": [9.55]}, "limits": {"rpm": 30},
	"plants": [{"name": "@heavy", "A": -1, "B": 5}]`

func TestResponseStepsToASetPointOnEachPlant(t *testing.T) {
	got := mvlqr(t, exitSuccess, "response - --set-point 2 --json", lateMotor+"}").json().is("plants.0.name", "@heavy").is("set_point.0", 2.0)
	for _, loop := range []tree{got, got.at("plants.0")} {
		speeds, volts := loop.at("states.mean").numbers(), loop.at("inputs.mean").numbers()
		loop.is("peak_input.0", slices.Max(volts))
		if overshoot := loop.at("transients.0.overshoot").number(); math.Abs(overshoot-(slices.Max(speeds)/2-1)) > 1e-12 || math.Abs(speeds[len(speeds)-1]-2) > 0.02 {
			t.Errorf("%s: the overshoot is %g, for the speeds %v", loop.name, overshoot, speeds)
		}
	}
	mvlqr(t, exitSuccess, "response - --set-point 2", lateMotor+"}").prints("from 0 to 2", "rise time", "this gain on @heavy", "Peak input")
	mvlqr(t, exitSuccess, "response - --set-point 2 --steps 2", lateMotor+"}").prints("not by the end")
	mvlqr(t, exitBadInput, "response - --set-point 1,2", lateMotor+"}").complains("has 2 numbers, but needs 1")
	mvlqr(t, exitBadInput, "response - --set-point 1", halving+"}").complains("add track")
}

func TestNamesStayTextInAResponse(t *testing.T) {
	table, picture := filepath.Join(t.TempDir(), "r.csv"), filepath.Join(t.TempDir(), "r.svg")
	printed := mvlqr(t, exitSuccess, "response - --set-point 2 --csv "+table+" --plot "+picture, lateMotor+"}").stdout
	contains(t, "the plot", svgText(t, picture), "=1+1", "<b>&", "rpm", "limit", "set point", "@heavy, mean")
	rows, err := csv.NewReader(strings.NewReader(readFile(t, table))).ReadAll()
	if err != nil || strings.Contains(printed+readFile(t, table)+readFile(t, picture), "\x1b") {
		t.Fatalf("the CSV has the error %v, or an escape has come through", err)
	}
	if header := rows[0]; !slices.Contains(header, "'=1+1_mean") || !slices.Contains(header, "'@heavy_rpm_deviation") {
		t.Errorf("the CSV's header is %q", header)
	}
}
