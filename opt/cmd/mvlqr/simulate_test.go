package main

import (
	"math"
	"testing"
)

// continuousLag is a first-order plant in continuous time and the long run, without its closing brace.
const continuousLag = `{"time": "continuous", "A": -1, "B": 1, "Q": 1, "R": 1, "W": 1, "gamma": 1`

func TestSimulatedLevelsAgreeWithRisk(t *testing.T) {
	exact := succeed(t, "risk --example steering --levels 0.95").at("levels.0")
	got := succeed(t, "simulate --example steering --levels 0.95 --samples 4000").at("levels.0").is("level", 0.95)
	for _, key := range []string{"value_at_risk", "cvar"} {
		if off := (got.at(key).number() - exact.at(key).number()) / got.at(key+"_error").number(); !(math.Abs(off) < 4) {
			t.Errorf("%s is off by %v standard errors", key, off)
		}
	}
	mvlqr(t, exitBadInput, "simulate @beyond/gusts.json --levels 0.99 --samples 999", "").complains("--samples 1000")
	mvlqr(t, exitSuccess, "simulate @beyond/gusts.json --levels 0.99 --samples 1000", "").prints("value at risk standard error CVaR")
}

func TestSimulationSaysHowItSamplesAndAverages(t *testing.T) {
	mvlqr(t, exitSuccess, "simulate - --samples 100", continuousLag+`, "C": 1, "V": 1}`).
		prints("mean cost, per unit of time", "averaged after its first", "sampled every 0.177")
	mvlqr(t, exitSuccess, "simulate - --samples 100", continuousLag+`, "dt": 1}`).prints("variance of a long sum, per step")
	mvlqr(t, exitBadInput, "simulate - --limits 1", continuousLag+"}").complains("need a dt")
	mvlqr(t, exitBadInput, "simulate - --levels 0.9", continuousLag+"}").complains("need a discount")
}

// From x0 = 100 this loop is past its limit at first, and once it has settled is 10 standard deviations from it.
func TestSimulatedLimitsCountSettledStepsInTheLongRun(t *testing.T) {
	const plant = `{"A": 1, "B": 1, "Q": 1, "R": 1, "Sigma": 3, "x0": 100, "gamma": 1, "K": -0.5, "state_names": ["level"]}`
	got := mvlqr(t, exitSuccess, "simulate - --limits 20 --samples 64 --json", plant).json().is("violations.0", 0.0)
	got.is("window.0", got.at("burn_in").number()).is("window.1", got.at("burn_in").number()+100)
	mvlqr(t, exitSuccess, "simulate - --limits 20 --samples 64", plant).prints("level 20", "has settled by then")
	mvlqr(t, exitSuccess, "simulate - --limits 0.01 --samples 64 --window 0:5", plant).prints("steps 0 to 5", "still show the start")
}

func TestSimulateCountsTheChancesThatEvalGives(t *testing.T) {
	const plant = `{"A": 0.5, "B": 1, "Q": 1, "R": 1, "Sigma": 1, "noise_mean": 0.2, "delay": 1, "x0": 0, "gamma": 0.9, "limits": {"x1": 2, "u1": 0.2},
		"plants": [{"name": "rough", "Sigma": 2}]`
	for _, c := range mvlqr(t, exitSuccess, "simulate - --samples 512 --json", plant+"}").json().at("chances").items() {
		counted, standardError := c.is("plant", "rough").at("probability").number(), c.at("probability_error").number()
		if exact := c.at("gaussian").number(); !(math.Abs(counted-exact) < 4*standardError && standardError < 0.003 && exact < 0.95) {
			t.Errorf("%s: counted %g ± %g, and exact %g", c.name, counted, standardError, exact)
		}
	}
	mvlqr(t, exitSuccess, "simulate - --samples 64", plant+`, "noise": "laplace"}`).prints("counted standard error if Gaussian", "on rough")
	mvlqr(t, exitSuccess, "simulate - --samples 64", plant+`, "K": [0, 1.02]}`).prints("chances were not counted")
}
