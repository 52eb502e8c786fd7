package problemfile

import (
	"fmt"

	"example.com/mvlqr/mat"
)

const crossTermWarning = "N is the cost's cross term, 2 xᵀN u. It is not the filter's, which takes the plant's noise and the sensors' to be uncorrelated"

// Warnings is [File.WarningsFor] a whole problem.
func (f *File) Warnings() []string { return f.WarningsFor(ForProblem) }

// WarningsFor says what the user should know of the part of the file that is used:
// which matrices were repaired, which data are left unused, and what may not mean
// what they think. Each is a sentence without its full stop. Show them to the user.
func (f *File) WarningsFor(use Use) []string {
	var warnings []string
	noisy := use >= ForProblem || use == ForRegulator && f.V != nil
	hasFilter := use == ForFilter || use >= ForRegulator && f.V != nil
	if use == ForFilter {
		use = ForDynamics
	}
	for _, r := range f.remarks {
		if r.use <= use && (r.use != forNoise || noisy) {
			warnings = append(warnings, r.text)
		}
	}
	if use >= ForRegulator && f.Indefinite {
		warnings = append(warnings, f.indefiniteWarning())
	}
	if use >= ForRegulator {
		warnings = append(warnings, f.controllerWarnings()...)
	}
	if hasFilter && f.N != nil && f.N.NormMax() > 0 {
		warnings = append(warnings, crossTermWarning)
	}
	if noisy {
		warnings = append(warnings, f.noiseWarnings()...)
	}
	if use == ForProblem {
		warnings = append(warnings, f.startWarnings()...)
	}
	return warnings
}

func (f *File) indefiniteWarning() string {
	weights := "[Q N; Nᵀ R]"
	switch {
	case checkSemidefinite("Q", f.Q) != nil:
		weights = "Q"
	case checkSemidefinite("R", f.R) != nil:
		weights = "R"
	}
	return weights + " is not positive semidefinite, so the cost is indefinite and can be negative. " +
		"That is right for linear terms written through a constant state; otherwise check the signs"
}

func (f *File) noiseWarnings() (warnings []string) {
	switch {
	case f.Sigma != nil && f.Samples != nil:
		warnings = append(warnings, "Sigma is not used: the samples replace it")
	case f.Sigma != nil && f.DT > 0:
		warning := fmt.Sprintf("Sigma is the noise's covariance per step (dt %g), and is not sampled with A and B", f.DT)
		if f.isGaussian() {
			warning += "; if it is an intensity, call it W"
		}
		warnings = append(warnings, warning)
	}
	if f.Samples != nil && f.NoiseMean != nil {
		warnings = append(warnings, "noise_mean is added to the samples' own mean")
	}
	if f.NoiseMean != nil && (f.G != nil || f.W != nil) && f.DT > 0 {
		warnings = append(warnings, "noise_mean is added to the states once per step, though W is an intensity")
	}
	for j := 0; f.Samples != nil && j < f.Samples.Cols; j++ {
		if keepsRising(f.Samples, j) {
			warnings = append(warnings, fmt.Sprintf("Column %d of the samples rises in every row, as a time or an index does, but is taken for noise", j+1))
		}
	}
	return warnings
}

func (f *File) startWarnings() []string {
	switch {
	case f.isLongRun() && f.X0Set != nil:
		return []string{"x0_set has no part in the mean and variance: the long run is the same from every start"}
	case f.isLongRun() && f.X0Covariance != nil:
		return []string{"x0_covariance has no part in the mean and variance: the long run is the same from every start"}
	case f.X0Set != nil && f.X0 != nil:
		return []string{"x0 is not used: x0_set replaces it"}
	}
	return nil
}

// keepsRising reports whether a column rises in every row, over more rows than
// chance would allow: ten independent draws do so once in 10! tries.
func keepsRising(samples *mat.Dense, column int) bool {
	for i := 1; i < samples.Rows; i++ {
		if samples.At(i, column) <= samples.At(i-1, column) {
			return false
		}
	}
	return samples.Rows >= 10
}
