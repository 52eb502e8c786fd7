package analysis

import (
	"math"
	"math/cmplx"
	"slices"

	"example.com/mvlqr/dlqr/internal/twice"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// A form is F = Basis·T·Dualᵀ, with Dualᵀ·Basis = I and T in real Schur form.
type form struct {
	t, basis, dual *mat.Dense
	ends           []int // where each block that was appended ends
}

func newForm(n int) *form { return &form{t: mat.New(n, n), basis: mat.New(n, n), dual: mat.New(n, n)} }

// decompose returns the form of f with an orthogonal basis.
func decompose(f *mat.Dense) (*form, error) {
	u, t, err := schur.Decompose(f)
	return &form{t: t, basis: u, dual: u}, err
}

// append adds a diagonal block: the form of the given states among themselves.
func (f *form) append(block *form, states []int) {
	first := 0
	if len(f.ends) > 0 {
		first = f.ends[len(f.ends)-1]
	}
	f.ends = append(f.ends, first+len(states))
	place(f.t, first, first, block.t)
	for i, state := range states {
		copy(f.basis.Row(state)[first:], block.basis.Row(i))
		copy(f.dual.Row(state)[first:], block.dual.Row(i))
	}
}

// couple fills in what lies above the diagonal blocks of T, once all are appended.
func (f *form) couple(loop *mat.Dense) {
	if len(f.ends) == 1 {
		return
	}
	whole, row := product(transposed(f.dual), product(loop, f.basis)), 0
	for _, end := range f.ends {
		for ; row < end; row++ {
			copy(f.t.Row(row)[end:], whole.Row(row)[end:])
		}
	}
}

func (f *form) eigenvalues() []complex128 {
	values := make([]complex128, f.t.Rows)
	for i := range values {
		values[i] = schur.Eigenvalue(f.t, i)
	}
	return values
}

func (f *form) triangular() *lyap.Triangular {
	solver := lyap.NewTriangular(f.t.Rows)
	solver.Factor(f.t)
	return solver
}

// doubt returns the rounding errors of a matrix of the given magnitude, as a share of
// a change to F that is sure to take no pole across the boundary. For the X of
// X − F X Fᵀ = I, such a change is 1/(2‖X‖‖F‖), and in continuous time 1/(2‖X‖).
func (f *form) doubt(c clock, magnitude *mat.Dense) float64 {
	x := mat.Identity(f.t.Rows)
	if c.steady(f.triangular(), x, x) != nil {
		return math.Inf(1)
	}
	size := magnitude.NormFrobenius()
	if !c.continuous {
		size *= size
	}
	return 2 * x.Norm1() * size * uncertainty
}

// sharpen returns a form of the loop whose poles are accurate even where they
// cluster, as a narrow filter's do. Rounding moves a cluster of k by ε^(1/k).
//
// A residual in twice the precision gives Dualᵀ·F·Basis with each entry right to
// its own last digits, the tiny ones below the diagonal too. Balancing that matrix
// shrinks the couplings within a cluster to the cluster's own size, and its poles
// are then well conditioned for a second Schur form.
func (f *form) sharpen(loop mat.Twice, c clock) (*form, error) {
	residual := twiceProduct(loop, twice.Of(f.basis))
	residual.AddMul(f.basis, scaled(-1, f.t))
	exact := f.t.Clone()
	mat.AddMulAtB(exact, 1, f.dual, residual.Hi)

	d := balance(exact, f.clearances(c))
	sharp, err := decompose(d.transform(exact))
	if err != nil {
		return nil, err
	}
	sharp.basis = product(d.multiplyColumns(f.basis.Clone()), sharp.basis)
	sharp.dual = product(transposed(d.divideRows(transposed(f.dual))), sharp.dual)
	return sharp, nil
}

// clearances returns how far each pole is from the nearest other, or from the
// boundary if that is further. A coupling of that size does it no harm.
func (f *form) clearances(c clock) []float64 {
	poles := f.eigenvalues()
	distances := make([]float64, len(poles))
	for i, pole := range poles {
		distances[i] = math.Inf(1)
		for j, other := range poles {
			if j != i {
				distances[i] = min(distances[i], cmplx.Abs(pole-other))
			}
		}
		distances[i] = max(distances[i], cmplx.Abs(pole-c.boundary(c.frequency(pole))))
	}
	return distances
}

// leftSubspace returns the X with XᵀT = Λ Xᵀ that is I in the chosen rows, for the Λ that has the eigenvalues
// there. They are in order, and keep pairs together. It is found by substitution, a row or a pair at a time:
// with r_j = Σ_{i<j} T_ij x_i, a chosen row gives a column of Λ, and any other solves (Λ − T_jj) x_j = r_j.
func (f *form) leftSubspace(chosen []int) *mat.Dense {
	k := len(chosen)
	x, lambda, poles := mat.New(f.t.Rows, k), form{t: submatrix(f.t, chosen)}, f.eigenvalues()
	for mode, i := range chosen {
		x.Set(i, mode, 1)
	}
	sum := func(j int) []float64 { return product(transposed(columnOf(f.t, j)), x).Data }
	re, im := make([]float64, k), make([]float64, k)
	for j := 0; j < len(poles); j++ {
		if mode, found := slices.BinarySearch(chosen, j); found {
			place(lambda.t, 0, mode, mat.Wrap(k, 1, sum(j)))
			continue
		}
		z, r := poles[j], sum(j)
		if imag(z) == 0 {
			lambda.resolve(x.Row(j), im, z, r)
			for mode, v := range x.Row(j) {
				x.Set(j, mode, -v)
			}
			continue
		}
		// The pair's eigenvector is (1, i·ratio), so x_j + i·ratio·x_(j+1) solves one complex equation.
		ratio := imag(z) / f.t.At(j, j+1)
		lambda.resolve(re, im, z, sum(j+1))
		lambda.resolve(x.Row(j), x.Row(j+1), z, r)
		for mode := range k {
			x.Set(j, mode, ratio*im[mode]-x.At(j, mode))
			x.Set(j+1, mode, -re[mode]-x.At(j+1, mode)/ratio)
		}
		j++
	}
	return x
}

// resolve sets re + i·im = (z I − T)⁻¹b, by back-substitution.
func (f *form) resolve(re, im []float64, z complex128, b []float64) {
	t := f.t
	for i := t.Rows - 1; i >= 0; i-- {
		lower := rightSide(b[i], t.Row(i)[i+1:], re[i+1:], im[i+1:])
		shifted := z - complex(t.At(i, i), 0)
		if i == 0 || t.At(i, i-1) == 0 {
			re[i], im[i] = parts(lower / shifted)
			continue
		}
		// The block [a above; below a] has the poles a ± i·width.
		upper := rightSide(b[i-1], t.Row(i - 1)[i+1:], re[i+1:], im[i+1:])
		above, below := t.At(i-1, i), t.At(i, i-1)
		width := complex(0, math.Sqrt(-above*below))
		inverse := 1 / ((shifted - width) * (shifted + width))
		re[i], im[i] = parts((complex(below, 0)*upper + shifted*lower) * inverse)
		i--
		re[i], im[i] = parts((shifted*upper + complex(above, 0)*lower) * inverse)
	}
}

// rightSide returns b + row·(re + i·im).
func rightSide(b float64, row, re, im []float64) complex128 {
	re, im = re[:len(row)], im[:len(row)]
	sumRe, sumIm := b, 0.0
	for j, v := range row {
		sumRe += v * re[j]
		sumIm += v * im[j]
	}
	return complex(sumRe, sumIm)
}

func parts(z complex128) (re, im float64) { return real(z), imag(z) }
