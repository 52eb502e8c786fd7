// Package arrayfile reads the binary files in which MATLAB, Octave and NumPy save
// arrays: MAT-files of level 5, .npz archives and .npy files.
//
// A reader lists the variables from their headers alone, and adds up their sizes.
// A variable's entries are unpacked when they are asked for, so that a caller can
// refuse a shape before any memory is taken for it.
package arrayfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"unicode/utf16"
)

// ErrTooLarge is the error for a file that unpacks to more than the caller's limit.
var ErrTooLarge = errors.New("the file unpacks to more than the limit")

var errCutShort = errors.New("the file is cut short")

// maxVariables bounds the time that the headers of a file can take.
const maxVariables = 10_000

var errTooMany = errors.New("the file has more than the limit of 10,000 variables: save only the problem's")

// A Variable is a named array.
type Variable struct {
	Name   string
	Shape  []int // empty for a NumPy scalar; MATLAB's have two entries or more
	IsText bool

	// Unreadable says what the variable is and how to save it instead, if it is neither real numbers
	// nor text. It completes the sentence "Name is …".
	Unreadable string

	format      format
	count       int // entries stored: numbers, or code units of text
	columnMajor bool
	open        func() (io.Reader, error) // gives the entries, and at most some padding
}

// A format is the way in which one entry is stored.
type format struct {
	kind  byte // 'f', 'i' or 'u'
	size  int  // in bytes
	order binary.ByteOrder
}

func (f format) bits(b []byte) uint64 {
	switch f.size {
	case 1:
		return uint64(b[0])
	case 2:
		return uint64(f.order.Uint16(b))
	case 4:
		return uint64(f.order.Uint32(b))
	}
	return f.order.Uint64(b)
}

func (f format) number(b []byte) float64 {
	switch bits, unused := f.bits(b), 64-8*f.size; {
	case f.kind == 'u':
		return float64(bits)
	case f.kind == 'i':
		return float64(int64(bits<<unused) >> unused)
	case f.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	default:
		return math.Float64frombits(bits)
	}
}

// product returns the number of entries in a shape, or math.MaxInt32 if there are more.
func product(shape []int) int {
	count := int64(1)
	for _, length := range shape {
		count = min(count*int64(length), math.MaxInt32)
	}
	return int(count)
}

// An allowance is what is left of the limit on a file's unpacked bytes.
type allowance int64

// spend takes a variable's stored bytes, or the 8 bytes of each of its numbers if that is more.
func (a *allowance) spend(stored int64, v *Variable) error {
	if !v.IsText {
		stored = max(stored, 8*int64(v.count))
	}
	if stored > int64(*a) {
		return ErrTooLarge
	}
	*a -= allowance(stored)
	return nil
}

// Numbers returns the entries of a variable of at most two dimensions, row after row.
func (v *Variable) Numbers() ([]float64, error) {
	numbers := make([]float64, v.count)
	_, cols := v.Size()
	return numbers, v.Each(func(row, col int, value float64) { numbers[row*cols+col] = value })
}

// Size returns the rows and columns of a variable of at most two dimensions. One dimension is a row.
func (v *Variable) Size() (rows, cols int) {
	if len(v.Shape) < 2 {
		return 1, product(v.Shape)
	}
	return v.Shape[0], product(v.Shape[1:])
}

// Each calls visit for each entry of a variable of at most two dimensions, in the order of storage.
func (v *Variable) Each(visit func(row, col int, value float64)) error {
	rows, cols := v.Size()
	return v.eachEntry(func(k int, entry []byte) {
		if v.columnMajor {
			visit(k%rows, k/rows, v.format.number(entry))
		} else {
			visit(k/cols, k%cols, v.format.number(entry))
		}
	})
}

// Text returns the characters of a variable that is text. Stored in single bytes, they may not be UTF-8.
func (v *Variable) Text() (string, error) {
	var narrow []byte
	var wide []uint16
	err := v.eachEntry(func(_ int, entry []byte) {
		switch unit := v.format.bits(entry); v.format.size {
		case 1:
			narrow = append(narrow, byte(unit))
		case 2:
			wide = append(wide, uint16(unit))
		default:
			wide = utf16.AppendRune(wide, rune(unit))
		}
	})
	return strings.TrimRight(string(narrow)+string(utf16.Decode(wide)), "\x00"), err
}

// eachEntry calls visit with each entry's bytes. It reads on to the end, where a packed stream has its checksum.
func (v *Variable) eachEntry(visit func(k int, entry []byte)) error {
	const entriesAtOnce, mostPadding = 4096, 8
	r, err := v.open()
	size := v.format.size
	block := make([]byte, size*min(v.count, entriesAtOnce))
	for k := 0; k < v.count && err == nil; {
		block = block[:size*min(v.count-k, entriesAtOnce)]
		_, err = io.ReadFull(r, block)
		for rest := block; len(rest) > 0 && err == nil; k, rest = k+1, rest[size:] {
			visit(k, rest)
		}
	}
	if err != nil {
		return damaged(err)
	}
	switch _, err := io.CopyN(io.Discard, r, mostPadding); {
	case err == nil:
		return damaged(errors.New("an array has more data than its shape holds"))
	case !errors.Is(err, io.EOF):
		return damaged(err)
	}
	return nil
}

// damaged returns the error for a fault in a file's structure.
func damaged(cause error) error {
	if errors.Is(cause, io.EOF) || errors.Is(cause, io.ErrUnexpectedEOF) {
		return errCutShort
	}
	return fmt.Errorf("the file is damaged: %w", cause)
}
