package problemfile

import (
	"cmp"

	"example.com/mvlqr/mat"
)

// Overrides are values that take the place of a file's, as a command's flags
// do. A field that is nil or empty overrides nothing.
type Overrides struct {
	Alpha, Mu, Gamma, Radius *float64
	DiscountTime, Decay      *float64

	Noise   string // as the key noise
	DOF     *float64
	Samples *mat.Dense // implies the noise "samples"
}

// Override puts o's values in the place of the file's, whichever key the file has
// for the thing: Gamma replaces a discount_time too, and Samples replace G and W.
// A new noise law also removes what belonged to the old one, its dof or its
// samples. On an error the file is unchanged.
func (f *File) Override(o Overrides) error {
	law, err := o.law()
	switch {
	case err != nil:
		return err
	case o.Gamma != nil && o.DiscountTime != nil:
		return errTwoDiscounts
	case o.Radius != nil && o.Decay != nil:
		return errTwoSpeeds
	}
	if o.Samples != nil && (f.G != nil || f.W != nil) {
		f.G, f.W = nil, nil
		f.remarkf(forNoise, "G and W are not used: the samples replace them, each as one step's noise on the states")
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
	if o.Gamma != nil || o.DiscountTime != nil {
		f.Gamma, f.DiscountTime = o.Gamma, o.DiscountTime
	}
	if o.Radius != nil || o.Decay != nil {
		f.Radius, f.Decay = o.Radius, o.Decay
	}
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
