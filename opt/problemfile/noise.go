package problemfile

import (
	"cmp"
	"errors"
	"fmt"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/words"
)

// requireSamples refuses a recorded noise that has no recording.
func (f *File) requireSamples() error {
	if f.Noise == recorded && f.Samples == nil {
		return errors.New(`noise "samples" needs the key samples, or a noise log`)
	}
	return nil
}

// setNoise gives p the file's noise. Where the plant comes sampled, its intensity becomes the covariance of one step.
func (f *File) setNoise(p *dlqr.Problem) (err error) {
	if p.Noise, err = f.law(); err != nil {
		return err
	}
	if err := f.checkNoiseTime(); err != nil {
		return err
	}
	p.NoiseTime = unlessZero(f.NoiseTime)
	if f.NoiseMean != nil {
		p.Noise = dlqr.Biased{Noise: p.Noise, Mean: f.NoiseMean}
	}
	if f.Samples == nil {
		if err := cmp.Or(checkSemidefinite("Sigma", f.Sigma), checkSemidefinite("W", f.W)); err != nil {
			return err
		}
	}
	switch {
	case f.DT == 0 || f.G == nil && f.W == nil || f.isGeneral() && f.isGaussian():
		p.Sigma, p.G, p.W = f.Sigma, f.G, f.W
	case !f.isGaussian():
		err = fmt.Errorf("noise %q cannot be given by G and W here: for a continuous plant W is the intensity of white noise, "+
			"which is Gaussian. For another law, give Sigma, the covariance per step, in their place", f.Noise)
	default:
		p.Sigma, err = dlqr.SampleNoise(f.A, f.intensity(), f.DT)
	}
	return err
}

// checkNoiseTime refuses correlation times that have no noise to act on.
func (f *File) checkNoiseTime() error {
	switch {
	case unlessZero(f.NoiseTime) == nil:
		return nil
	case f.Samples != nil:
		return errors.New("noise_time cannot go with samples, which are drawn afresh in every step: leave one out")
	case f.G == nil && f.W == nil:
		return errNoiseTime
	}
	return nil
}

var errNoiseTime = errors.New("noise_time needs W, the size of the white noise that its lags smooth: give W, and G for where it enters, and no Sigma")

func (f *File) isGaussian() bool { return f.Samples == nil && (f.Noise == "" || f.Noise == gaussian) }

// intensity returns G W Gᵀ. It squares a factor, so that rounding leaves the result semidefinite.
func (f *File) intensity() *mat.Dense {
	if f.G == nil {
		return f.W
	}
	factor, intensity := f.G, mat.New(f.G.Rows, f.G.Rows)
	if f.W != nil {
		root := mat.New(f.W.Rows, f.W.Rows)
		mat.CholeskySemidefinite(root, f.W)
		factor = mat.New(f.G.Rows, f.G.Cols)
		mat.Mul(factor, f.G, root)
	}
	mat.MulABt(intensity, factor, factor)
	intensity.Symmetrize()
	return intensity
}

// law returns the noise without its noise_mean.
func (f *File) law() (dlqr.Noise, error) {
	name, err := lawWithSamples(f.Noise, f.Samples)
	switch {
	case err != nil:
		return nil, err
	case name == studentT && f.DOF == nil:
		return nil, fmt.Errorf("noise %q needs dof, its degrees of freedom", studentT)
	case name != studentT && f.DOF != nil:
		return nil, fmt.Errorf("dof is only for noise %q: choose that noise, or leave dof out", studentT)
	}
	switch name {
	case "", gaussian:
		return dlqr.Gaussian{}, nil
	case uniform:
		return dlqr.Uniform{}, nil
	case laplace:
		return dlqr.Laplace{}, nil
	case studentT:
		return dlqr.StudentT{DOF: *f.DOF}, nil
	case recorded:
		return dlqr.NewRecording(f.Samples)
	}
	return nil, fmt.Errorf("unknown noise %q: choose %s", name, words.List(noiseNames, "or"))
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
