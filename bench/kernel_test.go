package bench

import (
	"fmt"
	"testing"

	"example.com/mvlqr/bench/internal/workload"
)

type runner interface{ Run(input int) error }

// cycle times a workload on its inputs in turn.
func cycle[W runner](b *testing.B, w W, inputs int, err error) {
	b.ReportAllocs()
	for i := 0; err == nil && b.Loop(); i++ {
		err = w.Run(i % inputs)
	}
	if err != nil {
		b.Fatal(err)
	}
}

func atEverySize[W runner](b *testing.B, build func(n int) (W, error)) {
	for _, n := range workload.Sizes() {
		b.Run(fmt.Sprintf("n=%d", n), func(b *testing.B) {
			w, err := build(n)
			cycle(b, w, workload.Cycle(n), err)
		})
	}
}

// BenchmarkProduct times a square matrix product.
func BenchmarkProduct(b *testing.B) { atEverySize(b, workload.NewProduct) }

// BenchmarkSchur times the real Schur form, with its vectors.
func BenchmarkSchur(b *testing.B) { atEverySize(b, workload.NewSchur) }

// BenchmarkLyapunov times a factorisation and one solve.
func BenchmarkLyapunov(b *testing.B) { atEverySize(b, workload.NewLyapunov) }

// BenchmarkContinuousLyapunov is BenchmarkLyapunov in continuous time.
func BenchmarkContinuousLyapunov(b *testing.B) { atEverySize(b, workload.NewContinuousLyapunov) }

// BenchmarkReorder times moving half of a Schur form's eigenvalues to its top.
func BenchmarkReorder(b *testing.B) { atEverySize(b, workload.NewReorder) }

// BenchmarkSylvester times two factorisations and one solve, in discrete time.
func BenchmarkSylvester(b *testing.B) { atEverySize(b, workload.NewSylvester) }

// BenchmarkGramian times a factorisation and one covariance factor, in discrete time.
func BenchmarkGramian(b *testing.B) { atEverySize(b, workload.NewGramian) }

// BenchmarkGradient times the objective and its gradient at a new gain, barrier
// included, with ⌈n/3⌉ inputs.
func BenchmarkGradient(b *testing.B) { atEverySize(b, workload.NewGradient) }

// BenchmarkHessian times one Hessian product at a gain whose gradient is known.
func BenchmarkHessian(b *testing.B) { atEverySize(b, workload.NewHessian) }

// BenchmarkFilteredGradient is BenchmarkGradient with a Kalman filter in the loop.
func BenchmarkFilteredGradient(b *testing.B) { atEverySize(b, workload.NewFilteredGradient) }

// BenchmarkRiccati times the LQR gain, with ⌈n/3⌉ inputs.
func BenchmarkRiccati(b *testing.B) { atEverySize(b, workload.NewRiccati) }

// BenchmarkContinuousRiccati is BenchmarkRiccati in continuous time.
func BenchmarkContinuousRiccati(b *testing.B) { atEverySize(b, workload.NewContinuousRiccati) }

// BenchmarkSolve times a whole run of the optimiser on 25 states and 15 inputs.
func BenchmarkSolve(b *testing.B) {
	w, err := workload.NewSolve("..")
	cycle(b, w, 1, err)
}
