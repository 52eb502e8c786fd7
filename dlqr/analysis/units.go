package analysis

import (
	"math"
	"slices"

	"example.com/mvlqr/mat"
)

// components returns the sets of states that all drive each other, in an order that
// makes a block upper triangular. The eigenvalues of a are those of its blocks.
func components(a *mat.Dense) (sets [][]int) {
	drivers := driversOf(a)
	for i := range drivers {
		same := slices.IndexFunc(sets, func(set []int) bool { return slices.Equal(drivers[set[0]], drivers[i]) })
		if same < 0 {
			same, sets = len(sets), append(sets, nil)
		}
		sets[same] = append(sets[same], i)
	}
	// A set's drivers include those of any that drives it, and so are the larger number.
	slices.SortFunc(sets, func(a, b []int) int { return slices.Compare(drivers[b[0]], drivers[a[0]]) })
	return sets
}

// driversOf returns for each state, as bits, those that drive it by any path, itself included.
func driversOf(a *mat.Dense) [][]uint64 {
	drivers := make([][]uint64, a.Rows)
	for i := range drivers {
		drivers[i] = make([]uint64, a.Rows/64+1)
		for j, v := range a.Row(i) {
			if v != 0 || i == j {
				drivers[i][j/64] |= 1 << (j % 64)
			}
		}
	}
	for via, further := range drivers { // Warshall's transitive closure
		for _, bits := range drivers {
			if bits[via/64]&(1<<(via%64)) != 0 {
				for w, word := range further {
					bits[w] |= word
				}
			}
		}
	}
	return drivers
}

// Units are powers of two, D, that measure the states as x = D x̃. A change of
// units is then exact.
type units []float64

// balance returns units in which the largest entries of each row and its column are
// alike, after Osborne. It shrinks neither below that state's floor: that would
// gain nothing, and would magnify rounding errors until they matched real entries.
func balance(a *mat.Dense, floors []float64) units {
	a, d := absolute(a), make(units, a.Rows)
	for i := range d {
		d[i] = 1
		a.Set(i, i, 0)
	}
	for sweeps, moved := 0, true; moved && sweeps < 64+4*len(d); sweeps++ {
		moved = false
		for i := range d {
			if step := balanceState(a, i, floors[i]); step != 1 {
				d[i], moved = min(max(d[i]*step, 0x1p-250), 0x1p250), true
			}
		}
	}
	for i := range d {
		_, exponent := math.Frexp(d[i] / math.Sqrt2)
		d[i] = math.Ldexp(1, exponent)
	}
	return d
}

// balanceState divides row i of a by a step, multiplies column i by it, and returns it.
func balanceState(a *mat.Dense, i int, floor float64) (step float64) {
	var inRow, inColumn float64
	row, column := a.Row(i), a.Data[i:]
	for j, v := range row {
		inRow, inColumn = max(inRow, v), max(inColumn, column[j*a.Stride])
	}
	larger, smaller := max(inRow, inColumn), min(inRow, inColumn)
	step = min(math.Sqrt(larger)/math.Sqrt(smaller), larger/floor)
	if !(step > 1.1) || math.IsInf(step, 1) {
		return 1
	}
	if inColumn > inRow {
		step = 1 / step
	}
	for j := range row {
		row[j] /= step
		column[j*a.Stride] *= step
	}
	return step
}

// divideRows sets A ← D⁻¹A, and returns it.
func (d units) divideRows(a *mat.Dense) *mat.Dense {
	for i, unit := range d {
		row, shrink := a.Row(i), 1/unit
		for j := range row {
			row[j] *= shrink
		}
	}
	return a
}

// multiplyColumns sets A ← A D, and returns it.
func (d units) multiplyColumns(a *mat.Dense) *mat.Dense {
	for i := range a.Rows {
		row := a.Row(i)
		for j, unit := range d {
			row[j] *= unit
		}
	}
	return a
}

// transform sets A ← D⁻¹A D, and returns it.
func (d units) transform(a *mat.Dense) *mat.Dense { return d.divideRows(d.multiplyColumns(a)) }
