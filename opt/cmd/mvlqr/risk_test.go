package main

import (
	"math"
	"runtime"
	"testing"
)

func TestRiskRefusesWithAdviceThatWorks(t *testing.T) {
	const plant = `{"A": -0.5, "B": 1, "R": 1, "W": 1, `
	mvlqr(t, exitBadInput, "risk -", plant+`"Q": 1, "gamma": 1, "time": "continuous"}`).complains("add a dt", "--discount-time", "add an x0")
	mvlqr(t, exitSuccess, "risk - --discount-time 2", plant+`"Q": 1, "gamma": 1, "time": "continuous", "dt": 0.1, "x0": 1}`)
	const indefinite = plant + `"Q": -0.1, "gamma": 0.9, "x0": 1}`
	mvlqr(t, exitBadInput, "risk -", indefinite).complains("semidefinite", "mvlqr simulate --levels 0.95,0.99")
	mvlqr(t, exitSuccess, "simulate - --levels 0.95,0.99 --samples 2000", indefinite)
}

func TestRiskWithSensorsAgreesWithSimulation(t *testing.T) {
	const plant = `{"A": [[1, 0.2], [0, 0.7]], "B": [0.1, 0.3], "Q": 1, "R": 1, "Sigma": 0.1, "x0": [1, 2], "x0_covariance": 0.2,
		"noise_mean": [0.1, 0], "gamma": 0.6, "C": [[1, 0]], `
	for _, problem := range []string{plant + `"V": 0.5, "K": [-1, -1]}`, plant + `"feedback": "output", "K": -0.5}`} {
		exact := mvlqr(t, exitSuccess, "risk - --levels 0.9 --json", problem).json()
		sampled := mvlqr(t, exitSuccess, "simulate - --levels 0.9 --samples 10000 --seed 1 --json", problem).json()
		for _, key := range []string{"levels.0.value_at_risk", "levels.0.cvar"} {
			exact.near(sampled, 4.5*sampled.at(key+"_error").number()/sampled.at(key).number(), key)
		}
	}
}

func TestRiskIsTheSameOnAnyNumberOfCores(t *testing.T) {
	const line, gain = "risk --example steering --gain - --above 900 --json", `{"K": [-2, -3]}`
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone := mvlqr(t, exitSuccess, line, gain).stdout
	if runtime.GOMAXPROCS(4); mvlqr(t, exitSuccess, line, gain).stdout != alone {
		t.Error("four cores give another result than one")
	}
}

// In the file's own coordinates, the distribution's mean and variance are wrong in their first digits.
func TestRiskOfANarrowFilterHasTheFiguresOfEval(t *testing.T) {
	const filter = `{"A": [[3.9917906244144725, -5.975405553386735, 3.975439152644421, -0.9918242237691689], [1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0]],
		"B": [1, 0, 0, 0], "Q": 1e-20, "R": 1, "Sigma": [1, 0, 0, 0], "x0": [1, 1, 1, 1], "gamma": 0.999}`
	figures := mvlqr(t, exitSuccess, "eval - --json", filter).json()
	cumulants := mvlqr(t, exitSuccess, "risk - --json", filter).json().at("cumulants").numbers()
	for i, key := range []string{"mean", "variance"} {
		if want := figures.at(key).number(); math.Abs(cumulants[i]/want-1) > 1e-8 {
			t.Errorf("the %s is %v, want %v", key, cumulants[i], want)
		}
	}
}

// The noise drives only a mode that has no cost, so the variance is 0 but for rounding.
func TestRiskTakesAFigureThatCancelsToZero(t *testing.T) {
	const plant = `{"A": [[0.7, 0.3], [0.1, 0.9]], "B": [0, 1], "Q": [[0.01, 0.03], [0.03, 0.09]], "R": 1, "G": [0.3, -0.1], "gamma": 0.9, "x0": `
	mvlqr(t, exitSuccess, "risk - --levels 0.9", plant+`[1, 0]}`)
}
