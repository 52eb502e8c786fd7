package main

import (
	"encoding/json"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

// Sampled beforehand, these plants have no filter.
func TestEveryCommandHasTheKalmanGainOfAStiffPlant(t *testing.T) {
	for _, seed := range []uint64{15, 63} {
		p := fuzz.StiffPlant(fuzz.Rand(seed), 1)
		p.Time = dlqr.Sampled{DT: 1e-7}
		c, v := p.Sensors()
		k := mat.New(p.GainSize())
		file, err := json.Marshal(map[string]any{
			"A": p.A.ToRows(), "B": p.B.ToRows(), "G": p.G.ToRows(), "Q": p.Q.ToRows(), "R": p.R.ToRows(), "C": c.ToRows(), "V": v.ToRows(),
			"K": k.ToRows(), "time": "continuous", "dt": p.Step(), "gamma": 1,
		})
		want, oracleErr := oracle.Evaluate(p, k, dlqr.Objective{}, 0)
		if err != nil || oracleErr != nil {
			t.Fatal(err, oracleErr)
		}
		for _, command := range []string{"kalman", "lqr", "eval"} {
			l := mvlqr(t, exitSuccess, command+" - --json", string(file)).json().at("L").numbers()
			if miss := oracle.RelativeError(mat.Wrap(len(l), 1, l), want.L); !(miss < 1e-8) {
				t.Errorf("seed %d: the L of %s is off by %.2g", seed, command, miss)
			}
		}
	}
}
