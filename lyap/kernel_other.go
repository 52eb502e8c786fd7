//go:build purego || !amd64

package lyap

func (sw *sweep) run() { sw.runPortable() }

func fillPlain([]polynomial, []block, float64) bool { return false }
