package mat

// Copy sets a = src.
func (a *Dense) Copy(src *Dense) {
	a.mustMatch(src)
	for i := range a.Rows {
		copy(a.Row(i), src.Row(i))
	}
}

// Zero sets a = 0.
func (a *Dense) Zero() {
	for i := range a.Rows {
		clear(a.Row(i))
	}
}

// SetIdentity sets the square matrix a = I.
func (a *Dense) SetIdentity() {
	a.Zero()
	a.AddDiagonal(1)
}

// AddDiagonal adds alpha·I to the square matrix a.
func (a *Dense) AddDiagonal(alpha float64) {
	for i := range a.order() {
		a.Data[i*a.Stride+i] += alpha
	}
}

// Scale multiplies a by alpha.
func (a *Dense) Scale(alpha float64) { a.SetScaled(alpha, a) }

// SetScaled sets a = alpha·b. b may be a.
func (a *Dense) SetScaled(alpha float64, b *Dense) {
	a.mustMatch(b)
	for i := range a.Rows {
		scale(a.Row(i), alpha, b.Row(i))
	}
}

// AddScaled adds alpha·b to a. b may be a.
func (a *Dense) AddScaled(alpha float64, b *Dense) {
	a.mustMatch(b)
	for i := range a.Rows {
		axpy(a.Row(i), alpha, b.Row(i))
	}
}

// Transpose sets a = srcᵀ.
func (a *Dense) Transpose(src *Dense) {
	src.mustBe(a.Cols, a.Rows)
	a.mustNotOverlap(src)
	for i := range a.Rows {
		row := a.Row(i)
		for j := range row {
			row[j] = src.Data[j*src.Stride+i]
		}
	}
}

// Symmetrize sets the square matrix a = (a + aᵀ)/2.
func (a *Dense) Symmetrize() {
	for i := range a.order() {
		row := a.Row(i)[:i]
		for j, below := range row {
			above := &a.Data[j*a.Stride+i]
			row[j] = below/2 + *above/2 // halving first cannot overflow
			*above = row[j]
		}
	}
}

// mirror copies the upper triangle of the square matrix a onto the lower.
func (a *Dense) mirror() {
	for i := range a.Rows {
		row := a.Row(i)[:i]
		for j := range row {
			row[j] = a.Data[j*a.Stride+i]
		}
	}
}

// scale sets y = alpha·x.
func scale(y []float64, alpha float64, x []float64) {
	for i, v := range x[:len(y)] {
		y[i] = alpha * v
	}
}

// axpy adds alpha·x to y.
func axpy(y []float64, alpha float64, x []float64) {
	for i, v := range x[:len(y)] {
		y[i] += alpha * v
	}
}

// dot returns xᵀy.
func dot(x, y []float64) float64 {
	sum := 0.0
	for i, v := range y[:len(x)] {
		sum += x[i] * v
	}
	return sum
}
