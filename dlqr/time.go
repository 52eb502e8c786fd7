package dlqr

// A Time says how a plant's time runs. It is nil for steps, or a [Continuous].
type Time interface {
	discountRate() float64
}

// Continuous puts a problem in continuous time:
//
//	dx = (A x + B u) dt + G dz,    cost = ∫ e^(−βt) (xᵀQ x + 2 xᵀN u + uᵀR u) dt,
//
// where z is a Brownian motion of intensity W. What has meaning only per step is
// then an error: Sigma, a Gamma other than 0 or 1, and a Noise other than [Gaussian].
type Continuous struct {
	// DiscountRate is β ≥ 0. At 0 the figures are those of the long run, per unit
	// of time, and X0 and Start are not used.
	DiscountRate float64
}

func (c Continuous) discountRate() float64 { return c.DiscountRate }

// DiscountRate returns whether p is in continuous time, and if so its β.
func (p *Problem) DiscountRate() (beta float64, continuous bool) {
	if p.Time == nil {
		return 0, false
	}
	return p.Time.discountRate(), true
}
