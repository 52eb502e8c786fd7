package arrayfile

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A .npy file is a mark, a version, the length of a header, the header and the
// entries. The header is a Python dictionary, such as
//
//	{'descr': '<f8', 'fortran_order': False, 'shape': (3, 4), }
//
// A .npz file is a zip archive of .npy files, each named after its variable.

const npyMark = "\x93NUMPY"

var errDictionary = errors.New("an array's header is malformed")

// IsNPY reports whether a file that begins with head is a .npy file.
func IsNPY(head []byte) bool { return bytes.HasPrefix(head, []byte(npyMark)) }

// IsZip reports whether a file that begins with head is a zip archive, as a .npz file is.
func IsZip(head []byte) bool {
	return bytes.HasPrefix(head, []byte("PK\x03\x04")) || bytes.HasPrefix(head, []byte("PK\x05\x06"))
}

// ReadNPY reads the header of a .npy file of at most size bytes, whose numbers may take
// limit bytes. The variable has no name, and its entries can be read once.
func ReadNPY(r io.Reader, size, limit int64) (*Variable, error) {
	v := &Variable{open: func() (io.Reader, error) { return r, nil }}
	if err := v.readNPYHeader(r); err != nil {
		return nil, damaged(err)
	}
	if err := Fit(limit, v); err != nil {
		return nil, err
	}
	if v.stored > size {
		return nil, errCutShort
	}
	return v, nil
}

// ReadNPZ lists the variables of a .npz file.
func ReadNPZ(file *io.SectionReader) (variables []*Variable, err error) {
	archive, err := zip.NewReader(file, file.Size())
	if archive == nil {
		return nil, fmt.Errorf("the file begins as a .npz archive or a spreadsheet does, but is cut short or damaged (%w)", err)
	}
	for _, member := range archive.File {
		name, isArray := strings.CutSuffix(member.Name, ".npy")
		if !isArray {
			return nil, errors.New("the file is a spreadsheet or a zip archive, but no .npz file: save it as plain text, or by numpy.savez")
		}
		v, err := readMember(member)
		if err != nil {
			return nil, err
		}
		v.Name = name
		variables = append(variables, v)
	}
	return variables, nil
}

// readMember reads the header of an archive's member. Package zip stops a member at the size that it states.
func readMember(member *zip.File) (*Variable, error) {
	r, err := member.Open()
	if err != nil {
		return nil, damaged(err)
	}
	v, stated := new(Variable), int64(min(member.UncompressedSize64, math.MaxInt64))
	if err := cmp.Or(v.readNPYHeader(r), r.Close()); err != nil {
		return nil, damaged(err)
	}
	v.cutShort, v.stored = v.stored > stated, max(v.stored, stated)
	v.open = func() (io.Reader, error) {
		r, err := member.Open() // closing would only let its buffers serve again
		if err != nil {
			return nil, err
		}
		return r, new(Variable).readNPYHeader(r)
	}
	return v, nil
}

// readNPYHeader fills v, and leaves r at the entries.
func (v *Variable) readNPYHeader(r io.Reader) error {
	const longest = 1 << 16
	start := make([]byte, len(npyMark)+2)
	if _, err := io.ReadFull(r, start); err != nil {
		return err
	}
	version, length := start[len(npyMark)], make([]byte, 4)
	if !IsNPY(start) || version < 1 || version > 3 {
		return errors.New("an array is not in NumPy's format, versions 1 to 3")
	}
	if _, err := io.ReadFull(r, length[:2*min(version, 2)]); err != nil {
		return err
	}
	if binary.LittleEndian.Uint32(length) > longest {
		return errDictionary
	}
	header := make([]byte, binary.LittleEndian.Uint32(length))
	if _, err := io.ReadFull(r, header); err != nil {
		return err
	}
	return v.parseDictionary(strings.NewReplacer(" ", "", `"`, "'").Replace(string(header)))
}

// parseDictionary reads a header that has no spaces in it.
func (v *Variable) parseDictionary(header string) error {
	if strings.Contains(header, "'descr':[") {
		v.Unreadable = "a structured array: save a plain one, as numpy.lib.recfunctions.structured_to_unstructured gives"
		return nil
	}
	descr, hasType := between(header, "'descr':'", "'")
	shape, hasShape := between(header, "'shape':(", ")")
	v.columnMajor = strings.Contains(header, "'fortran_order':True")
	if !hasType || !hasShape || len(descr) < 2 || !v.columnMajor && !strings.Contains(header, "'fortran_order':False") {
		return errDictionary
	}
	for _, text := range strings.FieldsFunc(shape, func(r rune) bool { return r == ',' }) {
		length, err := strconv.ParseUint(strings.TrimSuffix(text, "L"), 10, 63) // Python 2 wrote 3L
		if err != nil {
			return errDictionary
		}
		v.Shape = append(v.Shape, int(min(length, math.MaxInt32)))
	}
	v.setType(descr)
	v.stored = int64(v.count) * int64(v.format.size)
	return nil
}

func between(text, before, after string) (inside string, found bool) {
	_, rest, _ := strings.Cut(text, before)
	inside, _, found = strings.Cut(rest, after)
	return inside, found
}

// setType reads a type such as "<f8": a byte order, a kind, and a size in bytes or in characters.
func (v *Variable) setType(descr string) {
	var order binary.ByteOrder = binary.LittleEndian
	if descr[0] == '>' {
		order = binary.BigEndian
	}
	size, err := strconv.ParseUint(descr[2:], 10, 31)
	switch kind, count := descr[1], product(v.Shape); {
	case slices.Contains([]string{"f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"}, descr[1:]):
		v.format, v.count = format{kind, int(size), order}, count
	case descr[1:] == "b1":
		v.format, v.count = format{'u', 1, order}, count
	case kind == 'U' && err == nil:
		v.format, v.count, v.texts, v.IsText = format{'u', 4, order}, product([]int{count, int(size)}), count, true
	case kind == 'S' && err == nil:
		v.format, v.count, v.texts, v.IsText = format{'u', 1, order}, product([]int{count, int(size)}), count, true
	case kind == 'c':
		v.Unreadable = "complex: save a real array, by X.real if its imaginary parts are only rounding"
	case kind == 'O':
		v.Unreadable = "a Python object: save a plain array, by numpy.asarray(X, dtype=float), or X.toarray() if it is sparse"
	default:
		v.Unreadable = fmt.Sprintf("of the type %q: save it by X.astype(float)", descr[:min(len(descr), 16)])
	}
}
