package dlqr_test

import (
	"fmt"
	"log"
	"math/rand/v2"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// vehicleUnderLQR returns the paper's steering problem and its LQR gain.
func vehicleUnderLQR() (*dlqr.Problem, *mat.Dense) {
	p := &dlqr.Problem{
		A: mat.FromRows([][]float64{{1, 0.2}, {0, 1}}), B: mat.FromRows([][]float64{{0.06}, {0.2}}),
		Q: mat.Diagonal(10, 10), R: mat.Diagonal(1), Gamma: 0.8,
		Sigma: mat.FromRows([][]float64{{0.05, 0.01}, {0.01, 0.05}}), X0: []float64{1, 2},
	}
	k, _, err := dlqr.LQR(p)
	if err != nil {
		log.Fatal(err)
	}
	return p, k
}

func ExampleDistribution() {
	p, k := vehicleUnderLQR()
	d, err := dlqr.NewDistribution(p, 0)
	if err != nil {
		log.Fatal(err)
	}
	if err := d.SetGain(k); err != nil {
		log.Fatal(err)
	}
	valueAtRisk, cvar, err := d.Risk(0.999)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the worst 0.1%% of runs cost over %.2f, and %.2f on average\n", valueAtRisk, cvar)
	// Output: the worst 0.1% of runs cost over 251.32, and 265.29 on average
}

func ExampleLEQG() {
	p, k := vehicleUnderLQR()
	l, err := dlqr.NewLEQG(p)
	if err != nil {
		log.Fatal(err)
	}
	for _, theta := range []float64{0, 0.1, 0.3} {
		if value, err := l.Evaluate(k, theta); err != nil {
			fmt.Println(theta, err)
		} else {
			fmt.Printf("%g %.2f\n", theta, value)
		}
	}
	// Output:
	// 0 143.11
	// 0.1 168.33
	// 0.3 theta is beyond the breakdown point: the LEQG objective is infinite
}

func ExampleSimulator() {
	p, k := vehicleUnderLQR()
	p.Noise = dlqr.Laplace{}
	s, err := dlqr.NewSimulator(p)
	if err != nil {
		log.Fatal(err)
	}
	if err := s.SetGain(k); err != nil {
		log.Fatal(err)
	}
	r, tally := rand.New(rand.NewPCG(1, 2)), s.Tally()
	var costs [64]float64
	for range 50 {
		if err := s.Costs(costs[:], r); err != nil {
			log.Fatal(err)
		}
		for _, cost := range costs {
			tally.Add(cost)
		}
	}
	statistics, err := tally.Statistics()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("mean %.1f ± %.1f\n", statistics.Mean, statistics.MeanError)
	// Output: mean 143.2 ± 0.5
}
