package opt_test

import (
	"math"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

func TestAWholeRetuneDoesNotAllocate(t *testing.T) {
	d, inertia := new(drive), 1.0
	if err := d.setUp(); err != nil {
		t.Fatal(err)
	}
	allocations := testing.AllocsPerRun(1, func() {
		inertia *= 1.5
		if err := d.retune(inertia); err != nil {
			t.Fatal(err)
		}
		if d.retune(math.NaN()) == nil || d.retune(math.Inf(1)) == nil { // the second leaves the speed out of reach
			t.Fatal("a broken plant was tuned")
		}
		d.step(1, 2)
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}

	d.problem.A.Set(0, 1, 40/inertia)
	want, err := dlqr.Kalman(&d.problem)
	if err != nil {
		t.Fatal(err)
	}
	if want.AddScaled(-1, d.controller.L); mat.Dot(want, want) != 0 {
		t.Errorf("L is off by %v from the last good plant's", want)
	}
}
