package opt

import (
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// A clock is all that this package knows of discrete and continuous time. The
// rest of it speaks of an edge, which every pole's reach must stay under. In
// discrete time these are the radius and the modulus, and in continuous time
// −decay and the real part.
type clock struct {
	_ [0]func() // never compared, so no program need link the code for that

	continuous bool

	stable float64 // the edge of stability: 1, or 0
	finite float64 // the edge up to which the cost is finite: 1/√γ, or β/2
}

var (
	errRadius      = &mat.Error{Kind: mat.ErrRange, Text: "a radius above 1 needs a discount, and must be below 1/√gamma"}
	errDecay       = &mat.Error{Kind: mat.ErrRange, Text: "a negative decay needs a discount, and must be above minus half its rate"}
	errRadiusClock = &mat.Error{Kind: mat.ErrRange, Text: "a radius is per step: in continuous time give decay, or give dt"}
	errDecayClock  = &mat.Error{Kind: mat.ErrRange, Text: "decay is for continuous time: in discrete time give a radius"}
)

func clockOf(p *dlqr.Problem) clock {
	if beta, continuous := p.DiscountRate(); continuous {
		return clock{continuous: true, finite: beta / 2}
	}
	return clock{stable: 1, finite: 1 / math.Sqrt(p.Gamma)}
}

// edge returns the one that o asks for.
func (c clock) edge(o *Options) (float64, error) {
	edge, beyond := orDefault(o.Radius, 1), errRadius
	switch {
	case c.continuous && edge != 1:
		return 0, errRadiusClock
	case c.continuous:
		edge, beyond = 0-o.Decay, errDecay
	case o.Decay != 0:
		return 0, errDecayClock
	}
	if !c.admits(edge) {
		return 0, beyond
	}
	return edge, nil
}

// admits reports whether the cost is finite everywhere under edge, with room to spare if that is unstable.
func (c clock) admits(edge float64) bool { return edge <= c.stable || edge < c.finite }

// allowsFreeInputs reports whether R may be singular. In continuous time the best gain is then infinite.
func (c clock) allowsFreeInputs() bool { return !c.continuous }

// objective returns the one whose barrier stands at edge.
func (c clock) objective(alpha, edge float64) dlqr.Objective {
	if c.continuous {
		return dlqr.Objective{Alpha: alpha, Decay: 0 - edge}
	}
	return dlqr.Objective{Alpha: alpha, Radius: edge}
}

func (c clock) reach(pole complex128) float64 {
	if c.continuous {
		return real(pole)
	}
	return math.Sqrt(real(pole)*real(pole) + imag(pole)*imag(pole))
}

// span returns the size against which differences in reach are judged, given the
// rate at which the plant moves.
func (c clock) span(edge, rate float64) float64 {
	if c.continuous {
		return max(math.Abs(edge), rate)
	}
	return edge
}

// moveEdge sets dst's plant and clock so that its cost is finite exactly where
// p's poles are under edge. It returns the edge that dst has for that.
func (c clock) moveEdge(dst, p *dlqr.Problem, edge float64) (moved float64) {
	dst.Time, dst.Gamma = p.Time, 1
	if c.continuous {
		dst.A.Copy(p.A)
		dst.A.AddDiagonal(c.finite - edge)
		dst.B.Copy(p.B)
		return c.finite
	}
	dst.A.SetScaled(1/edge, p.A)
	dst.B.SetScaled(1/edge, p.B)
	return 1
}

// restore turns a pole of moveEdge's plant into one of p.
func (c clock) restore(pole complex128, edge float64) complex128 {
	if c.continuous {
		return pole + complex(edge-c.finite, 0)
	}
	return pole * complex(edge, 0)
}

// setNoise gives p the noise covariance, or intensity, w.
func (c clock) setNoise(p *dlqr.Problem, w *mat.Dense) {
	if p.Sigma, p.W = w, nil; c.continuous {
		p.Sigma, p.W = nil, w
	}
}
