package compute

import (
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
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

// isLarge reports whether a search or a study takes so much memory that they are to run in turn.
func isLarge(j *job.Job) bool { return j.Problem.B.Rows >= 300 }

// tidy gives back what a stage of a large job has left, before the next takes its own.
func tidy(j *job.Job) {
	if isLarge(j) {
		debug.FreeOSMemory()
	}
}

// studyAll does tasks that each study a gain: together, or for a large job in turn.
func studyAll(j *job.Job, tasks ...func()) {
	if !isLarge(j) {
		together(tasks...)
		return
	}
	for _, task := range tasks {
		task()
		tidy(j)
	}
}
