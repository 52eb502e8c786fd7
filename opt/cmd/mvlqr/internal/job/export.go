package job

// An Export is a job for export, which needs less than the others.
type Export struct {
	*Job

	// Lacks names what the file would need for a mean and a variance, or is empty. If it is not,
	// Problem has only what the LQR gain and the filter need.
	Lacks string

	Solve Solve // of a gain from --gain
}

// A Solve is what is known of the solve that found a gain.
type Solve struct {
	Alpha      *float64
	Status     string
	Unfinished bool
}
