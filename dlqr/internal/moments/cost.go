package moments

import (
	"math"

	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/dlqr/internal/multipliers"
	"example.com/mvlqr/mat"
)

// A cost is J = mean + α·variance. With X = x xᵀ for the start and Ω = PΣP,
//
//	P = cost(Q_K, γ)            mean     = ⟨P, X⟩ + b ⟨P, Σ⟩
//	V = cov(X + cΣ, γ²)         variance = c v(P) + 4 ⟨Ω, Z⟩
//	Z = γ² F V Fᵀ               v(P)     = Var(wᵀP w) = 2 ⟨Ω, Σ⟩ for Gaussian noise.
//
// The long run and continuous time change only the loop's Rates and its Z. Other
// noises and starts change only v, Ω and X.
type cost struct {
	loop  *loop.Loop
	law   *law              // nil for Gaussian noise
	skew  Skew              // nil for symmetric noise
	start Start             // nil for a known start
	set   *multipliers.List // its vertices, if it has any

	// P and Λ, Y and V. Until they are adjoined, Λ holds X, Y holds Ω, and
	// the first slope R K C + Nᵀ.
	mean, state loop.Pair

	states  *mat.Dense // the model's Starts
	sigma   *mat.Dense // Σ
	sigmaP  *mat.Dense // ΣP
	weights *mat.Dense // Z/γ², and once adjoined W = α (4Z + 2cΣ)

	stage             stage
	alpha             float64
	figures, ofVertex Figures
}

// init takes all but the matrices that each evaluation fills anew.
func (c *cost) init(arena *mat.Arena, l *loop.Loop, s *model.Shape, skew Skew, start Start) {
	c.loop, c.mean.Frame, c.state.Frame, c.skew, c.states = l, l.Frame, l.Frame, skew, arena.Matrix(s.Starts, s.Size)
	if c.start = start; start != nil {
		c.set = start.vertices()
	}
	if s.Components > 0 {
		c.law = newLaw(arena, l.Model, s)
	}
}

func (c *cost) evaluate(alpha float64) error {
	f, r := c.loop.Frame, &c.loop.Rates
	c.stage, c.alpha, f.Err, c.mean.S, c.state.S = solved, alpha, nil, r.Mean, r.Variance
	p, x, omega, v, z := c.mean.Cost, c.mean.Covariance, c.state.Cost, c.state.Covariance, c.weights
	c.solveCost(p, omega)
	if mat.Mul(c.states, &c.loop.Model.Starts, f.Dual); c.start == nil {
		mat.MulAtB(x, c.states, c.states)
	} else {
		c.start.setMoment(x, c.states, p, omega, c.sigma, alpha)
	}

	v.Copy(x)
	v.AddScaled(r.C, c.sigma)
	f.SolveCovariance(v, r.Variance)
	f.Onward(z, v)

	figures := &c.figures
	*figures = Figures{Mean: mat.Dot(p, x) + r.B*mat.Dot(p, c.sigma), StateTerm: 4 * r.Onward * mat.Dot(omega, z)}
	if r.Step != 0 {
		figures.NoiseTerm = r.C * c.noiseVariance(p, omega)
	}
	penalty := 0.0
	if c.start != nil {
		penalty = c.start.amend(figures, p)
	}
	sum := figures.Mean + figures.NoiseTerm + figures.StateTerm + figures.StartTerm // before addUp can hide a −Inf
	figures.addUp(alpha, c.loop.Model.Indefinite)
	if figures.Objective -= penalty; !model.IsFinite(sum) || !model.IsFinite(figures.Objective) {
		f.Note(errCostOverflow)
	}
	figures.Doubtful = c.isDoubtful()
	return f.Err
}

// solveCost computes P and Ω.
func (c *cost) solveCost(p, omega *mat.Dense) {
	f := c.loop.Frame
	c.loop.StageCost(p, c.mean.Slope)
	f.SolveCost(p, c.mean.S)
	c.loop.Sigma(c.sigma)
	mat.Mul(c.sigmaP, c.sigma, p)
	mat.MulSym(omega, p, c.sigmaP)
	if c.law != nil {
		c.law.enter(f.Dual)
	}
	if c.skew != nil {
		c.skew.addToOmega(omega, p, p, c.law)
		omega.Symmetrize()
	}
}

// noiseVariance returns v(P).
func (c *cost) noiseVariance(p, omega *mat.Dense) float64 {
	gaussian := 2 * mat.Dot(omega, c.sigma)
	if c.law == nil {
		return gaussian
	}
	excess := c.law.variance(p)
	if !model.IsFinite(excess) && model.IsFinite(gaussian) && model.IsFinite(mat.Dot(c.law.m, c.law.m)) {
		c.loop.Frame.Note(errSpread)
	}
	return gaussian + excess
}

// atVertex returns the figures for one of the model's starts.
func (c *cost) atVertex(i int) *Figures {
	switch {
	case i < 0 || i >= c.states.Rows:
		panic("dlqr: no such vertex")
	case c.set == nil:
		return &c.figures
	}
	c.ofVertex = c.figures
	c.start.moveTo(&c.ofVertex, i)
	c.ofVertex.addUp(c.alpha, c.loop.Model.Indefinite)
	return &c.ofVertex
}

// maxCancellation is how far the terms of a figure may exceed it before it is
// doubted. Short of that, their rounding leaves it some seven digits.
const maxCancellation = 0x1p30

// isDoubtful reports whether the figures just evaluated may have few right digits.
// A rounding error in the frame is ε times a matrix's largest entry. It reaches
// the mean through P and V, and the variance through P, Σ, P and V.
func (c *cost) isDoubtful() bool {
	p, v, sigma := largestOnDiagonal(c.mean.Cost), largestOnDiagonal(c.state.Covariance), largestOnDiagonal(c.sigma)
	return p*v > maxCancellation*math.Abs(c.figures.Mean) || p*sigma*(p*v) > maxCancellation*c.figures.Variance
}

func largestOnDiagonal(a *mat.Dense) (largest float64) {
	for i := 0; i < len(a.Data); i += a.Stride + 1 {
		if v := math.Abs(a.Data[i]); v > largest {
			largest = v
		}
	}
	return largest
}
