package bench

import (
	"fmt"
	"testing"

	"example.com/mvlqr/bench/internal/workload"
)

type runner interface{ Run(input int) error }

// cycle times a workload on its inputs in turn.
func cycle[W runner](b *testing.B, w W, err error) {
	b.ReportAllocs()
	for i := 0; err == nil && b.Loop(); i++ {
		err = w.Run(i % workload.Cycle)
	}
	if err != nil {
		b.Fatal(err)
	}
}

func atEverySize[W runner](b *testing.B, build func(n int) (W, error)) {
	for _, n := range workload.Sizes() {
		b.Run(fmt.Sprintf("n=%d", n), func(b *testing.B) {
			w, err := build(n)
			cycle(b, w, err)
		})
	}
}

// BenchmarkProduct times a square matrix product.
func BenchmarkProduct(b *testing.B) { atEverySize(b, workload.NewProduct) }

// BenchmarkSchur times the real Schur form, with its vectors.
func BenchmarkSchur(b *testing.B) { atEverySize(b, workload.NewSchur) }

// BenchmarkLyapunov times a factorisation and one solve.
func BenchmarkLyapunov(b *testing.B) { atEverySize(b, workload.NewLyapunov) }

// BenchmarkGradient times the objective and its gradient at a new gain, barrier
// included, with ⌈n/3⌉ inputs.
func BenchmarkGradient(b *testing.B) { atEverySize(b, workload.NewGradient) }

// BenchmarkRiccati times the LQR gain, with ⌈n/3⌉ inputs.
func BenchmarkRiccati(b *testing.B) { atEverySize(b, workload.NewRiccati) }

// BenchmarkSolve times a whole run of the optimiser on 25 states and 15 inputs.
func BenchmarkSolve(b *testing.B) {
	w, err := workload.NewSolve("..")
	cycle(b, w, err)
}
