package arrayfile

import (
	"cmp"
	"errors"
	"io"
)

// Two classes of a MAT-file hold further elements in place of their entries. A sparse matrix has
// the row of each nonzero entry, the place among those at which each column starts, and their
// values. A cell array has a nameless variable for each cell.

var errSparse = errors.New("a sparse matrix's indices do not fit its shape")

// eachNonzero is Each for a sparse matrix.
func (v *Variable) eachNonzero(visit func(row, col int, value float64)) error {
	inside, err := v.open()
	r := &elementReader{Reader: inside, order: v.format.order, err: err}
	rows, starts := r.indices(v.stored), r.indices(v.stored)
	values, count := r.entries(v.stored)
	if r.err != nil {
		return damaged(r.err)
	}
	height, width := v.Size()
	if len(starts) != width+1 || starts[0] != 0 || int(starts[width]) > len(rows) {
		return damaged(errSparse)
	}
	if count < int(starts[width]) { // MATLAB calls the bytes of a logical matrix doubles
		values = format{'u', 1, values.order}
	}
	col := 0
	failure := values.each(r, int(starts[width]), func(k int, entry []byte) {
		for int(starts[col+1]) <= k {
			col++
		}
		if rows[k] < 0 || int(rows[k]) >= height {
			err = errSparse
			return
		}
		visit(int(rows[k]), col, values.number(entry))
	})
	if err := cmp.Or(failure, err, r.finish(v.stored)); err != nil {
		return damaged(err)
	}
	return nil
}

// indices reads an element of whole numbers.
func (r *elementReader) indices(stored int64) (indices []int32) {
	f, count := r.entries(stored)
	r.err = cmp.Or(r.err, f.each(r, count, func(_ int, entry []byte) { indices = append(indices, int32(f.bits(entry))) }))
	r.next(r.padding)
	return indices
}

// finish reads on to the end of a variable of so many bytes, where a packed stream has its checksum.
func (r *elementReader) finish(stored int64) error {
	_, err := io.Copy(io.Discard, io.LimitReader(r, stored))
	return err
}

// cellTexts is Texts for a cell array.
func (v *Variable) cellTexts() (texts []string, err error) {
	inside, err := v.open()
	r := &elementReader{Reader: inside, order: v.format.order, err: err}
	left := v.stored
	for range product(v.Shape) {
		var cell Variable
		if err := cell.readHeader(r); err != nil {
			return nil, damaged(err)
		}
		if !cell.IsText || cell.texts > 1 {
			return nil, errors.New(v.Name + " is a cell array of something else than texts in single quotes")
		}
		if left -= cell.stored; left < 0 {
			return nil, damaged(errMalformed)
		}
		var units []uint32
		r.err = cell.format.each(r, cell.count, func(_ int, entry []byte) { units = append(units, uint32(cell.format.bits(entry))) })
		r.next(r.padding)
		texts = append(texts, cell.format.decode(units))
	}
	if err := cmp.Or(r.err, r.finish(v.stored)); err != nil {
		return nil, damaged(err)
	}
	return texts, nil
}
