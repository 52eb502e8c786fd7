//go:build !purego && (amd64 || arm64)

package mat

// run computes the product on the given path, which the CPU must have.
//
// The vector kernels compute C in panels: all the rows, in a few vectors' worth
// of columns. They need no masks and no scalar edge, because a panel's last
// vector is moved back until it ends with the panel. So a panel must be at
// least one vector wide, and a C narrower than that takes a narrower path.
func (p *product) run(k path) {
	k = k.narrowedTo(p.cols)
	if k == portable {
		p.runPortable()
		return
	}
	shift, widest := k.panelShape(p.upper)
	for first := 0; first < p.cols; {
		width := p.cols - first
		if width > widest {
			width = min(widest, (width>>shift-1)<<shift) // leave a whole vector for the next
		}
		p.panel(k, (width-1)>>shift+1, p.rowsNeeded(first+width), first, width)
		first += width
	}
}
