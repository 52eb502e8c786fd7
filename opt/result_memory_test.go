package opt_test

import (
	"runtime"
	"testing"

	"example.com/mvlqr/opt"
)

func liveBytes() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestAResultDoesNotKeepItsSolver(t *testing.T) {
	p := randomPlant(1, 64, 4)
	before := liveBytes()
	r := solve(t, p, 0, opt.Options{Starts: 1})
	if kept, solver := liveBytes()-before, 8*opt.SolverMemory(p); kept > solver/4 {
		t.Errorf("the result keeps %d bytes, and its Solver had %d", kept, solver)
	}
	runtime.KeepAlive(r)
}
