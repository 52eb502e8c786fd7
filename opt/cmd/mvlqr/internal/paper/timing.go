package paper

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/plot"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
)

const (
	plantsPerSize = 3
	descentCap    = 500 // steps of Algorithm 1
)

// randomPlant has independent normal entries of variance 1/n in A and B, which puts A's spectral radius near 1.
func randomPlant(r *rand.Rand, n, m int) *dlqr.Problem {
	normal := func(rows, cols int) *mat.Dense {
		a := mat.New(rows, cols)
		for i := range a.Data {
			a.Data[i] = r.NormFloat64() / math.Sqrt(float64(n))
		}
		return a
	}
	p := &dlqr.Problem{
		A: normal(n, n), B: normal(n, m), Q: mat.Identity(n), R: mat.Identity(m),
		Sigma: mat.Identity(n), X0: slices.Repeat([]float64{1}, n), Gamma: 0.8,
	}
	p.Sigma.Scale(0.05)
	return p
}

// A timed is one solve, and its wall-clock time.
type timed struct {
	opt.Result
	seconds float64
}

func timeSolve(p *dlqr.Problem, alpha float64, o opt.Options) (timed, error) {
	start := time.Now()
	r, err := opt.MeanVariance(p, alpha, o)
	return timed{r, time.Since(start).Seconds()}, err
}

func (t timed) cells() []string {
	return []string{report.Short(1000*t.seconds, 3), fmt.Sprint(t.Iterations), t.Status.String()}
}

func (w *writer) timing() error {
	descent := w.options
	descent.Method, descent.MaxIterations = opt.GradientDescent, descentCap
	newton := plot.Series{Name: "Newton, our default", Shape: plot.Markers}
	finished := plot.Series{Name: "Algorithm 1", Style: 1, Shape: plot.Markers}
	capped := plot.Series{Name: fmt.Sprintf("Algorithm 1, cut off at %d steps", descentCap), Style: 1, Shape: plot.Markers | plot.Hollow}
	table := report.Table{{"states", "inputs", "Newton, ms", "steps", "status", "Algorithm 1, ms", "steps", "status"}}
	random := rand.New(rand.NewPCG(1, 1))
	for _, size := range [][2]int{{3, 2}, {5, 3}, {10, 6}, {15, 9}, {20, 12}, {25, 15}} {
		for range plantsPerSize {
			p := randomPlant(random, size[0], size[1])
			fast, err := timeSolve(p, w.alpha, w.options)
			if err != nil {
				return err
			}
			slow, err := timeSolve(p, w.alpha, descent)
			if err != nil {
				return err
			}
			newton.Add(float64(size[0]), fast.seconds)
			if slow.Status == opt.IterationLimit {
				capped.Add(float64(size[0]), slow.seconds)
			} else {
				finished.Add(float64(size[0]), slow.seconds)
			}
			table.Add(slices.Concat([]string{fmt.Sprint(size[0]), fmt.Sprint(size[1])}, fast.cells(), slow.cells())...)
		}
	}
	w.prose("The paper does not say how it drew its plants, and draws its times on an axis from 0.01 s to 100 s. Ours have normal entries of "+
		"variance 1/n in A and B, with Q = I, R = I, Σ = 0.05 I, a start of ones, γ = 0.8, α = %g and μ = %g. Each time is of one "+
		"solve on one core, on %s/%s with the %s kernels.", w.alpha, w.options.Mu, runtime.GOOS, runtime.GOARCH, mat.KernelPath())
	w.figure("timing.svg", plot.Figure{Title: "Time of a solve on random plants", Panels: []plot.Panel{{
		X: plot.Axis{Label: "states (with 2 to 15 inputs)"}, Y: plot.Axis{Label: "seconds", Log: true},
		Series: []plot.Series{newton, finished, capped},
	}}})
	w.table(table)
	return nil
}
