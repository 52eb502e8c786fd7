package mat

import (
	"math"
	"math/bits"
)

// An Arena hands out storage from memory that the caller owns, such as a
// static array. Solvers take all their arrays from one when they are
// constructed, and keep them for life. A nil *Arena stands for the heap.
type Arena struct {
	memory    []float64
	used      int
	measuring bool // count what is asked for, and hand out nothing
	trying    bool // turn to measuring once the memory has run out
}

// NewArena returns an arena over memory, whose contents do not matter.
func NewArena(memory []float64) *Arena { return &Arena{memory: memory} }

// Measure returns how many float64s build takes from an arena. The vectors and
// matrices that build gets have no storage, so it must not touch their entries.
// A count too large for an int is math.MaxInt, which fits in no arena.
func Measure(build func(*Arena)) int {
	a := Arena{measuring: true}
	build(&a)
	return a.used
}

// Try runs build on a, and reports whether all that it took fits. From where it
// does not, build goes on as under [Measure], and a is left as it was. That spares
// the heap the headers of a separate Measure. Within another Try or a Measure it
// reports true, and leaves the verdict to that.
func (a *Arena) Try(build func(*Arena)) (fits bool) {
	if a == nil || a.measuring || a.trying {
		build(a)
		return true
	}
	before := *a
	a.trying = true
	build(a)
	if fits, a.trying = !a.measuring, false; !fits {
		*a = before
	}
	return fits
}

// Fits reports whether n more float64s can be taken. The heap refuses only a
// count whose bytes an int cannot hold.
func (a *Arena) Fits(n int) bool {
	if a == nil {
		return uint(n) <= math.MaxInt/8
	}
	return n >= 0 && (a.measuring || n <= len(a.memory)-a.used)
}

// Vector returns n zeros. It panics if they do not fit.
func (a *Arena) Vector(n int) []float64 {
	switch {
	case n < 0:
		panic(badShape)
	case a == nil:
		return make([]float64, n)
	case !a.Fits(n) && a.trying:
		a.measuring = true
	case !a.Fits(n):
		panic("mat: the arena is too small")
	}
	a.used += min(n, math.MaxInt-a.used)
	if a.measuring {
		return nil
	}
	v := a.memory[a.used-n : a.used : a.used]
	clear(v)
	return v
}

// Matrix returns a rows×cols matrix of zeros. It panics if they do not fit.
func (a *Arena) Matrix(rows, cols int) *Dense {
	return &Dense{Rows: rows, Cols: cols, Stride: cols, Data: a.Vector(area(rows, cols))}
}

// area returns rows·cols, or math.MaxInt if that is less.
func area(rows, cols int) int {
	if rows|cols < 0 {
		panic(badShape)
	}
	if carry, product := bits.Mul(uint(rows), uint(cols)); carry == 0 && product <= math.MaxInt {
		return int(product)
	}
	return math.MaxInt
}

// Overlay gives each build the same stretch of the arena, as long as the
// greediest needs. It is for stages that never run together: using what one
// build made spoils the entries of what the others made. On the heap, nothing is shared.
func (a *Arena) Overlay(builds ...func(*Arena)) {
	if a == nil {
		for _, build := range builds {
			build(nil)
		}
		return
	}
	start, end := a.used, a.used
	for _, build := range builds {
		a.used = start
		build(a)
		end = max(end, a.used)
	}
	a.used = end
}
