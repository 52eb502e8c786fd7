package mat

// A Twice is the matrix Hi + Lo, which carries twice the precision of a float64.
// It serves for residuals, whose terms cancel. Its methods leave in Hi the sum
// rounded to a float64, and err by about 2⁻¹⁰⁴ of the terms that they add.
// Their arguments must not overlap Hi or Lo.
type Twice struct{ Hi, Lo *Dense }

// AddScaled adds alpha·b to t.
func (t Twice) AddScaled(alpha float64, b *Dense) {
	b.mustBe(t.Hi.Rows, t.Hi.Cols)
	t.mustTake(b)
	for i := range b.Rows {
		hi, lo := t.Hi.Row(i), t.Lo.Row(i)
		axpyTwice(hi, lo, alpha, b.Row(i))
		renormalize(hi, lo)
	}
}

// AddMul adds A B to t.
func (t Twice) AddMul(a, b *Dense) {
	a.mustBe(t.Hi.Rows, b.Rows)
	t.addProduct(a, b, a.Stride, 1)
}

// AddMulAtB adds AᵀB to t.
func (t Twice) AddMulAtB(a, b *Dense) {
	a.mustBe(b.Rows, t.Hi.Rows)
	t.addProduct(a, b, 1, a.Stride)
}

// addProduct adds A B, where A[i, k] is a.Data[i*down+k*right].
func (t Twice) addProduct(a, b *Dense, down, right int) {
	b.mustBe(b.Rows, t.Hi.Cols)
	t.mustTake(a)
	t.mustTake(b)
	if t.Hi.empty() {
		return
	}
	if b.Rows > 0 && (!a.holdsEntries() || !b.holdsEntries()) {
		panic(badShape)
	}
	var p product
	p.cols, p.aStep, p.bStride = b.Cols, right, b.Stride
	for i := range t.Hi.Rows {
		lo := t.Lo.Row(i)
		p.c = t.Hi.Row(i)
		for k := 0; k < b.Rows; k += twiceDepth {
			p.a, p.b, p.depth = a.Data[i*down+k*right:], b.Data[k*b.Stride:], min(twiceDepth, b.Rows-k)
			p.addTwice(lo)
		}
		renormalize(p.c, lo)
	}
}

// twiceDepth is how many terms are added to a sum before it is stored.
const twiceDepth = 8

func (t Twice) mustTake(a *Dense) {
	t.Lo.mustBe(t.Hi.Rows, t.Hi.Cols)
	t.Hi.mustNotOverlap(a)
	t.Lo.mustNotOverlap(a)
}

func renormalize(hi, lo []float64) {
	for j, v := range lo {
		hi[j], lo[j] = twoSum(hi[j], v)
	}
}
