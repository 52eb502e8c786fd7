package mat

import (
	"math/bits"
	"unsafe"
)

// Dense is a matrix stored row by row: entry (i, j) is Data[i*Stride+j].
// The zero value is the empty matrix.
type Dense struct {
	Rows, Cols int
	Stride     int // at least Cols; what lies between rows is never read or written
	Data       []float64
}

// New returns a rows×cols matrix of zeros.
func New(rows, cols int) *Dense {
	return Wrap(rows, cols, make([]float64, area(rows, cols)))
}

// Wrap returns the rows×cols matrix whose entries, row after row, are data.
// It shares data's storage.
func Wrap(rows, cols int, data []float64) *Dense {
	if len(data) != area(rows, cols) {
		panic(badShape)
	}
	return &Dense{Rows: rows, Cols: cols, Stride: cols, Data: data}
}

// FromRows returns a new matrix with the given rows, which must be of one length.
func FromRows(rows [][]float64) *Dense {
	if len(rows) == 0 {
		return &Dense{}
	}
	a := New(len(rows), len(rows[0]))
	for i, row := range rows {
		if len(row) != a.Cols {
			panic(badShape)
		}
		copy(a.Row(i), row)
	}
	return a
}

// Identity returns a new n×n identity matrix.
func Identity(n int) *Dense {
	a := New(n, n)
	a.SetIdentity()
	return a
}

// Diagonal returns a new square matrix with the given diagonal.
func Diagonal(values ...float64) *Dense {
	a := New(len(values), len(values))
	for i, v := range values {
		a.Set(i, i, v)
	}
	return a
}

// The small methods that are marked noinline have hundreds of callers. A copy of their checks
// in each would add 70 KB to firmware, and save under 3% in any benchmark.

// At returns entry (i, j).
//
//go:noinline
func (a *Dense) At(i, j int) float64 { return a.Data[a.index(i, j)] }

// Set stores v in entry (i, j).
//
//go:noinline
func (a *Dense) Set(i, j int, v float64) { a.Data[a.index(i, j)] = v }

func (a *Dense) index(i, j int) int {
	if uint(i) >= uint(a.Rows) || uint(j) >= uint(a.Cols) {
		panic(badIndex)
	}
	return i*a.Stride + j
}

// Row returns row i, sharing a's storage.
//
//go:noinline
func (a *Dense) Row(i int) []float64 {
	if uint(i) >= uint(a.Rows) {
		panic(badIndex)
	}
	return a.Data[i*a.Stride:][:a.Cols:a.Cols]
}

// View returns the rows×cols block whose first entry is (i, j), sharing a's storage.
func (a *Dense) View(i, j, rows, cols int) Dense {
	if i|j|rows|cols < 0 || rows > a.Rows-i || cols > a.Cols-j {
		panic(badIndex)
	}
	if rows == 0 || cols == 0 {
		return Dense{Rows: rows, Cols: cols, Stride: cols}
	}
	return Dense{Rows: rows, Cols: cols, Stride: a.Stride, Data: a.span()[i*a.Stride+j:][:(rows-1)*a.Stride+cols]}
}

// Clone returns a new matrix equal to a.
func (a *Dense) Clone() *Dense {
	b := New(a.Rows, a.Cols)
	b.Copy(a)
	return b
}

// ToRows returns a copy of a as a slice of rows.
func (a *Dense) ToRows() [][]float64 {
	b := a.Clone()
	rows := make([][]float64, b.Rows)
	for i := range rows {
		rows[i] = b.Row(i)
	}
	return rows
}

// Overlap reports whether a and b share an entry. Disjoint blocks of one
// matrix do not. Matrices of different strides count as overlapping as soon as
// the stretches of memory that they span do.
func Overlap(a, b *Dense) bool {
	if a.empty() || b.empty() || !meet(a.span(), b.span()) {
		return false
	}
	if a.Stride != b.Stride {
		return true
	}
	if address(a.Data) > address(b.Data) {
		a, b = b, a
	}
	column := int((address(b.Data)-address(a.Data))/8) % a.Stride // where b starts within a row of a
	return column < a.Cols || b.Cols > a.Stride-column
}

func (a *Dense) empty() bool { return a.Rows <= 0 || a.Cols <= 0 }

func address(x []float64) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(x))) }

// span returns the memory from the first entry of a, which must not be empty,
// to its last. It panics unless all the entries lie there.
//
//go:noinline
func (a *Dense) span() []float64 {
	if !a.holdsEntries() {
		panic(badShape)
	}
	return a.Data[:(a.Rows-1)*a.Stride+a.Cols]
}

// holdsEntries reports whether Data has room for a, which must not be empty.
// No Stride makes its arithmetic wrap.
func (a *Dense) holdsEntries() bool {
	carry, lastRow := bits.Mul(uint(a.Rows-1), uint(a.Stride))
	return carry == 0 && a.Stride >= a.Cols && lastRow <= uint(len(a.Data)) && a.Cols <= len(a.Data)-int(lastRow)
}

// meet reports whether x and y share memory, and may say so if one is empty.
func meet(x, y []float64) bool {
	// One unsigned comparison, for 0 < end of x − start of y < both lengths.
	return address(x)+uintptr(len(x))*8-address(y)-1 < uintptr(len(x)+len(y))*8-1
}

func (a *Dense) mustBe(rows, cols int) {
	if a.Rows != rows || a.Cols != cols {
		panic(badShape)
	}
}

// order returns the size of a matrix that must be square.
func (a *Dense) order() int {
	a.mustBe(a.Rows, a.Rows)
	return a.Rows
}

//go:noinline
func (a *Dense) mustNotOverlap(b *Dense) {
	if Overlap(a, b) {
		panic(badOverlap)
	}
}

// mustMatch checks the operand of an entrywise operation: of a's shape, and
// either a itself or apart from it.
func (a *Dense) mustMatch(b *Dense) {
	b.mustBe(a.Rows, a.Cols)
	if meet(a.Data, b.Data) && (address(a.Data) != address(b.Data) || a.Stride != b.Stride) {
		a.mustNotOverlap(b)
	}
}
