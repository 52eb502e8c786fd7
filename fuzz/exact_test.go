package fuzz_test

import (
	"math/big"

	"example.com/mvlqr/mat"
)

// A bigMatrix has entries of 256 bits.
type bigMatrix [][]*big.Float

func bigNumber(v float64) *big.Float { return new(big.Float).SetPrec(256).SetFloat64(v) }

func bigProduct(x, y *big.Float) *big.Float { return new(big.Float).Mul(x, y) }

func toBig(a *mat.Dense) bigMatrix {
	w := make(bigMatrix, a.Rows)
	for i := range w {
		for j := range a.Cols {
			w[i] = append(w[i], bigNumber(a.At(i, j)))
		}
	}
	return w
}

func (w bigMatrix) rounded() *mat.Dense {
	a := mat.New(len(w), len(w[0]))
	for i, row := range w {
		for j, v := range row {
			a.Row(i)[j], _ = v.Float64()
		}
	}
	return a
}

// gram returns W Wᵀ.
func (w bigMatrix) gram() bigMatrix {
	x := toBig(mat.New(len(w), len(w)))
	for i := range x {
		for j, sum := range x[i] {
			for k := range w[i] {
				sum.Add(sum, bigProduct(w[i][k], w[j][k]))
			}
		}
	}
	return x
}

// divide replaces B by W⁻¹B, by Gauss and Jordan's method, and spoils the regular W.
func (w bigMatrix) divide(b bigMatrix) bigMatrix {
	for k := range w {
		for i := k + 1; i < len(w); i++ {
			if new(big.Float).Abs(w[i][k]).Cmp(new(big.Float).Abs(w[k][k])) > 0 {
				w[i], w[k], b[i], b[k] = w[k], w[i], b[k], b[i]
			}
		}
		top := append(w[k][k:len(w):len(w)], b[k]...)
		for j := len(top) - 1; j >= 0; j-- {
			top[j].Quo(top[j], top[0])
		}
		for i := range w {
			row := append(w[i][k:len(w):len(w)], b[i]...)
			for j := len(row) - 1; j >= 0 && i != k && row[0].Sign() != 0; j-- {
				row[j].Sub(row[j], bigProduct(row[0], top[j]))
			}
		}
	}
	return b
}

// kronecker solves δX − σ A X B − τ(A X + X B) = C as one linear system, and overwrites c.
func kronecker(a, b *mat.Dense, c bigMatrix, delta, sigma, tau float64) bigMatrix {
	m, n := a.Rows, b.Rows
	system, side := toBig(scaled(mat.Identity(m*n), delta)), make(bigMatrix, m*n)
	subtract := func(from *big.Float, x, y, z float64) {
		from.Sub(from, bigProduct(bigNumber(x), bigProduct(bigNumber(y), bigNumber(z))))
	}
	for at, row := range system {
		i, j := at/n, at%n
		side[at] = []*big.Float{c[i][j]}
		for p := range m {
			subtract(row[p*n+j], tau, a.At(i, p), 1)
			for q := range n {
				subtract(row[p*n+q], sigma, a.At(i, p), b.At(q, j))
			}
		}
		for q := range n {
			subtract(row[i*n+q], tau, 1, b.At(q, j))
		}
	}
	for at, x := range system.divide(side) {
		c[at/n][at%n] = x[0]
	}
	return c
}

// apart returns ‖got − want‖/‖want‖.
func apart(got, want *mat.Dense) float64 {
	miss := got.Clone()
	miss.AddScaled(-1, want)
	return miss.NormFrobenius() / max(want.NormFrobenius(), 0x1p-1022)
}
