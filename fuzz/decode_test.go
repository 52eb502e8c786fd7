package fuzz_test

import (
	"encoding/binary"
	"math"
	"math/rand/v2"

	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

// An input hands out a fuzzer's bytes as numbers and matrices. Any bytes will
// do, and past their end it reads zeros.
type input []byte

// The ways in which a matrix can be written in an input.
const (
	// bits gives each entry in eight bytes, to reach every float64.
	bits = iota
	// simple gives each entry in one byte, to reach exact structure: zeros,
	// repeated eigenvalues, unit roots, singular matrices.
	simple
	// spread gives each entry a mantissa byte and an exponent byte.
	spread
	// generated names a family and a seed, and then edits a few entries.
	generated
	encodings
)

func (in *input) take(n int) []byte {
	taken := make([]byte, n)
	*in = (*in)[copy(taken, *in):]
	return taken
}

// choice returns a number below n, for n up to 256.
func (in *input) choice(n int) int {
	return int(in.take(1)[0]) % n
}

func pick[T any](in *input, options ...T) T {
	return options[in.choice(len(options))]
}

// order returns a matrix's order: below 12 as a rule, but now and then large.
func (in *input) order() int {
	n := in.choice(13)
	if n == 12 {
		n += in.choice(100)
	}
	return n
}

func (in *input) rand() *rand.Rand {
	return fuzz.Rand(uint64(binary.LittleEndian.Uint32(in.take(4))))
}

func (in *input) number(encoding int) float64 {
	switch encoding {
	case bits:
		return math.Float64frombits(binary.LittleEndian.Uint64(in.take(8)))
	case simple:
		return pick(in, 0, 0, 0, 0, 0, 1, 1, -1, -1, 2, -2, 0.5, -0.5, 0.25, 3, 0.1, 0.9, 1+eps, 1-eps, eps)
	case spread:
		// The exponent is cubic in its byte: often small, yet up to ±1024.
		mantissa, e := int8(in.choice(256)), int(int8(in.choice(256)))
		return math.Ldexp(float64(mantissa)/128, e*e*e/2048)
	}
	panic("a generated matrix has no encoding for one number")
}

func (in *input) matrix(rows, cols int) *mat.Dense {
	encoding := in.choice(encodings)
	if encoding != generated {
		a := mat.New(rows, cols)
		for i := range rows {
			for j := range cols {
				a.Set(i, j, in.number(encoding))
			}
		}
		return a
	}
	a := fuzz.Gaussian(in.rand(), rows, cols)
	if rows == cols {
		a = pick(in, everyFamily()...).Generate(in.rand(), rows)
	}
	for range min(in.choice(4), rows*cols) {
		a.Set(in.choice(rows), in.choice(cols), in.number(in.choice(generated)))
	}
	return a
}

func (in *input) symmetric(n int) *mat.Dense {
	a := in.matrix(n, n)
	for i := range n {
		for j := range i {
			a.Set(i, j, a.At(j, i))
		}
	}
	return a
}

// encode returns the bytes that in.matrix reads as a.
func encode(a *mat.Dense) []byte {
	data := []byte{bits}
	for i := range a.Rows {
		for _, v := range a.Row(i) {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
		}
	}
	return data
}

// randomInputs returns inputs of random bytes, which start a fuzzer in every
// encoding and make go test a short run of each target.
func randomInputs(count, length int) [][]byte {
	r := fuzz.Rand(uint64(length))
	inputs := make([][]byte, count)
	for i := range inputs {
		inputs[i] = make([]byte, length)
		for j := range inputs[i] {
			inputs[i][j] = byte(r.Uint32())
		}
	}
	return inputs
}
