package dlqr_test

import (
	"fmt"
	"log"
	"math/rand/v2"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// vehicle returns the paper's steering problem and its LQR gain.
func vehicle() (*dlqr.Problem, *mat.Dense) {
	problem := &dlqr.Problem{
		A:     mat.FromRows([][]float64{{1, 0.2}, {0, 1}}),
		B:     mat.FromRows([][]float64{{0.06}, {0.2}}),
		Q:     mat.Diagonal(10, 10),
		R:     mat.Diagonal(1),
		Sigma: mat.FromRows([][]float64{{0.05, 0.01}, {0.01, 0.05}}),
		X0:    []float64{1, 2},
		Gamma: 0.8,
	}
	k, _, err := dlqr.LQR(problem)
	if err != nil {
		log.Fatal(err)
	}
	return problem, k
}

func ExampleEvaluator() {
	problem, k := vehicle()
	e, err := dlqr.NewEvaluator(problem)
	if err != nil {
		log.Fatal(err)
	}
	figures, err := e.Evaluate(k, dlqr.Objective{Alpha: 0.2, Mu: 0.01})
	if err != nil {
		log.Fatal(err)
	}
	gradient := mat.New(1, 2)
	if err := e.Gradient(gradient); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("mean %.4f, variance %.4f, gradient %.4f\n", figures.Mean, figures.Variance, gradient.Row(0))
	// Output: mean 143.1073, variance 633.3974, gradient [46.6232 55.2162]
}

// coinFlips is a law whose components are independent, and each +1 or −1.
type coinFlips struct{}

// Spread has nothing on the diagonal, because z² is always 1.
func (coinFlips) Spread(dst, m *mat.Dense) {
	dst.SetScaled(2, m)
	for i := range m.Rows {
		dst.Set(i, i, 0)
	}
}

func (coinFlips) Draw(z []float64, r *rand.Rand) {
	for i := range z {
		z[i] = float64(2*r.IntN(2) - 1)
	}
}

// The noise's law changes only the first of the variance's two terms.
func ExampleNoise() {
	problem, k := vehicle()
	for _, law := range []dlqr.Noise{coinFlips{}, dlqr.Gaussian{}, dlqr.StudentT{DOF: 5}} {
		problem.Noise = law
		figures, err := dlqr.Evaluate(problem, k, dlqr.Objective{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%.2f + %.2f\n", figures.NoiseTerm, figures.StateTerm)
	}
	// Output:
	// 1.05 + 616.31
	// 17.09 + 616.31
	// 80.37 + 616.31
}
