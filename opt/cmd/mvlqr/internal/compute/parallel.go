package compute

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// together runs the tasks on as many cores as there are, and returns when all are done. They must share nothing
// that one of them changes, notes included, so that the result is the same on any number of cores.
func together(tasks ...func()) {
	var next atomic.Int64
	work := func() {
		for i := next.Add(1); i <= int64(len(tasks)); i = next.Add(1) {
			tasks[i-1]()
		}
	}
	var helpers sync.WaitGroup
	for range min(len(tasks), runtime.GOMAXPROCS(0)) - 1 {
		helpers.Add(1)
		go func() {
			defer helpers.Done()
			work()
		}()
	}
	work()
	helpers.Wait()
}
