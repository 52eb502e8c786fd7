//go:build purego || !amd64

package schur

func hasVectorKernels() bool { return false }

func (p *pair) reflect(k int, tau float64) { p.reflectPortable(k, tau) }
func (p *pair) chase(l *leg, b bulge)      { p.chasePortable(l, l.from, b) }

func (p *pair) replay(a []float64, cols int, log []reflector) { replayPortable(a, p.stride, cols, log) }

func (p *pair) characteristic(q factor, hi, size int) remainder {
	return p.characteristicPortable(q, hi, size)
}

func (d *patch) mixRows(a []float64, stride, cols, size int) { d.mixPortable(a, cols, 1, size, stride) }
func (d *patch) mixColumns(a []float64, stride, rows, size int) {
	d.mixPortable(a, rows, stride, size, 1)
}
