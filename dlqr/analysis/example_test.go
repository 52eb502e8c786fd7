package analysis_test

import (
	"fmt"
	"log"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/analysis"
	"example.com/mvlqr/mat"
)

// A cart is held in place by a spring and a damper, against a random force.
func Example() {
	p := &dlqr.Problem{
		A:     mat.FromRows([][]float64{{1, 0.1}, {0, 1}}),
		B:     mat.FromRows([][]float64{{0.005}, {0.1}}),
		Sigma: mat.Diagonal(0, 0.01),
		X0:    []float64{1, 0},
	}
	loop, err := analysis.Close(p, mat.FromRows([][]float64{{-4, -3}}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("stable: %t, slowest pole %.3f\n", loop.Stable(), loop.Poles()[0].Value)

	states, inputs, err := loop.Spread()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("spread: states %.3f, input %.3f\n", states, inputs)

	margins, err := loop.Margins()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("margins: gain up to %.3g, phase %.3g°, delay %.3g steps\n", margins[0].GainHigh, margins[0].Phase, margins[0].Delay)

	r, err := loop.Response(10, 0.1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("position at %g s: %.3f ± %.3f\n", r.Time[10], r.States.Mean.At(10, 0), r.States.Deviation.At(10, 0))
	// Output:
	// stable: true, slowest pole (0.840+0.120i)
	// spread: states [0.057 0.144], input [0.486]
	// margins: gain up to 6.67, phase 58.6°, delay 3.14 steps
	// position at 1 s: 0.252 ± 0.052
}

// A motor whose voltage comes 1.5 samples late is to hold its speed, whether its load is light or heavy.
func ExampleSurvey() {
	p := &dlqr.Problem{
		A: mat.Diagonal(-2), B: mat.Diagonal(10), W: mat.Diagonal(0.5), Time: dlqr.Sampled{DT: 0.01},
		Q: mat.Diagonal(1), R: mat.Diagonal(0.1), Gamma: 1,
		Delay: []float64{0.015}, Track: mat.Diagonal(1), Qi: mat.Diagonal(100),
		Limits: []dlqr.Limit{{Name: "voltage", Inputs: []float64{1}, Size: 1}},
		Plants: []dlqr.Plant{{Name: "heavy", A: mat.Diagonal(-1), B: mat.Diagonal(5)}},
	}
	k, _, err := dlqr.LQR(p)
	if err != nil {
		log.Fatal(err)
	}
	rows, err := analysis.Survey(p, k, dlqr.Objective{})
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range rows {
		step, err := row.Loop.Follow(analysis.Scenario{Steps: 200, DT: 0.01, SetPoint: []float64{1}})
		if err != nil {
			log.Fatal(err)
		}
		t := step.Transients[0]
		fmt.Printf("%q: mean cost %.3f, rise time %.3f s, overshoot %.0f%%\n", row.Name, row.Evaluation.Mean, t.RiseTime, 100*t.Overshoot)
	}
	chances, err := analysis.WorstChances(rows)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the voltage is within its limit %.1f%% of the time on row %d\n", 100*chances[0].Probability, chances[0].Plant)
	// Output:
	// "": mean cost 0.036, rise time 0.032 s, overshoot 21%
	// "heavy": mean cost 0.076, rise time 0.070 s, overshoot 27%
	// the voltage is within its limit 95.6% of the time on row 1
}
