package problemfile_test

import (
	"io"
	"strings"
	"testing"

	"example.com/mvlqr/opt/problemfile"
)

// spaces is an endless file that counts the bytes read from it.
type spaces struct{ read int }

func (s *spaces) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = ' '
	}
	s.read += len(p)
	return len(p), nil
}

func (s *spaces) ReadAt(p []byte, _ int64) (int, error) { return s.Read(p) }

func TestLargeFileIsRefusedUnread(t *testing.T) {
	var file spaces
	_, err := problemfile.Read(io.NewSectionReader(&file, 0, problemfile.MaxFileSize+1))
	wantError(t, "a large problem file", err, "limit of 64 MiB")
	_, err = problemfile.ReadSamples(io.NewSectionReader(&file, 0, problemfile.MaxLogSize+1), 2)
	wantError(t, "a large log", err, "limit of 1 GiB")
	if file.read > 256 { // which tell a workspace, whose size does not matter
		t.Errorf("%d bytes were read", file.read)
	}
}

func TestEndlessStreamIsRefused(t *testing.T) {
	_, err := problemfile.ReadSamples(new(spaces), 2)
	wantError(t, "an endless line", err, "limit of 1 MiB")
	if testing.Short() {
		return
	}
	_, err = problemfile.Read(new(spaces))
	wantError(t, "an endless problem file", err, "limit of 64 MiB")
}

func TestNestingLimit(t *testing.T) {
	nested := func(levels int) string { return strings.Repeat("[", levels) + strings.Repeat("]", levels) }
	mustRead(t, adding(`"note": `+nested(problemfile.MaxNesting-1)))
	for _, text := range []string{
		adding(`"note": ` + nested(problemfile.MaxNesting)),
		`{"A": ` + nested(problemfile.MaxNesting) + "}",
		nested(100_000),
	} {
		_, err := problemfile.Read(strings.NewReader(text))
		wantError(t, text, err, "limit of 32 levels")
	}
}

func TestDimensionLimit(t *testing.T) {
	inputs := func(m int) string { return `{"A": 1, "B": [` + strings.Repeat("1, ", m) + "]}" }
	if f := mustRead(t, inputs(problemfile.MaxDimension)); f.B.Cols != problemfile.MaxDimension {
		t.Errorf("%d inputs", f.B.Cols)
	}
	for _, text := range []string{inputs(problemfile.MaxDimension + 1), `{"A": [` + strings.Repeat("[1], ", 1001) + "]}"} {
		_, err := problemfile.Read(strings.NewReader(text))
		wantError(t, text, err, "limit is 1,000 states or inputs")
	}
	if f := mustRead(t, `{"A": 1, "samples": [`+strings.Repeat("1, ", 5000)+"]}"); f.Samples.Rows != 5000 {
		t.Errorf("%d samples", f.Samples.Rows)
	}
}
