package dlqr

import (
	"errors"

	"example.com/mvlqr/mat"
)

var errNotBuilt = &mat.Error{Kind: errors.ErrUnsupported, Text: "Sampled and Discrete time, Delay, NoiseTime, Track and Controller are not supported yet"}

func (p *Problem) isGeneral() bool {
	_, continuous := p.Time.(Continuous)
	_, pointer := p.Time.(*Continuous)
	return p.Time != nil && !continuous && !pointer || p.Delay != nil || p.NoiseTime != nil || p.Track != nil || p.Qi != nil || p.Controller != nil
}

// Validate returns an error unless c is finite and its parts fit together.
func (c *Controller) Validate() error { return errNotBuilt }

// ControllerFor returns, in new storage, the whole controller that the gain K stands for.
func (p *Problem) ControllerFor(k *mat.Dense) (*Controller, error) { return nil, errNotBuilt }

// OnPlant returns the problem of p.Plants[i] under the controller that K stands for in p,
// whose filter stays that of p's own plant. It has no Plants, and shares p's matrices.
func (p *Problem) OnPlant(i int, k *mat.Dense) (*Problem, error) { return nil, errNotBuilt }

// Regulator returns, in new storage, the plain problem whose states are all that K moves or sees:
// the plant's or their estimates, past inputs and sums. It is sampled, and has no Delay,
// NoiseTime, Track or filter.
func (p *Problem) Regulator() (*Problem, error) { return nil, errNotBuilt }

// An OpenLoop is a plant and its controller as plain matrices, with the loop broken at the
// actuators. For the input a that they are given, the command u and the set points r,
//
//	χ[t+1] = A χ + B a + SetPoint·r + w,    u = U χ + SetPointInput·r,
//
// or the same for dχ/dt. a = u closes the loop, and the controller goes by u whatever a is.
// The plant's own states come first in χ.
type OpenLoop struct {
	A, B, U *mat.Dense
	X, Y    *mat.Dense // the rows that give the plant's states, and its sensors less their noise

	// The stage cost is χᵀQ χ + 2 χᵀN u + uᵀR u. N may be nil.
	Q, R, N *mat.Dense

	// w has the mean Bias, or 0 for nil, and the covariance Sigma = G W Gᵀ. Unless it is Gaussian,
	// it is Bias + Factor·z for the z of the problem's Noise, plus a Gaussian part from any sensors.
	Bias                []float64
	Sigma, G, W, Factor *mat.Dense

	// χ[0] is a row of Starts, plus SetPointStart·r. There is one for X0, which is 0 if the
	// long run has none, or one for each vertex. StartCovariance is nil unless χ[0] is random.
	Starts, StartCovariance *mat.Dense

	SetPoint, SetPointInput, SetPointStart *mat.Dense // nil without integral action
}

// Open returns, in new storage, p's loop under the gain K, which need not be stable.
func (p *Problem) Open(k *mat.Dense) (*OpenLoop, error) { return nil, errNotBuilt }

// A SteadyFilter is a steady Kalman filter. Its states are the plant's, and then its slow noises.
type SteadyFilter struct {
	L         *mat.Dense   // the gain of [Kalman]
	Predictor *mat.Dense   // A L, the gain of the form that predicts; in continuous time L
	P         *mat.Dense   // the covariance of the error before a measurement
	Poles     []complex128 // of A − A L C, or in continuous time of A − L C
}

// SteadyKalman is [Kalman] with all else that describes the filter.
func SteadyKalman(p *Problem) (*SteadyFilter, error) { return nil, errNotBuilt }
