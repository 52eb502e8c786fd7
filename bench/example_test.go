package bench_test

import (
	"fmt"
	"log"

	"example.com/mvlqr/bench/internal/workload"
	"example.com/mvlqr/schur"
)

// What one iteration of BenchmarkSchur/n=12 does.
func Example() {
	w, err := workload.NewSchur(12)
	if err == nil {
		err = w.Run(0)
	}
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("one of %d matrices, of spectral radius %.6f\n", len(w.A), schur.SpectralRadius(w.T))
	// Output: one of 16 matrices, of spectral radius 0.900000
}
