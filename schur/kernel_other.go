//go:build purego || !amd64

package schur

func hasVectorKernels() bool { return false }

func (p *pair) reflect(k int, tau float64)    { p.reflectPortable(k, tau) }
func (p *pair) chase(lo, hi int, first bulge) { p.chasePortable(lo, lo, hi, first) }
