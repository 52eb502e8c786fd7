//go:build !purego

package mat

// Every arm64 CPU that Go supports has NEON.
const fastest = neon

// run computes the product on the given path.
func (p *product) run(k path) {
	switch {
	case k == portable || p.cols < 2:
		p.runPortable()
	case p.rows > blockHeight || p.depth > blockDepth:
		p.runLarge(k)
	case p.cols <= 8:
		panel128(p)
	default:
		p.runPanels(k, 2, 8)
	}
}

//go:noescape
func panel128(p *product) // 2 to 8 columns
