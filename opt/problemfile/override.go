package problemfile

import (
	"cmp"
	"fmt"

	"example.com/mvlqr/mat"
)

// Overrides are values that take the place of a file's, as a command's flags
// do. A field that is nil or empty overrides nothing.
type Overrides struct {
	Alpha, Mu, Gamma, Radius *float64

	Noise   string // as the key noise
	DOF     *float64
	Samples *mat.Dense // implies the noise "samples"
}

// Override puts o's values in the place of the file's. A new noise law also
// removes what belonged to the old one, its dof or its samples. On an error
// the file is unchanged.
func (f *File) Override(o Overrides) error {
	law, err := o.law()
	if err != nil {
		return err
	}
	if law != "" {
		f.Noise = law
		if law != studentT {
			f.DOF = nil
		}
		if law != recorded {
			f.Samples = nil
		}
	}
	f.DOF = cmp.Or(o.DOF, f.DOF)
	f.Samples = cmp.Or(o.Samples, f.Samples)
	f.Alpha = cmp.Or(o.Alpha, f.Alpha)
	f.Mu = cmp.Or(o.Mu, f.Mu)
	f.Gamma = cmp.Or(o.Gamma, f.Gamma)
	f.Radius = cmp.Or(o.Radius, f.Radius)
	return nil
}

// law returns the noise law that the overrides choose, if any.
func (o Overrides) law() (law string, err error) {
	if o.Noise != "" {
		if law, err = lookUpName("noise", o.Noise, noiseNames); err != nil {
			return "", err
		}
	}
	return lawWithSamples(law, o.Samples)
}

// lawWithSamples returns the named law, or the one that samples imply.
func lawWithSamples(law string, samples *mat.Dense) (string, error) {
	switch {
	case samples == nil:
		return law, nil
	case law != "" && law != recorded:
		return "", fmt.Errorf("noise %q conflicts with samples, which are a noise law of their own: keep one", law)
	}
	return recorded, nil
}

// Warnings says which of the file's data Problem leaves unused because another
// key replaces it, where a bias is counted twice, and which column of the samples
// does not look like noise. Show them to the user.
func (f *File) Warnings() []string {
	var warnings []string
	if f.Samples != nil && f.Sigma != nil {
		warnings = append(warnings, "Sigma is not used: the samples replace it")
	}
	if f.Samples != nil && f.NoiseMean != nil {
		warnings = append(warnings, "noise_mean is added to the samples' own mean")
	}
	for j := 0; f.Samples != nil && j < f.Samples.Cols; j++ {
		if keepsRising(f.Samples, j) {
			warnings = append(warnings, fmt.Sprintf("Column %d of the samples rises in every row, as a time or an index does, but is taken for noise", j+1))
		}
	}
	if f.X0Set != nil && f.X0 != nil {
		warnings = append(warnings, "x0 is not used: x0_set replaces it")
	}
	return warnings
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
