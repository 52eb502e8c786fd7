package schur

// Thresholds returns the sizes at which the choice of shifts changes.
func Thresholds() []int {
	return []int{refineFrom, rowsPerRefinement, (maxRefinements - 1) * rowsPerRefinement}
}

// SolverPaths returns a solver for each set of kernels that this CPU and build can run.
func SolverPaths(n int) map[string]*Solver {
	portable := NewSolver(n)
	portable.work.vector = false
	if !hasVectorKernels() {
		return map[string]*Solver{"portable": portable}
	}
	return map[string]*Solver{"portable": portable, "vector": NewSolver(n)}
}
