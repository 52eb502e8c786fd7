package fuzz_test

import (
	"math/big"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// A longMatrix has entries of 256 bits. Its methods return new matrices.
type longMatrix [][]*big.Float

func longNumber(x float64) *big.Float { return new(big.Float).SetPrec(256).SetFloat64(x) }

func newLongMatrix(rows, cols int, entry func(i, j int) *big.Float) longMatrix {
	a := make(longMatrix, rows)
	for i := range a {
		for j := range cols {
			a[i] = append(a[i], entry(i, j))
		}
	}
	return a
}

func lengthen(a *mat.Dense) longMatrix {
	return newLongMatrix(a.Rows, a.Cols, func(i, j int) *big.Float { return longNumber(a.At(i, j)) })
}

func (a longMatrix) rounded() *mat.Dense {
	b := mat.New(len(a), len(a[0]))
	for i, row := range a {
		for j, v := range row {
			b.Row(i)[j], _ = v.Float64()
		}
	}
	return b
}

func (a longMatrix) t() longMatrix {
	return newLongMatrix(len(a[0]), len(a), func(i, j int) *big.Float { return a[j][i] })
}

// plus returns a + s·b.
func (a longMatrix) plus(s float64, b longMatrix) longMatrix {
	return newLongMatrix(len(a), len(a[0]), func(i, j int) *big.Float {
		v := longNumber(s)
		return v.Add(v.Mul(v, b[i][j]), a[i][j])
	})
}

func (a longMatrix) times(b longMatrix) longMatrix {
	term := longNumber(0)
	return newLongMatrix(len(a), len(b[0]), func(i, j int) *big.Float {
		sum := longNumber(0)
		for k, v := range a[i] {
			sum.Add(sum, term.Mul(v, b[k][j]))
		}
		return sum
	})
}

// under returns a⁻¹b, by Gauss–Jordan elimination.
func (a longMatrix) under(b longMatrix) longMatrix {
	n := len(a)
	rows := newLongMatrix(n, n+len(b[0]), func(i, j int) *big.Float {
		if j < n {
			return a[i][j]
		}
		return b[i][j-n]
	})
	for k := range n {
		for i := k + 1; i < n; i++ {
			if new(big.Float).Abs(rows[i][k]).Cmp(new(big.Float).Abs(rows[k][k])) > 0 {
				rows[i], rows[k] = rows[k], rows[i]
			}
		}
		top := longMatrix{{new(big.Float).Quo(longNumber(1), rows[k][k])}}.times(rows[k : k+1])
		column := rows.t()[k : k+1].t()
		rows = rows.plus(-1, column.times(top))
		rows[k] = top[0]
	}
	return rows.t()[n:].t()
}

// longSeries returns Σ γᵗ (Fᵀ)ᵗ C Fᵗ by squaring, or nil if it diverges.
func longSeries(f, c longMatrix, gamma float64) longMatrix {
	root := longNumber(gamma)
	root.Sqrt(root)
	f = newLongMatrix(len(f), len(f), func(i, j int) *big.Float { return new(big.Float).Mul(root, f[i][j]) })
	for range 70 {
		switch size := f.rounded().NormMax(); {
		case size < 1e-40:
			return c
		case size > 1e200:
			return nil
		}
		c, f = c.plus(1, f.t().times(c).times(f)), f.times(f)
	}
	return nil
}

// improvedRegulator takes steps of Kleinman's iteration from k. Each squares the error, so
// one measures it, unless even the square of k's rounding shows in the cost. Both results
// are nil unless k stabilises.
func improvedRegulator(p *dlqr.Problem, k *mat.Dense, steps int) (gain, cost *mat.Dense) {
	u, x := lengthen(k), longMatrix(nil)
	for range steps {
		if u, x = kleinmanStep(p, u); u == nil {
			return nil, nil
		}
	}
	return u.rounded(), x.rounded()
}

// kleinmanStep returns the cost of the gain u and the best gain for that cost, or nil for both.
func kleinmanStep(p *dlqr.Problem, u longMatrix) (gain, cost longMatrix) {
	n, m := p.B.Rows, p.B.Cols
	a, b, r, cross := lengthen(p.A), lengthen(p.B), lengthen(p.R), lengthen(mat.New(n, m))
	if p.N != nil {
		cross = lengthen(p.N)
	}
	f, nk, q := a.plus(1, b.times(u)), cross.times(u), lengthen(p.Q)
	stage := q.plus(0.5, q.t().plus(-1, q)).plus(1, nk).plus(1, nk.t()).plus(1, u.t().times(r).times(u))
	beta, continuous := p.DiscountRate()
	gamma := p.Gamma
	if continuous {
		// With Z = (I + βI/2 − F)⁻¹, the cost is that of 2Z − I for the stage cost 2ZᵀC Z.
		one := lengthen(mat.Identity(n))
		z := one.plus(beta/2, one).plus(-1, f).under(one)
		stage = z.t().times(stage).times(z)
		f, stage, gamma = z.plus(1, z).plus(-1, one), stage.plus(1, stage), 1
	}
	x := longSeries(f, stage, gamma)
	if x == nil {
		return nil, nil
	}
	bx := b.t().times(x)
	if continuous {
		gain = r.under(cross.t().plus(1, bx))
	} else {
		gain = r.plus(gamma, bx.times(b)).under(cross.t().plus(gamma, bx.times(a)))
	}
	return gain.plus(-2, gain), x
}
