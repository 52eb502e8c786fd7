package dlqr

import (
	"math/rand/v2"

	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

// Biased is a law shifted by a known mean: w = Mean + L z.
type Biased struct {
	Noise Noise // the law of z; nil means [Gaussian]
	Mean  []float64
}

var inputMean = newInput("noise_mean", entryPerState)

// Spread is that of the law of z.
func (b Biased) Spread(dst, m *mat.Dense) { b.centred().Spread(dst, m) }

// Draw fills z with one sample of the law of z, without the mean.
func (b Biased) Draw(z []float64, r *rand.Rand) { b.centred().Draw(z, r) }

func (b Biased) centred() Noise {
	if b.Noise == nil {
		return Gaussian{}
	}
	return b.Noise
}

func (Biased) newLift(arena *mat.Arena, mo *model, plant *frame) (*frame, lift) {
	return newConstantState(arena, mo, plant)
}

// A constantState turns biased noise into centred noise. It appends to x a state
// that is always 1 and feeds the mean m̄ in. The Schur form stays triangular,
//
//	[ T  Dualᵀm̄ ]
//	[ 0     1   ],
//
// and every formula for centred noise applies as it stands.
type constantState struct {
	model         *model
	plant, lifted *frame
}

func newConstantState(arena *mat.Arena, mo *model, plant *frame) (*frame, lift) {
	n := mo.n
	lifted := newFrame(arena, lyap.Form{
		T:          arena.Matrix(n+1, n+1),
		Basis:      arena.Matrix(n, n+1),
		Dual:       arena.Matrix(n, n+1),
		Triangular: lyap.NewTriangularIn(arena, n+1),
	})
	return lifted, &constantState{mo, plant, lifted}
}

func (c *constantState) update() {
	n, f := c.model.n, c.lifted
	setCorner(f.basis, c.plant.basis)
	setCorner(f.dual, c.plant.dual)
	setCorner(f.tT, c.plant.tT)
	lastColumn, mean := f.tT.View(n, 0, 1, n+1), rowOf(c.model.bias)
	f.carryStates(&lastColumn, &mean)
	f.t.Transpose(f.tT)
	f.triangular.Factor(f.t)
}

// setCorner copies src into the top left corner of dst.
func setCorner(dst, src *mat.Dense) {
	corner := dst.View(0, 0, src.Rows, src.Cols)
	corner.Copy(src)
}
