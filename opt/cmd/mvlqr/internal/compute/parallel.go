package compute

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// spread does jobs 0 to count − 1 on as many cores as there are, and returns when all are done. They must share
// nothing that one of them changes, notes included, so that the result is the same on any number of cores.
func spread(count int, do func(job int)) {
	var next atomic.Int64
	work := func() {
		for i := next.Add(1); i <= int64(count); i = next.Add(1) {
			do(int(i - 1))
		}
	}
	var helpers sync.WaitGroup
	for range min(count, runtime.GOMAXPROCS(0)) - 1 {
		helpers.Add(1)
		go func() {
			defer helpers.Done()
			work()
		}()
	}
	work()
	helpers.Wait()
}

// together is spread for a list of tasks.
func together(tasks ...func()) { spread(len(tasks), func(i int) { tasks[i]() }) }
