//go:build !purego && (amd64 || arm64)

package mat

// A panel kernel computes a whole product whose C is one to a few vectors wide.
// It needs no masks and no scalar edge, because it moves the last vector of a
// row back until that ends with the row.

// runPanels splits a wider product into panels of at most widest columns, each
// with at least one vector of the given lanes, a power of two. The last has more than
// one, whose sums would be too few to hide the latency of an addition.
func (p *product) runPanels(k path, lanes, widest int) {
	part := *p
	for first := 0; first < p.cols; first += part.cols {
		part.c, part.b, part.cols = p.c[first:], p.b[first:], p.cols-first
		if part.cols > widest {
			part.cols = min(widest, (part.cols-lanes-1)&^(lanes-1))
		}
		part.rows = p.rowsNeeded(first + part.cols)
		part.run(k)
	}
}

// A large product runs in blocks, so that a block of A stays in the second cache
// and one of B in the first, and so that no kernel runs for long: Go cannot
// preempt assembly. BenchmarkProduct set the sizes.
const (
	blockHeight = 192 // rows of A
	blockDepth  = 128 // rows of B
	blockWidth  = 24  // columns of B
)

// runLarge copies each block of B into one piece where that pays: if it serves many
// rows, or a few while its stride would crowd it into a corner of the cache.
func (p *product) runLarge(k path) {
	if (p.rows < 16 || p.rows < 128 && p.bStride%32 != 0) && p.form&transposeB == 0 {
		p.runInBlocks(k, nil, p.cols, blockDepth)
		return
	}
	var block [blockDepth * blockWidth]float64
	p.runInBlocks(k, block[:], blockWidth, blockDepth)
}

// runTransposingB runs a product whose b holds Bᵀ. Go clears the block that it
// needs, so that is no larger than the product calls for.
func (p *product) runTransposingB() {
	switch size := max(p.cols, p.depth); {
	case size <= 2:
		p.tilePairs(0, 1, p.bStride)
	case size <= 8:
		var block [8 * 8]float64
		p.runInBlocks(fastest, block[:], 8, 8)
	case size <= 12:
		var block [12 * 12]float64
		p.runInBlocks(fastest, block[:], 12, 12)
	case p.depth <= 32 || p.rows*p.cols <= 32*32:
		var block [32 * 12]float64
		p.runInBlocks(fastest, block[:], 12, 32)
	default:
		p.runLarge(fastest)
	}
}

// runInBlocks multiplies by one depth×width block of B after another. It copies
// each into block, if there is one, and undoes a transposition on the way.
func (p *product) runInBlocks(k path, block []float64, width, depth int) {
	var part product
	part.cStride, part.aStride, part.aStep = p.cStride, p.aStride, p.aStep
	for i := 0; i < p.rows; i += blockHeight {
		part.form, part.alpha = p.form&add, p.alpha
		for term := 0; term < p.depth; term += depth {
			part.a, part.depth = p.a[i*p.aStride+term*p.aStep:], min(depth, p.depth-term)
			for j := 0; j < p.cols; j += width {
				part.c, part.cols = p.c[i*p.cStride+j:], min(width, p.cols-j)
				if part.rows = min(blockHeight, p.rowsNeeded(j+width)-i); part.rows > 0 {
					part.b, part.bStride = p.blockOfB(block, term, j, part.depth, part.cols)
					part.run(k)
				}
			}
			if part.form == plain {
				part.form, part.alpha = add, 1
			}
		}
	}
}

// blockOfB returns the rows×cols block of B that starts at (i, j), and its stride.
func (p *product) blockOfB(block []float64, i, j, rows, cols int) ([]float64, int) {
	switch {
	case block == nil:
		return p.b[i*p.bStride+j:], p.bStride
	case p.form&transposeB != 0:
		transpose(block, cols, p.b[j*p.bStride+i:], p.bStride, rows, cols)
	default:
		for row := range rows {
			copy(block[row*cols:][:cols], p.b[(i+row)*p.bStride+j:])
		}
	}
	return block, cols
}
