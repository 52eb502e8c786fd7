// Package arrayfile reads the binary files in which MATLAB, Octave and NumPy save
// arrays: MAT-files of level 5, .npz archives and .npy files.
//
// A reader lists the variables from their headers alone. A variable's entries are
// unpacked when they are asked for, so that a caller can refuse a size or a shape
// before any memory is taken for it, and pays nothing for a variable that it skips.
package arrayfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// ErrTooLarge is the error for a file that unpacks to more than the caller's limit.
var ErrTooLarge = errors.New("the file unpacks to more than the limit")

var errCutShort = errors.New("the file is cut short")

// A Variable is a named array.
type Variable struct {
	Name   string
	Shape  []int // empty for a NumPy scalar; MATLAB's have two entries or more
	IsText bool  // one text, or a list of them

	// Unreadable says what the variable is and how to save it instead, if it is neither real numbers
	// nor text. It completes the sentence "Name is …".
	Unreadable string

	format      format
	count       int   // entries: numbers, or code units of text
	stored      int64 // bytes, once unpacked
	cutShort    bool  // the header asks for more than is stored
	columnMajor bool
	open        func() (io.Reader, error) // gives the entries, and at most some padding

	texts int    // how many there are, all of one length, if it is text
	class uint32 // MATLAB's, which says how a sparse matrix or a cell array is stored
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

// Fit returns [ErrTooLarge] unless the variables together unpack to at most limit bytes.
// Each counts its stored bytes, or the 8 bytes of each of its numbers if that is more.
func Fit(limit int64, variables ...*Variable) error {
	for _, v := range variables {
		size := v.stored
		if !v.IsText {
			size = max(size, 8*int64(v.count))
		}
		if limit -= size; limit < 0 {
			return ErrTooLarge
		}
	}
	return nil
}

// Numbers returns the entries of a variable of at most two dimensions, row after row.
func (v *Variable) Numbers() ([]float64, error) {
	if v.cutShort {
		return nil, errCutShort
	}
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
// It may pass over zeros.
func (v *Variable) Each(visit func(row, col int, value float64)) error {
	if v.class == classSparse {
		return v.eachNonzero(visit)
	}
	rows, cols := v.Size()
	return v.eachEntry(func(k int, entry []byte) {
		if v.columnMajor {
			visit(k%rows, k/rows, v.format.number(entry))
		} else {
			visit(k/cols, k%cols, v.format.number(entry))
		}
	})
}

// IsCell reports whether the variable is a cell array. That is unreadable, but for the Texts that it may hold.
func (v *Variable) IsCell() bool { return v.class == classCell }

// Texts returns the texts of a variable that has them, without their padding.
// Stored in single bytes, they may not be UTF-8.
func (v *Variable) Texts() ([]string, error) {
	if v.IsCell() {
		return v.cellTexts()
	}
	var units []uint32
	err := v.eachEntry(func(_ int, entry []byte) { units = append(units, uint32(v.format.bits(entry))) })
	return v.split(units), err
}

// split parts code units into texts. MATLAB's are the rows of a matrix, stored column after column.
func (v *Variable) split(units []uint32) []string {
	const mostTexts = 10_000 // more are no list of names
	all := v.format.decode(units)
	if v.texts < 2 || v.texts > min(len(units), mostTexts) {
		return []string{strings.TrimRight(all, "\x00")}
	}
	format := v.format
	if v.class == classChar && format.size == 1 && utf8.ValidString(all) { // the shape counts characters, not bytes
		units, format.size = units[:0], 4
		for _, r := range all {
			units = append(units, uint32(r))
		}
	}
	texts, text := make([]string, v.texts), make([]uint32, len(units)/v.texts)
	for i := range texts {
		for j := range text {
			if text[j] = units[i*len(text)+j]; v.class == classChar {
				text[j] = units[j*v.texts+i]
			}
		}
		texts[i] = strings.TrimRight(format.decode(text), "\x00 ")
	}
	return texts
}

func (f format) decode(units []uint32) string {
	var narrow []byte
	var wide []uint16
	for _, unit := range units {
		switch f.size {
		case 1:
			narrow = append(narrow, byte(unit))
		case 2:
			wide = append(wide, uint16(unit))
		default:
			wide = utf16.AppendRune(wide, rune(unit))
		}
	}
	return string(narrow) + string(utf16.Decode(wide))
}

// eachEntry calls visit with each entry's bytes. It reads on to the end, where a packed stream has its checksum.
func (v *Variable) eachEntry(visit func(k int, entry []byte)) error {
	const mostPadding = 8
	r, err := v.open()
	if err == nil {
		err = v.format.each(r, v.count, visit)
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

// each calls visit with the bytes of each of the next count entries.
func (f format) each(r io.Reader, count int, visit func(k int, entry []byte)) error {
	const entriesAtOnce = 4096
	block := make([]byte, f.size*min(count, entriesAtOnce))
	for k := 0; k < count; {
		block = block[:f.size*min(count-k, entriesAtOnce)]
		if _, err := io.ReadFull(r, block); err != nil {
			return err
		}
		for rest := block; len(rest) > 0; k, rest = k+1, rest[f.size:] {
			visit(k, rest)
		}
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
