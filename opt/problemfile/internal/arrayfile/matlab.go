package arrayfile

import (
	"bufio"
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
	return bytes.HasPrefix(head, []byte("MATLAB 5.0 MAT")) || matOrder(head) != nil || isHDF5(head)
}

// isHDF5 reports whether a header is that of -v7.3, which its first releases called 7.0.
func isHDF5(head []byte) bool {
	version := string(head[min(len(head), matHeaderSize-4):min(len(head), matHeaderSize)])
	return bytes.HasPrefix(head, []byte("MATLAB 7.3 MAT")) || version == "\x00\x02IM" || version == "\x02\x00MI"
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

// ReadMAT lists the variables of a MAT-file.
func ReadMAT(file *io.SectionReader) (variables []*Variable, err error) {
	head := make([]byte, matHeaderSize)
	length, _ := file.ReadAt(head, 0)
	m := &matFile{order: matOrder(head[:length]), buffer: bufio.NewReaderSize(nil, 512)}
	switch {
	case isHDF5(head[:length]):
		return nil, errors.New("the file is a MAT-file of version 7.3, which is HDF5: save it with -v7, as in save('plant.mat', '-v7')")
	case length < matHeaderSize:
		return nil, errCutShort
	case m.order == nil:
		return nil, damaged(errors.New("its header has no known version"))
	}
	for at, tag := int64(matHeaderSize), head[:tagSize]; at < file.Size(); {
		if _, err := file.ReadAt(tag, at); err != nil {
			return nil, damaged(err)
		}
		size := tagSize + int64(m.order.Uint32(tag[4:]))
		if size > file.Size()-at {
			return nil, errCutShort
		}
		v, err := m.variable(io.NewSectionReader(file, at, size), m.order.Uint32(tag) == typeCompressed)
		if err != nil {
			return nil, damaged(err)
		}
		if at += size; v.Name != "" { // MATLAB keeps the insides of objects in a nameless one
			variables = append(variables, v)
		}
	}
	return variables, nil
}

// A matFile reads one variable at a time, and all through the same buffers.
type matFile struct {
	order    binary.ByteOrder
	buffer   *bufio.Reader
	unpacker io.Reader
}

// variable reads the header of the variable that a top-level element holds.
func (m *matFile) variable(element *io.SectionReader, packed bool) (*Variable, error) {
	open := func(v *Variable) (io.Reader, error) {
		r, err := m.unpack(element, packed)
		if err != nil {
			return nil, err
		}
		return r, v.readHeader(&elementReader{Reader: r, order: m.order})
	}
	v := &Variable{columnMajor: true, open: func() (io.Reader, error) { return open(new(Variable)) }}
	_, err := open(v)
	return v, err
}

func (m *matFile) unpack(element *io.SectionReader, packed bool) (r io.Reader, err error) {
	if !packed {
		m.buffer.Reset(io.NewSectionReader(element, 0, element.Size()))
		return m.buffer, nil
	}
	m.buffer.Reset(io.NewSectionReader(element, tagSize, element.Size()-tagSize))
	if used, ok := m.unpacker.(zlib.Resetter); ok {
		return m.unpacker, used.Reset(m.buffer, nil)
	}
	m.unpacker, err = zlib.NewReader(m.buffer)
	return m.unpacker, err
}

// readHeader fills v, and leaves r at the entries, or at the elements of a sparse matrix or a cell array.
func (v *Variable) readHeader(r *elementReader) error {
	kind, stored := r.tag()
	if r.err != nil || kind == typeMatrix && stored == 0 {
		return r.err
	}
	flags := r.words()
	if kind != typeMatrix || len(flags) == 0 {
		return cmp.Or(r.err, errMalformed)
	}
	v.class, v.stored, v.format.order = uint32(flags[0]&0xff), stored, r.order
	if v.class != classOpaque {
		v.Shape = r.words()
	}
	v.Name, v.Unreadable = string(r.field()), whyUnreadable(v.class, flags[0]&flagComplex != 0)
	switch v.IsText = v.class == classChar; {
	case v.Unreadable != "" || r.err != nil:
		return r.err
	case len(v.Shape) < 2:
		return errMalformed
	case v.class == classSparse:
		v.count = product(v.Shape)
		return nil
	}
	v.format, v.count = r.entries(stored)
	if v.texts = v.Shape[0]; r.err == nil && !v.IsText && v.count != product(v.Shape) {
		return errors.New("a variable's shape does not fit its data")
	}
	return r.err
}

func whyUnreadable(class uint32, isComplex bool) string {
	switch {
	case class == classCell:
		return "a cell array: save a plain matrix, as cell2mat gives"
	case class == classStruct:
		return "a struct: save its fields as variables, by save('-v7', 'plant.mat', '-struct', 'NAME') with its name"
	case class < classChar || class > classUint64:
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

// entries reads the tag of an element of numbers or characters, in a variable of so many bytes.
func (r *elementReader) entries(stored int64) (f format, count int) {
	kind, length := r.tag()
	if r.err != nil || int(kind) >= len(storage) || storage[kind].size == 0 || length > stored {
		r.err = cmp.Or(r.err, errMalformed)
		return format{'u', 1, r.order}, 0
	}
	f = storage[kind]
	f.order = r.order
	return f, int(min(length/int64(f.size), math.MaxInt32))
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
