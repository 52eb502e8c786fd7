//go:build !purego && (amd64 || arm64)

package mat

// A panel kernel computes a whole product whose C is one to a few vectors wide.
// It needs no masks and no scalar edge, because it moves the last vector of a
// row back until that ends with the row.

// runPanels splits a wider product into panels of at most widest columns, each
// with at least one vector of the given lanes, a power of two.
func (p *product) runPanels(k path, lanes, widest int) {
	part := *p
	for first := 0; first < p.cols; first += part.cols {
		part.c, part.b, part.cols = p.c[first:], p.b[first:], p.cols-first
		if part.cols > widest {
			part.cols = min(widest, (part.cols-lanes)&^(lanes-1))
		}
		part.rows = p.rowsNeeded(first + part.cols)
		part.run(k)
	}
}
