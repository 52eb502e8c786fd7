package analysis

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

func TestSpreadIsTheTextbookLoopsInAnyUnits(t *testing.T) {
	r := fuzz.Rand(6)
	for trial := range effort(120) {
		d := randomDesign(t, r, trial, 1+r.IntN(6), 1+r.IntN(3))
		loop, solve := d.textbook(t), lyap.Covariance
		shift := 1.0
		if d.Time != nil {
			solve, shift = lyap.ContinuousCovariance, 0
		}
		m, err := solve(loop.closed(), loop.noise, shift)
		stopOn(t, err)
		mixed, u := d.inMixedUnits(r)
		states, inputs, err := mustClose(t, mixed.Problem, mixed.k).Spread()
		stopOn(t, err)
		for i, got := range states {
			wantClose(t, fmt.Sprint("trial ", trial, ": a state's spread"), got*u[i], math.Sqrt(m.At(i, i)), 1e-8)
		}
		for i, want := range diagonal(product(product(loop.k, m), transposed(loop.k))) {
			wantClose(t, fmt.Sprint("trial ", trial, ": an input's spread"), inputs[i], math.Sqrt(want), 1e-8)
		}
	}
}

// The noise reaches each state of a chain a million times more weakly than the last.
func TestSpreadOfWeaklyCoupledStatesIsWhereTheResponseEnds(t *testing.T) {
	const n = 4
	d := openLoop(mat.Diagonal(0.5, 0.6, 0.4, 0.3), false)
	for i := 1; i < n; i++ {
		d.A.Set(i, i-1, 1e-14)
		d.A.Set(i-1, i, 1e6)
	}
	d.W = mat.Diagonal(1, 0, 0, 0)
	l := mustClose(t, d.Problem, d.k)
	states, _, err := l.Spread()
	stopOn(t, err)
	r, err := l.Response(200, 1)
	stopOn(t, err)
	for i, got := range states {
		wantClose(t, fmt.Sprint("the spread of state ", i), got, r.States.Deviation.At(200, i), 1e-9)
	}
}

func TestResponseAgreesWithSimulation(t *testing.T) {
	const n, m, steps = 3, 2, 6
	r, runs := fuzz.Rand(7), effort(2000)
	for trial := range 12 {
		d := randomDesign(t, r, trial, n, m)
		dt, substeps := 1.0, 1
		if d.Time != nil {
			dt, substeps = 0.1, 20
		} else if trial >= 6 {
			d.Noise = dlqr.Biased{Noise: dlqr.Uniform{}, Mean: []float64{1, -2, 0.5}}
		}
		spread := mat.New(n, n)
		if trial >= 6 {
			spread = fuzz.Gaussian(r, n, n)
			d.Start = dlqr.GaussianStart{Covariance: gram(spread)}
		}
		exact, err := mustClose(t, d.Problem, d.k).Response(steps, dt)
		stopOn(t, err)
		plant := newSimulation(t, d, r, runs, spread)
		for row := range exact.Time {
			name := fmt.Sprintf("trial %d, row %d", trial, row)
			wantMoments(t, name+", state", plant.x, exact.States, row)
			wantMoments(t, name+", input", plant.inputs(), exact.Inputs, row)
			for range substeps {
				plant.step(dt / float64(substeps))
			}
		}
	}
}

// wantMoments compares the rows of samples with one row of a response.
func wantMoments(t *testing.T, name string, samples *mat.Dense, exact Signals, row int) {
	t.Helper()
	for i := range samples.Rows {
		mean, deviation := exact.Mean.At(row, i), exact.Deviation.At(row, i)
		var sum, squares float64
		for _, v := range samples.Row(i) {
			sum, squares = sum+(v-mean), squares+(v-mean)*(v-mean)
		}
		runs := float64(samples.Cols)
		limit := 4.5*deviation/math.Sqrt(runs) + 1e-12
		if got := math.Sqrt(squares / runs); !(math.Abs(sum/runs) <= limit && math.Abs(got-deviation) <= limit) {
			t.Errorf("%s %d: simulated %g ± %g, exact %g ± %g", name, i, mean+sum/runs, got, mean, deviation)
		}
	}
}

func TestResponseRefusesBadInput(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*dlqr.Problem)
		steps  int
		dt     float64
		kind   error
	}{
		"negative steps": {func(*dlqr.Problem) {}, -1, 1, mat.ErrRange},
		"endless steps":  {func(*dlqr.Problem) {}, math.MaxInt, 1, mat.ErrRange},
		"no interval":    {func(*dlqr.Problem) {}, 1, 0, mat.ErrRange},
		"an explosion":   {func(*dlqr.Problem) {}, 5000, 1, mat.ErrOverflow},
		"a long x0":      {func(p *dlqr.Problem) { p.X0 = []float64{1, 2} }, 1, 1, mat.ErrShape},
		"a set":          {func(p *dlqr.Problem) { p.Start = dlqr.WorstStart{Vertices: p.A} }, 1, 1, errors.ErrUnsupported},
		"no covariance":  {func(p *dlqr.Problem) { p.Start = dlqr.GaussianStart{Covariance: mat.Diagonal(-1)} }, 1, 1, mat.ErrNotDefinite},
	} {
		d := openLoop(mat.Diagonal(2), false)
		c.change(d.Problem)
		if _, err := mustClose(t, d.Problem, d.k).Response(c.steps, c.dt); !errors.Is(err, c.kind) {
			t.Errorf("%s: the error is %v, want %v", name, err, c.kind)
		}
	}
}
