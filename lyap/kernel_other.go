//go:build purego || !amd64

package lyap

func (sw *sweep) run() { sw.runPortable() }

func (t *table) fillPlain(blocks []block) bool { return t.fillPlainPortable(blocks) }
