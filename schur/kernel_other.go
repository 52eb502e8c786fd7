//go:build purego || !amd64

package schur

func hasVectorKernels() bool { return false }

func (p *pair) reflect(k int, tau float64) { p.reflectPortable(k, tau) }
func (p *pair) chase(l *leg, b bulge)      { p.chasePortable(l, l.from, b) }

func (p *pair) replay(a []float64, cols int, log []reflector) { replayPortable(a, p.stride, cols, log) }

func (p *pair) characteristic(q factor, hi, size int) remainder {
	return p.characteristicPortable(q, hi, size)
}
