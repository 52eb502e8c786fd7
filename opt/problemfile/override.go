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
// key replaces it, and where a bias is counted twice. Show them to the user.
func (f *File) Warnings() []string {
	var warnings []string
	if f.Samples != nil && f.Sigma != nil {
		warnings = append(warnings, "Sigma is not used: the samples replace it")
	}
	if f.Samples != nil && f.NoiseMean != nil {
		warnings = append(warnings, "noise_mean is added to the samples' own mean")
	}
	if f.X0Set != nil && f.X0 != nil {
		warnings = append(warnings, "x0 is not used: x0_set replaces it")
	}
	return warnings
}
