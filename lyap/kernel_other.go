//go:build purego || !amd64

package lyap

func (sw *sweep) run() { sw.runPortable() }

func fillPlain([]polynomial, []block, clock) bool { return false }
