package problemfile

import (
	"errors"
	"fmt"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/words"
)

// Problem returns the file's problem, in discrete time and validated. It shares
// the file's matrices.
func (f *File) Problem() (*dlqr.Problem, error) {
	if f.Noise == recorded && f.Samples == nil {
		return nil, errors.New(`noise "samples" needs the key samples, or a noise log`)
	}
	if err := f.require("A", "B", "Q", "R", "Sigma", "x0", "gamma"); err != nil {
		return nil, err
	}
	p, err := f.Regulator()
	if err != nil {
		return nil, err
	}
	p.Sigma, p.X0 = f.Sigma, f.X0
	if p.Start, err = f.start(); err != nil {
		return nil, err
	}
	if p.Noise, err = f.law(); err != nil {
		return nil, err
	}
	if f.NoiseMean != nil {
		p.Noise = dlqr.Biased{Noise: p.Noise, Mean: f.NoiseMean}
	}
	if err := p.Validate(); err != nil {
		return nil, err
	}
	return p, nil
}

// Regulator returns as much of the problem as [dlqr.LQR] needs, in discrete
// time, and leaves it to that function to judge the values. Gamma defaults to 1.
func (f *File) Regulator() (*dlqr.Problem, error) {
	if err := f.require("A", "B", "Q", "R"); err != nil {
		return nil, err
	}
	a, b, err := f.discretePlant(f.B)
	if err != nil {
		return nil, err
	}
	return &dlqr.Problem{A: a, B: b, Q: f.Q, R: f.R, N: f.N, Gamma: valueOr(f.Gamma, 1)}, nil
}

// Dynamics returns A in discrete time. It needs no other matrix.
func (f *File) Dynamics() (*mat.Dense, error) {
	if err := f.require("A"); err != nil {
		return nil, err
	}
	a, _, err := f.discretePlant(mat.New(f.A.Rows, 0))
	return a, err
}

// Objective returns the file's alpha, mu and radius, validated. They default to 0, 0 and 1.
func (f *File) Objective() (dlqr.Objective, error) {
	o := dlqr.Objective{Alpha: valueOr(f.Alpha, 0), Mu: valueOr(f.Mu, 0), Radius: valueOr(f.Radius, 1)}
	if o.Radius == 0 { // which dlqr would take for 1
		return o, &mat.Error{Kind: mat.ErrRange, Text: "radius must be above 0 and at most 1"}
	}
	return o, o.Validate()
}

// require returns an error that names those of the keys that are absent.
func (f *File) require(keys ...string) error {
	present := map[string]bool{
		"A": f.A != nil, "B": f.B != nil, "Q": f.Q != nil, "gamma": f.Gamma != nil,
		"R":     f.R != nil || f.B == nil, // it may well be there, but has no shape without B
		"Sigma": f.Sigma != nil || f.Samples != nil,
		"x0":    f.X0 != nil || f.X0Set != nil,
	}
	switch missing := slices.DeleteFunc(keys, func(key string) bool { return present[key] }); len(missing) {
	case 0:
		return nil
	case 1:
		return fmt.Errorf("the key %s is missing", missing[0])
	default:
		return fmt.Errorf("the keys %s are missing", words.List(missing, "and"))
	}
}

func (f *File) discretePlant(b *mat.Dense) (ad, bd *mat.Dense, err error) {
	if f.DT == 0 {
		return f.A, b, nil
	}
	return dlqr.Sample(f.A, b, f.DT)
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

// start returns what is uncertain about x[0], or nil.
func (f *File) start() (dlqr.Start, error) {
	switch {
	case f.X0Set != nil && f.X0Covariance != nil:
		return nil, &mat.Error{Kind: errors.ErrUnsupported, Text: "x0_set together with x0_covariance is not supported: keep one"}
	case f.X0Set != nil:
		return dlqr.WorstStart{Vertices: f.X0Set}, nil
	case f.X0Covariance != nil:
		return dlqr.GaussianStart{Covariance: f.X0Covariance}, nil
	}
	return nil, nil
}

func valueOr(v *float64, absent float64) float64 {
	if v == nil {
		return absent
	}
	return *v
}
