package landscape

import (
	"math"

	"example.com/mvlqr/dlqr/internal/moments"
)

// A Summary has the figures of the last gain, refined where they are doubtful.
type Summary struct {
	Own moments.Figures // its Penalized is its Objective

	// The largest over the plants, and the plant that has the largest J.
	Objective, Mean, Variance float64
	Plant                     int

	OwnBarrier  float64
	LimitFactor float64 // the root of the largest r_ij, or 0
}

// Summarise follows an evaluation in the user's coordinates.
func (l *Landscape) Summarise() (s Summary, err error) {
	for i, o := range l.objectives {
		figures, err := o.Cost(l.Alpha)
		if err == nil && figures.Doubtful {
			figures, _, err = o.Refine()
		}
		if err != nil {
			return s, err
		}
		figures = o.AtVertex(figures.Vertex)
		if i == 0 {
			s.Own = *figures
		}
		if figures.Objective > s.Objective {
			s.Objective, s.Plant = figures.Objective, i
		}
		s.Mean, s.Variance = max(s.Mean, figures.Mean), max(s.Variance, figures.Variance)
		for j := 0; o.Limits != nil && j < len(o.Limits.Shares); j++ {
			s.LimitFactor = max(s.LimitFactor, math.Sqrt(max(o.Limits.Shares[j], 0)))
		}
	}
	s.Own.Penalized = s.Own.Objective
	if s.Own.SetPoles(l.plants[0].Loop, l.Edge); l.Barrier {
		s.OwnBarrier, err = l.objectives[0].Barrier(l.discountAt(l.Edge))
	}
	return s, err
}

// Prices sets, for each limit, the share by which J falls for each share that the limit
// is widened: 2 Σ_i w_ij/J. For the Nearest gain it is the limit's weight in the maximum.
func (l *Landscape) Prices(dst []float64) {
	clear(dst)
	for i, o := range l.objectives {
		factor := 2 / l.value.Exact
		if l.Nearest {
			factor = l.worst.Weights[i]
		}
		for j := range dst {
			if weight := o.Limits.List.Weights[j]; weight > 0 {
				dst[j] += factor * weight
			}
		}
	}
}

// Beyond sets, for each plant, whether the last gain left a pole on or beyond the edge.
func (l *Landscape) Beyond(dst []bool, edge float64) {
	for i := range l.plants {
		dst[i] = !(l.plants[i].Loop.Growth < edge)
	}
}

// Poles returns the own plant's spectral radius, or in continuous time its abscissa.
func (l *Landscape) Poles() (spectralRadius, abscissa float64) {
	var v moments.Figures
	v.SetPoles(l.plants[0].Loop, l.Edge)
	return v.SpectralRadius, v.Abscissa
}

// Edges returns the edge of stability, and the one at which the cost becomes infinite.
func (l *Landscape) Edges() (stable, finite float64) {
	own := l.plants[0].Loop
	return own.Rates.Step, own.FiniteEdge()
}
