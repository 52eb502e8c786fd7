package problemfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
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

// A source is an input under a size limit.
type source struct {
	reader      io.Reader
	limit       sizeLimit
	seeker      io.Seeker // nil for a stream, which can be read only once
	start, size int64     // known if there is a seeker
	consumed    int64
}

// newSource refuses r at once if it can tell that r is too large.
func newSource(r io.Reader, limit sizeLimit) (*source, error) {
	s := &source{reader: r, limit: limit}
	seeker, ok := r.(io.Seeker)
	if !ok {
		return s, nil
	}
	// An empty read lets a directory say what it is: some claim a huge size.
	if _, err := r.Read(nil); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	start, err := seeker.Seek(0, io.SeekCurrent)
	if err != nil {
		return s, nil // a pipe
	}
	end, err := seeker.Seek(0, io.SeekEnd)
	if err != nil || end == start {
		return s, nil // a device
	}
	if end-start > limit.bytes {
		return nil, limit.exceeded()
	}
	s.seeker, s.start, s.size = seeker, start, max(end-start, 0)
	return s, s.rewind()
}

// rewind returns a source that has a seeker to its start.
func (s *source) rewind() error {
	s.consumed = 0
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

// binaryFormats are the files most often mistaken for text, by their first bytes.
var binaryFormats = []struct{ magic, name string }{
	{"PK\x03\x04", "a spreadsheet or a zip archive"},
	{"\xd0\xcf\x11\xe0", "an Excel workbook"},
	{"\x1f\x8b", "compressed with gzip"},
	{"\x93NUMPY", "a NumPy array"},
	{"MATLAB 5.0 MAT", "a MAT-file"},
	{"MATLAB 7.3 MAT", "a MAT-file"},
}

// text returns the source's text, without a byte-order mark. UTF-16 and UTF-32
// become UTF-8. All else passes as it is, because numbers and punctuation are
// the same in UTF-8 and in every code page.
func (s *source) text() (io.Reader, error) {
	r := bufio.NewReaderSize(s, 64<<10)
	head, err := r.Peek(256)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	for _, format := range binaryFormats {
		if bytes.HasPrefix(head, []byte(format.magic)) {
			return nil, fmt.Errorf("the file is %s: save it as plain text", format.name)
		}
	}
	enc, mark := detectEncoding(head)
	if _, err := r.Discard(mark); err != nil {
		return nil, err
	}
	if enc.width == 1 {
		return r, nil
	}
	return &wideReader{source: r, encoding: enc}, nil
}

// readText returns the whole text of a problem file or a saved gain.
func readText(r io.Reader) ([]byte, error) {
	s, err := newSource(r, fileLimit)
	if err != nil {
		return nil, err
	}
	text, err := s.text()
	if err != nil {
		return nil, err
	}
	all := bytes.NewBuffer(make([]byte, 0, s.size+bytes.MinRead))
	_, err = all.ReadFrom(text)
	return all.Bytes(), err
}
