package arrayfile

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"io"
	"math"
)

// A MAT-file of level 5 is a header and a run of elements. An element is a tag,
// which has its type and length, and then its data. A variable is an element that
// holds elements: its flags, its shape, its name and its entries, column after
// column. Each variable may be packed by zlib inside an element of its own.

const (
	matHeaderSize = 128
	tagSize       = 8

	typeMatrix     = 14
	typeCompressed = 15

	classCell   = 1
	classStruct = 2
	classChar   = 4
	classSparse = 5
	classDouble = 6
	classUint64 = 15
	classOpaque = 17 // an object of a modern class; it has no shape

	flagComplex = 0x800
)

// storage gives the format of each type of element that holds entries. It need not be that of the
// variable's class: MATLAB stores doubles as bytes where they fit. The last three are UTF-8, -16 and -32.
var storage = [...]format{
	1: {kind: 'i', size: 1}, 2: {kind: 'u', size: 1}, 3: {kind: 'i', size: 2}, 4: {kind: 'u', size: 2},
	5: {kind: 'i', size: 4}, 6: {kind: 'u', size: 4}, 7: {kind: 'f', size: 4}, 9: {kind: 'f', size: 8},
	12: {kind: 'i', size: 8}, 13: {kind: 'u', size: 8},
	16: {kind: 'u', size: 1}, 17: {kind: 'u', size: 2}, 18: {kind: 'u', size: 4},
}

var errMalformed = errors.New("a variable's header is malformed")

// IsMAT reports whether a file that begins with head is a MAT-file of level 5 or later.
func IsMAT(head []byte) bool {
	return bytes.HasPrefix(head, []byte("MATLAB 5.0 MAT")) || bytes.HasPrefix(head, []byte("MATLAB 7.3 MAT")) || matOrder(head) != nil
}

// matOrder returns the byte order that a level 5 header states after its version, or nil.
func matOrder(data []byte) binary.ByteOrder {
	if len(data) < matHeaderSize {
		return nil
	}
	switch string(data[matHeaderSize-4 : matHeaderSize]) {
	case "\x00\x01IM":
		return binary.LittleEndian
	case "\x01\x00MI":
		return binary.BigEndian
	}
	return nil
}

// ReadMAT lists the variables of a MAT-file, which may unpack to limit bytes.
func ReadMAT(data []byte, limit int64) (variables []*Variable, err error) {
	order, left := matOrder(data), allowance(limit)
	switch {
	case bytes.HasPrefix(data, []byte("MATLAB 7.3")):
		return nil, errors.New("the file is a MAT-file of version 7.3, which is HDF5: save it with -v7, as in save('plant.mat', '-v7')")
	case len(data) < matHeaderSize:
		return nil, errCutShort
	case order == nil:
		return nil, damaged(errors.New("its header has no known version"))
	}
	for count, rest := 0, data[matHeaderSize:]; len(rest) > 0; count++ {
		if count == maxVariables {
			return nil, errTooMany
		}
		if len(rest) < tagSize || int64(order.Uint32(rest[4:])) > int64(len(rest)-tagSize) {
			return nil, errCutShort
		}
		end := tagSize + int(order.Uint32(rest[4:]))
		v, err := readVariable(rest[:end], order, &left)
		if err != nil {
			return nil, err
		}
		if rest = rest[end:]; v.Name != "" { // MATLAB keeps the insides of objects in a nameless one
			variables = append(variables, v)
		}
	}
	return variables, nil
}

// readVariable reads the header of the variable that a top-level element holds.
func readVariable(element []byte, order binary.ByteOrder, left *allowance) (*Variable, error) {
	v := &Variable{columnMajor: true}
	stored, _, err := v.readHeader(element, order)
	if err != nil {
		return nil, damaged(err)
	}
	v.open = func() (io.Reader, error) {
		_, entries, err := new(Variable).readHeader(element, order)
		return entries, err
	}
	return v, left.spend(stored, v)
}

// readHeader fills v, and returns the element's unpacked size and a reader at its entries.
func (v *Variable) readHeader(element []byte, order binary.ByteOrder) (stored int64, entries io.Reader, err error) {
	r := elementReader{Reader: bytes.NewReader(element), order: order}
	if order.Uint32(element) == typeCompressed {
		if r.Reader, err = zlib.NewReader(bytes.NewReader(element[tagSize:])); err != nil {
			return 0, nil, err
		}
	}
	kind, stored := r.tag()
	if r.err != nil || kind == typeMatrix && stored == 0 {
		return 0, nil, r.err
	}
	flags := r.words()
	if kind != typeMatrix || len(flags) == 0 {
		return 0, nil, cmp.Or(r.err, errMalformed)
	}
	class := flags[0] & 0xff
	if class != classOpaque {
		v.Shape = r.words()
	}
	v.Name, v.IsText, v.Unreadable = string(r.field()), class == classChar, whyUnreadable(class, flags[0]&flagComplex != 0)
	if v.Unreadable != "" || r.err != nil {
		return stored, nil, r.err
	}
	return stored, r.Reader, v.readFormat(&r, stored)
}

// readFormat reads the tag of the entries, in a variable of the given unpacked size.
func (v *Variable) readFormat(r *elementReader, stored int64) error {
	kind, length := r.tag()
	if r.err != nil || int(kind) >= len(storage) || storage[kind].size == 0 || length > stored || len(v.Shape) < 2 {
		return cmp.Or(r.err, errMalformed)
	}
	v.format = storage[kind]
	v.format.order = r.order
	v.count = int(min(length/int64(v.format.size), math.MaxInt32))
	switch {
	case !v.IsText && v.count != product(v.Shape):
		return errors.New("a variable's shape does not fit its data")
	case v.IsText && v.Shape[0] > 1:
		v.Unreadable = "text of several rows: save one row of characters"
	}
	return nil
}

func whyUnreadable(class int, isComplex bool) string {
	switch {
	case class == classSparse:
		return "sparse: save it as a full matrix, by full(X) in MATLAB or X.toarray() in SciPy"
	case class == classCell:
		return "a cell array: save a plain matrix, as cell2mat gives"
	case class == classStruct:
		return "a struct: save its fields as variables, by save('-v7', 'plant.mat', '-struct', 'NAME') with its name"
	case class != classChar && (class < classDouble || class > classUint64):
		return "an object: save plain matrices, as ssdata gives for a model, and text in single quotes"
	case isComplex:
		return "complex: save a real matrix, by real(X) if its imaginary parts are only rounding"
	}
	return ""
}

// An elementReader reads the elements at the head of a variable. After an error it reads nothing.
type elementReader struct {
	io.Reader
	order   binary.ByteOrder
	padding int64 // after the data of the last tag
	err     error
}

func (r *elementReader) next(n int64) []byte {
	b := make([]byte, n)
	if r.err == nil {
		_, r.err = io.ReadFull(r, b)
	}
	return b
}

// tag reads an element's type and length. Up to four bytes of data may share the tag's eight.
func (r *elementReader) tag() (kind uint16, length int64) {
	first := r.order.Uint32(r.next(4))
	if length = int64(first >> 16); length > 0 {
		r.padding = -length & 3
	} else {
		length = int64(r.order.Uint32(r.next(4)))
		r.padding = -length & 7
	}
	return uint16(first), length
}

// field returns the data of a short element.
func (r *elementReader) field() []byte {
	const longest = 4096
	_, length := r.tag()
	if length > longest {
		r.err = cmp.Or(r.err, errMalformed)
		return nil
	}
	return r.next(length + r.padding)[:length]
}

// words returns the 32-bit numbers in a short element, none of which may be negative.
func (r *elementReader) words() (words []int) {
	for data := r.field(); len(data) >= 4; data = data[4:] {
		word := int32(r.order.Uint32(data))
		if word < 0 {
			r.err = cmp.Or(r.err, errMalformed)
		}
		words = append(words, int(word))
	}
	return words
}
