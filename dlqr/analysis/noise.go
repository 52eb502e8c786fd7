package analysis

import (
	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/internal/twice"
	"example.com/mvlqr/mat"
)

// A noise is all that drives ξ at random, in balanced units.
type noise struct {
	mean    *mat.Dense // a row
	sources []source   // the plant's, and then any of the sensors

	// Unless law is nil, the plant's noise is not Gaussian, and is factor·z for a z of that law.
	law    dlqr.Noise
	factor *mat.Dense

	// sample, unless nil, finds the plant's source anew from its continuous model, with a square root as its inlet.
	sample func() (source, error)
}

// A source adds inlet·z, for a z of the given covariance.
type source struct{ inlet, covariance *mat.Dense }

func newSource(inlet, mix, covariance *mat.Dense) source {
	if mix != nil {
		inlet = product(inlet, mix)
	}
	if covariance == nil {
		covariance = mat.Identity(inlet.Cols)
	}
	return source{inlet, covariance}
}

// root returns a Z with ZᵀZ the covariance of what the source adds.
func (s source) root() *mat.Dense { return product(factorRows(s.covariance), transposed(s.inlet)) }

func (l *Loop) noise() *noise {
	o := l.open
	inlet := l.inlet(o.Inlet)
	n := &noise{mean: mat.New(1, l.size()), sources: []source{{inlet, o.Sigma}}}
	if o.Mix != nil && o.Drift == nil {
		n.sources[0] = newSource(inlet, o.Mix, o.Inner)
	}
	if o.Mean != nil {
		mat.MulABt(n.mean, mat.Wrap(1, len(o.Mean), o.Mean), inlet)
	}
	if o.V != nil {
		n.sources = append(n.sources, source{l.inlet(o.SensorInlet), o.V})
	}
	if n.law = centredLaw(l.problem.Noise); n.law != nil {
		n.factor = product(inlet, o.Factor)
	}
	if o.Drift != nil {
		n.sample = func() (source, error) {
			white := newSource(mat.Identity(inlet.Cols), o.Mix, o.Inner)
			root, err := sampleRoot(o.Drift, white.root(), l.problem.Step())
			if err != nil {
				return source{}, err
			}
			return newSource(inlet, transposed(root), nil), nil
		}
	}
	return n
}

// centredLaw returns a law without any bias around it, or nil if that is Gaussian.
func centredLaw(law dlqr.Noise) dlqr.Noise {
	switch law := law.(type) {
	case dlqr.Gaussian, *dlqr.Gaussian:
		return nil
	case dlqr.Biased:
		return centredLaw(law.Noise)
	case *dlqr.Biased:
		return centredLaw(law.Noise)
	}
	return law
}

// covariance returns Σ.
func (n *noise) covariance() *mat.Dense {
	sigma := mat.New(n.mean.Cols, n.mean.Cols)
	for _, s := range n.sources {
		sigma.AddScaled(1, sandwich(s.inlet, s.covariance))
	}
	sigma.Symmetrize()
	return sigma
}

// rounding returns variances of about the size of the errors in Σ.
func (n *noise) rounding() []float64 {
	errors := make([]float64, n.mean.Cols)
	for _, s := range n.sources {
		for i, terms := range sandwichDiagonal(absolute(s.inlet), absolute(s.covariance)) {
			errors[i] += uncertainty * terms
		}
	}
	return errors
}

// rowTerms returns, as a column, the sum of the magnitudes of all the terms in each row of Σ.
func (n *noise) rowTerms() *mat.Dense {
	terms := mat.New(n.mean.Cols, 1)
	for _, s := range n.sources {
		inlet := absolute(s.inlet)
		mat.AddMul(terms, 1, inlet, product(absolute(s.covariance), columnSums(inlet)))
	}
	return terms
}

// resampled returns the sources, with none that has lost a small variance by being sampled as a covariance.
func (n *noise) resampled() ([]source, error) {
	if n.sample == nil || isAmple(n.sources[0].covariance) {
		return n.sources, nil
	}
	plant, err := n.sample()
	return append([]source{plant}, n.sources[1:]...), err
}

// isAmple reports whether a covariance has so much in every direction that rounding it harms no variance.
func isAmple(c *mat.Dense) bool {
	rest := c.Clone()
	for i, variance := range diagonal(c) {
		rest.Set(i, i, variance*(1-float64(c.Rows)*uncertainty/spreadTolerance))
	}
	return mat.Cholesky(mat.New(c.Rows, c.Rows), rest) == nil
}

// exactCovariance returns the sources' Σ in twice the precision.
func exactCovariance(sources []source) mat.Twice {
	sigma := carried(sources[0].inlet, twice.Of(sources[0].covariance))
	for _, s := range sources[1:] {
		twice.AddScaled(sigma, 1, carried(s.inlet, twice.Of(s.covariance)))
	}
	return sigma
}

// root returns a Z with ZᵀZ = Σ.
func (n *noise) root() (*mat.Dense, error) {
	sources, err := n.resampled()
	if err != nil {
		return nil, err
	}
	z := mat.New(0, n.mean.Cols)
	for _, s := range sources {
		z = stack(z, s.root())
	}
	return z, nil
}
