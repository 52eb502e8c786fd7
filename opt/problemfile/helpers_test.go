package problemfile_test

import (
	"encoding/binary"
	"io"
	"strings"
	"testing"
	"unicode/utf16"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/opt/problemfile"
)

// steering is a clean problem file, on which the tests make their variations.
const steering = `{
"A": [[1, 0.2], [0, 1]],
"B": [[0.06], [0.2]],
"Q": [[10, 0], [0, 10]],
"R": [[1]],
"Sigma": [[0.05, 0], [0, 0.03]],
"K": [[-1, -2]],
"x0": [1, 2],
"gamma": 0.8
}`

// edit returns the steering file with one piece of text replaced.
func edit(old, with string) string {
	if !strings.Contains(steering, old) {
		panic("the steering file has no " + old)
	}
	return strings.Replace(steering, old, with, 1)
}

// adding returns the steering file with more members, in its last line but one.
func adding(members string) string { return edit("0.8\n", "0.8, "+members+"\n") }

func mustRead(t *testing.T, text string) *problemfile.File {
	t.Helper()
	f, err := problemfile.Read(strings.NewReader(text))
	if err != nil {
		t.Fatalf("%v, in\n%s", err, text)
	}
	return f
}

var (
	mustProblem   = must((*problemfile.File).Problem)
	mustRegulator = must((*problemfile.File).Regulator)
)

func must(convert func(*problemfile.File) (*dlqr.Problem, error)) func(*testing.T, *problemfile.File) *dlqr.Problem {
	return func(t *testing.T, f *problemfile.File) *dlqr.Problem {
		t.Helper()
		p, err := convert(f)
		if err != nil {
			t.Fatal(err)
		}
		return p
	}
}

func wantError(t *testing.T, input string, err error, phrase string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), phrase) {
		t.Errorf("error %v, want one with %q, for\n%.300s", err, phrase, input)
	}
}

func inUTF16(text string, order binary.AppendByteOrder) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}

// stream hides a reader's Seek, as a pipe has none.
func stream(text string) io.Reader { return struct{ io.Reader }{strings.NewReader(text)} }
