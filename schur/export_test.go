package schur

// LargeFrom is the least order that takes the large path.
const LargeFrom = largeFrom

// Thresholds returns the sizes at which the choice of shifts changes.
func Thresholds() []int { return []int{refineVectorFrom, mostRefined + 1} }

// SolverPaths returns a solver for each set of kernels that this CPU and build can
// run. From an order at which the large path has all its steps to do, which is far
// below LargeFrom, it adds solvers that take that path.
func SolverPaths(n int) map[string]*Solver {
	solvers := map[string]*Solver{}
	for name, vector := range map[string]bool{"portable": false, "vector": true} {
		if vector && !hasVectorKernels() {
			continue
		}
		solvers[name] = NewSolver(n)
		solvers[name].work.vector = vector
		if n > minWindow*3/2 && n < largeFrom {
			s := NewSolver(n)
			s.work.vector, s.large = vector, newLarge(&s.work)
			solvers[name+", large"] = s
		}
	}
	return solvers
}
