package export

import (
	"errors"
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// tables are the numbers in a controller's code, by the names that templates and messages have for them.
type tables map[string]*mat.Dense

const (
	pastTable         = "B for the past inputs"
	startTable        = "x0"
	trackTable        = "dt·track"
	steadyTable       = "the steady state"
	steadySensorTable = "the steady measurement"
	steadyInputTable  = "the steady input"
)

// columnsOf returns how many of K's columns are for what is measured or estimated, for past inputs and for sums.
func columnsOf(c *dlqr.Controller) (seen, past, sums int) {
	for _, count := range c.Past {
		past += count
	}
	if c.Track != nil {
		sums = c.Track.Rows
	}
	return c.K.Cols - past - sums, past, sums
}

func tablesOf(c *dlqr.Controller) (tables, error) {
	t, inputs := tables{"K": c.K}, c.K.Rows
	seen, past, sums := columnsOf(c)
	if c.L != nil {
		t["A"], t["B"], t[pastTable] = c.A, block(c.B, 0, 0, seen, inputs), block(c.B, 0, inputs, seen, past)
		t["C"], t["L"], t[startTable] = c.C, c.L, mat.New(1, seen)
		copy(t[startTable].Data, c.Start)
	}
	if sums == 0 {
		return t, nil
	}
	t[trackTable], t["unwind"] = c.Track.Clone(), c.Unwind
	t[trackTable].Scale(c.DT)
	t[steadyTable], t[steadyInputTable], t[steadySensorTable] = c.Steady, c.SteadyInput, block(c.Steady, 0, 0, seen, sums)
	if c.L != nil {
		t[steadySensorTable] = product(c.C, t[steadySensorTable])
	}
	return t, checkSteady(c, t[steadySensorTable])
}

// checkSteady refuses a controller whose steady state is none. The code computes in deviations
// from that, and is the same controller only if a step leaves it where it is.
func checkSteady(c *dlqr.Controller, y *mat.Dense) error {
	seen, past, sums := columnsOf(c)
	sumsAtRest := block(c.Steady, seen+past, 0, sums, sums).NormMax() == 0
	if sumsAtRest && isProduct(mat.Identity(sums), c.Track, y) && (c.L == nil || isProduct(block(c.Steady, 0, 0, seen, sums), beside(c.A, c.B),
		above(block(c.Steady, 0, 0, seen, sums), c.SteadyInput, block(c.Steady, seen, 0, past, sums)))) {
		return nil
	}
	return errors.New("the controller's steady state does not fit its model and its track: design it again")
}

// isProduct reports whether C = A B, but for what solving for B leaves.
func isProduct(c, a, b *mat.Dense) bool {
	got := product(a, b)
	for j := range c.Cols {
		size := block(b, 0, j, b.Rows, 1).NormMax()
		for i := range c.Rows {
			if math.Abs(got.At(i, j)-c.At(i, j)) > 1e-6*(1+block(a, i, 0, 1, a.Cols).NormMax())*size {
				return false
			}
		}
	}
	return true
}

func block(a *mat.Dense, i, j, rows, cols int) *mat.Dense {
	part := mat.New(rows, cols)
	for k := range rows {
		copy(part.Row(k), a.Row(i + k)[j:])
	}
	return part
}

func beside(a, b *mat.Dense) *mat.Dense {
	both := mat.New(a.Rows, a.Cols+b.Cols)
	for i := range a.Rows {
		copy(both.Row(i), a.Row(i))
		copy(both.Row(i)[a.Cols:], b.Row(i))
	}
	return both
}

func above(parts ...*mat.Dense) *mat.Dense {
	var rows [][]float64
	for _, part := range parts {
		rows = append(rows, part.ToRows()...)
	}
	return mat.FromRows(rows)
}

func product(a, b *mat.Dense) *mat.Dense {
	c := mat.New(a.Rows, b.Cols)
	mat.Mul(c, a, b)
	return c
}
