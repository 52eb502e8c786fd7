package optimiser

import "example.com/mvlqr/mat"

// A patternMetric keeps the diagonal of R₀, and gives each row of K a C of its own,
// from the part of S that the row's free entries select. So no step leaves the pattern.
type patternMetric struct {
	free  *freeMetric // lends its memory
	roots []float64   // each row's C, with its entry of L folded in
	root  mat.Dense   // a view of one of them
}

func (mt *patternMetric) rootOf(row int) *mat.Dense {
	n := mt.free.right.Rows
	mt.root = mat.Dense{Rows: n, Cols: n, Stride: n, Data: mt.roots[row*n*n : (row+1)*n*n]}
	return &mt.root
}

func (mt *patternMetric) update(l Landscape, pattern *mat.Dense) error {
	left, right := mt.free.left, mt.free.right
	if err := l.Curvature(left, right); err != nil {
		return err
	}
	for i := range left.Rows {
		c := mt.rootOf(i)
		if c.Copy(right); !mt.free.inverseRoot(c, pattern.Row(i)) {
			return errCurvature
		}
		c.Scale(unitOf(2*left.At(i, i), 0))
	}
	return nil
}

func (mt *patternMetric) toGain(dst, y *mat.Dense) {
	dst.Zero()
	for i := range y.Rows {
		c := mt.rootOf(i)
		for j, entry := range y.Row(i) {
			addMultiple(dst.Row(i), entry, c.Row(j))
		}
	}
}

func (mt *patternMetric) fromGradient(dst, g *mat.Dense) {
	for i := range g.Rows {
		c, row := mt.rootOf(i), dst.Row(i)
		for j := range row {
			row[j] = dot(g.Row(i), c.Row(j))
		}
	}
}
