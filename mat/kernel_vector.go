//go:build !purego && (amd64 || arm64)

package mat

// A panel kernel computes a whole product whose C is one to a few vectors wide.
// It needs no masks and no scalar edge, because it moves the last vector of a
// row back until that ends with the row.

// runPanels splits a wider product into panels of at most widest columns, each
// with at least one vector of the given lanes, a power of two.
func (p *product) runPanels(k path, lanes, widest int) {
	c, b, rows, cols := p.c, p.b, p.rows, p.cols
	for first := 0; first < cols; first += p.cols {
		p.c, p.b, p.cols = c[first:], b[first:], cols-first
		if p.cols > widest {
			p.cols = min(widest, (p.cols-lanes)&^(lanes-1))
		}
		if p.upper {
			p.rows = min(rows, first+p.cols)
		}
		p.run(k)
	}
	p.c, p.b, p.rows, p.cols = c, b, rows, cols
}
