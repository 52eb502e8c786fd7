package montecarlo_test

import (
	"context"
	"fmt"
	"log"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/montecarlo"
	"example.com/mvlqr/mat"
)

func Example() {
	one := mat.Identity(1)
	p := &dlqr.Problem{A: one, B: one, Q: one, R: one, Gamma: 0.5, Sigma: one, Noise: dlqr.Uniform{}, X0: []float64{1}}
	result, err := montecarlo.Run(context.Background(), p, mat.Diagonal(-0.5), montecarlo.Options{
		Runs: 10_000, Seed: 1,
		Window: dlqr.Window{Limits: []float64{2}, From: 1, To: 10},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("mean %.2f ± %.2f\n", result.Mean, result.MeanError)
	fmt.Printf("P(|x| > 2 within 10 steps) = %.2f\n", result.AnyViolation.Value)
	// Output:
	// mean 2.85 ± 0.01
	// P(|x| > 2 within 10 steps) = 0.46
}
