//go:build purego || !(amd64 || arm64)

package mat

const fastest = portable

func (p *product) run(path) { p.runPortable() }
