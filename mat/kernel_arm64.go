//go:build !purego

package mat

// Every arm64 CPU that Go supports has NEON.
const fastest = neon

// narrowedTo returns the widest path, up to k, whose vector fits in cols.
func (k path) narrowedTo(cols int) path {
	if cols < 2 {
		return portable
	}
	return k
}

// panelShape returns log₂ of a vector's length, and the most columns in a panel.
func (path) panelShape(bool) (shift uint8, widest int) { return 1, 8 }

func (p *product) panel(_ path, vectors, rows, first, width int) {
	panelNEON(p, vectors, rows, first, width)
}

//go:noescape
func panelNEON(p *product, vectors, rows, first, width int)
