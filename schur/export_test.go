package schur

// EarlyFrom is the least size at which early deflation is used.
const EarlyFrom = earlyFrom

// SolverPaths returns a solver for each set of kernels that this CPU and build can run.
func SolverPaths(n int) map[string]*Solver {
	portable := NewSolver(n)
	portable.work.vector = false
	if portable.window != nil {
		portable.window.vector = false
	}
	if !hasVectorKernels() {
		return map[string]*Solver{"portable": portable}
	}
	return map[string]*Solver{"portable": portable, "vector": NewSolver(n)}
}
