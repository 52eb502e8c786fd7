package problemfile

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"example.com/mvlqr/opt/problemfile/internal/arrayfile"
)

// A sizeLimit bounds the bytes of one kind of input.
type sizeLimit struct {
	bytes int64
	text  string
}

var (
	fileLimit = sizeLimit{MaxFileSize, "64 MiB"}
	logLimit  = sizeLimit{MaxLogSize, "1 GiB"}
)

func (l sizeLimit) exceeded() error {
	return fmt.Errorf("the file is larger than the limit of %s", l.text)
}

// unpacked words an error of a binary file's reader.
func (l sizeLimit) unpacked(err error) error {
	if errors.Is(err, arrayfile.ErrTooLarge) {
		return fmt.Errorf("%w of %s, at 8 bytes a number", err, l.text)
	}
	return err
}

// A source is an input under a size limit.
type source struct {
	reader      io.Reader
	limit       sizeLimit
	seeker      io.Seeker // nil for a stream, which can be read only once
	start, size int64     // known if there is a seeker
	consumed    int64

	buffer *bufio.Reader // reads the source
	head   []byte        // the first bytes, which tell its format
}

const headLength = 256

// newSource refuses r at once if it can tell that r is too large.
func newSource(r io.Reader, limit sizeLimit) (*source, error) {
	const longestBuffer = 64 << 10
	s := &source{reader: r, limit: limit}
	if err := s.measure(); err != nil {
		return nil, err
	}
	length := headLength // a large read passes the buffer by, and a problem file is read in one
	if limit == logLimit {
		length = longestBuffer
	}
	s.buffer = bufio.NewReaderSize(s, length)
	head, err := s.buffer.Peek(headLength)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	s.head = bytes.Clone(head)
	return s, nil
}

// measure finds the size of a source that can seek.
func (s *source) measure() error {
	seeker, ok := s.reader.(io.Seeker)
	if !ok {
		return nil
	}
	// An empty read lets a directory say what it is: some claim a huge size.
	if _, err := s.reader.Read(nil); err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	start, err := seeker.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil // a pipe
	}
	end, err := seeker.Seek(0, io.SeekEnd)
	if err != nil || end == start {
		return nil // a device
	}
	if end-start > s.limit.bytes {
		return s.limit.exceeded()
	}
	s.seeker, s.start, s.size = seeker, start, max(end-start, 0)
	_, err = seeker.Seek(start, io.SeekStart)
	return err
}

// mostBytes returns the source's size, or its limit if that is unknown.
func (s *source) mostBytes() int64 { return cmp.Or(s.size, s.limit.bytes) }

// rewind returns a source that has a seeker to its start.
func (s *source) rewind() error {
	s.consumed = 0
	s.buffer.Reset(s)
	_, err := s.seeker.Seek(s.start, io.SeekStart)
	return err
}

func (s *source) Read(p []byte) (int, error) {
	n, err := s.reader.Read(p)
	if s.consumed += int64(n); s.consumed > s.limit.bytes {
		return 0, s.limit.exceeded()
	}
	return n, err
}

const saveAsV7 = "save it with -v7, as in save('-v7', 'plant.mat')"

// otherFormats are the files most often mistaken for ones that are read, by their first bytes.
var otherFormats = []struct{ magic, refusal string }{
	{"PK\x03\x04", "a spreadsheet or a zip archive, such as a .npz file: save it as plain text, or by numpy.save"},
	{"\xd0\xcf\x11\xe0", "an Excel workbook: save it as plain text"},
	{"\x1f\x8b", "compressed with gzip: unpack it"},
	{"\x93NUMPY", "one NumPy array, with no name: save named ones, as in numpy.savez(file, A=A, B=B)"},
	{"\x89HDF", "HDF5: " + saveAsV7 + ", or by numpy.savez"},
	{"Octave-1-", "in Octave's own binary format: " + saveAsV7},
}

// isLevel4 reports whether a file begins as a MAT-file of level 4 does: with a type, whose thousands are
// the byte order, a shape, a flag for complex numbers and the length of a name, in four bytes each, and then the name.
func isLevel4(head []byte) bool {
	for thousands, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		word := func(i int) uint32 { return order.Uint32(head[4*i:]) }
		if len(head) > 20 && word(0)-1000*uint32(thousands) <= 52 && word(3) <= 1 && word(4) > 1 && word(4) <= 64 && head[20] >= 'A' {
			return true
		}
	}
	return false
}

// text returns the source's text, without a byte-order mark. UTF-16 and UTF-32
// become UTF-8. All else passes as it is, because numbers and punctuation are
// the same in UTF-8 and in every code page.
func (s *source) text() (io.Reader, error) {
	for _, format := range otherFormats {
		if bytes.HasPrefix(s.head, []byte(format.magic)) {
			return nil, errors.New("the file is " + format.refusal)
		}
	}
	if isLevel4(s.head) {
		return nil, errors.New("the file is a MAT-file of level 4: " + saveAsV7)
	}
	enc, mark := detectEncoding(s.head)
	if _, err := s.buffer.Discard(mark); err != nil {
		return nil, err
	}
	if enc.width == 1 {
		return s.buffer, nil
	}
	return &wideReader{source: bufio.NewReaderSize(s.buffer, 64<<10), encoding: enc}, nil
}

// readAll returns the whole of a problem file or a saved gain: its text, or else its variables.
func readAll(r io.Reader) (text []byte, w *workspace, err error) {
	if file := workspaceInPlace(r); file != nil {
		w, err = readWorkspace(file)
		return nil, w, err
	}
	s, err := newSource(r, fileLimit)
	if err != nil {
		return nil, nil, err
	}
	if r = s.buffer; !isWorkspace(s.head) {
		if r, err = s.text(); err != nil {
			return nil, nil, err
		}
	}
	all := bytes.NewBuffer(make([]byte, 0, s.size+bytes.MinRead))
	_, err = all.ReadFrom(r)
	switch {
	case err != nil && isWorkspace(s.head) && s.consumed > s.limit.bytes:
		err = fmt.Errorf("%w for a pipe: give its name, and the variables that are skipped will not count", err)
	case err != nil:
	case isWorkspace(s.head):
		w, err = readWorkspace(io.NewSectionReader(bytes.NewReader(all.Bytes()), 0, int64(all.Len())))
		return nil, w, err
	case bytes.HasPrefix(s.head, []byte("# Created by Octave")) && bytes.Contains(all.Bytes(), []byte("\n# name: ")):
		err = errors.New("the file is in Octave's own text format: " + saveAsV7)
	}
	return all.Bytes(), nil, err
}

func isWorkspace(head []byte) bool { return arrayfile.IsMAT(head) || arrayfile.IsZip(head) }

// workspaceInPlace returns the rest of r, if that is a workspace of which any part can be read
// without the others, or else nil. Its size then does not matter.
func workspaceInPlace(r io.Reader) *io.SectionReader {
	file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return nil
	}
	start, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil
	}
	head := make([]byte, headLength)
	if length, _ := file.ReadAt(head, start); !isWorkspace(head[:length]) {
		return nil
	}
	end, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return nil
	}
	return io.NewSectionReader(file, start, end-start)
}
