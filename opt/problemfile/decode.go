package problemfile

import (
	"errors"
	"io"
	"slices"
	"strings"
)

// Read reads a problem file: JSON, a MAT-file or a .npz file, which it tells by their
// content. Only A must be there: [File.Problem] says what else is missing, and judges
// the values, after any [File.Override].
func Read(r io.Reader) (*File, error) { return ReadOnly(r, nil) }

// ReadOnly is [Read] for just the named variables of a MAT-file or a .npz file, each of which must be
// there and have the name of a key. With no names it is Read.
func ReadOnly(r io.Reader, variables []string) (*File, error) {
	text, w, err := readAll(r)
	switch {
	case err != nil:
		return nil, err
	case w != nil:
		return w.file(variables)
	case len(variables) > 0:
		return nil, errors.New("--only picks the variables of a .mat or .npz file, and this file is text: leave the flag out, and remove the keys that you do not want")
	}
	d, in := newDecoder(), &scanner{text: text}
	if err := in.object(func(key string) error { return d.member(in, key) }); err != nil {
		return nil, err
	}
	return d.convert()
}

// A decoder gathers the members of a problem file, and then converts them.
type decoder struct {
	seen            map[string]bool
	arrays          map[string]*array
	outputs, limits []namedArray
	plants          []plantEntry
	time            string

	file *File
	err  error // the first that a conversion met
}

func newDecoder() *decoder {
	return &decoder{seen: map[string]bool{}, arrays: map[string]*array{}, file: new(File)}
}

// A keyError is a fault that goes away if some keys are left out.
type keyError struct {
	error
	keys []string
}

func (e keyError) Unwrap() error { return e.error }

// blame lays an error, if there is one, to the keys.
func blame(err error, keys ...string) error {
	if err == nil {
		return nil
	}
	return keyError{err, keys}
}

func (d *decoder) member(in *scanner, written string) error {
	key, err := lookUpKey(written, d.seen)
	if err != nil {
		if written == "D" && in.acceptZeros() {
			return nil
		}
		return in.refuseValue(1, in.errorf("%v", err))
	}
	if d.seen[key] {
		return in.errorf("the key %q is repeated: keep one", key)
	}
	d.seen[key] = true
	switch {
	case slices.Contains(numericKeys, key):
		d.arrays[key], err = readShape(in, key)
		return err
	case slices.Contains(listKeys, key):
		return d.list(in, key)
	}
	text, err := in.freeText()
	if err != nil {
		return err
	}
	if err := d.setText(key, text); err != nil {
		return in.errorf("%v", err)
	}
	return nil
}

// list reads the value of one of the listKeys.
func (d *decoder) list(in *scanner, key string) (err error) {
	switch {
	case in.acceptNothing():
	case key == "outputs":
		d.outputs, err = readNamedArrays(in, key, `{"gap": [1, 0, -1]}`)
	case key == "limits":
		d.limits, err = readNamedArrays(in, key, `{"x1": 0.5, "u1": 12}`)
	case key == "plants":
		d.plants, err = readPlants(in)
	default:
		*d.file.names.list(key), err = readNames(in, key)
	}
	return err
}

// acceptZeros passes over an array of nothing but zeros, if one comes next.
func (s *scanner) acceptZeros() bool {
	start := s.pos
	if s.acceptNothing() {
		return true
	}
	if a, err := readShape(s, ""); err == nil {
		if numbers, err := a.numbers(); err == nil && unlessZero(numbers) == nil {
			return true
		}
	}
	s.pos = start
	return false
}

// freeText returns the string that comes next, or any other value as it is written.
func (s *scanner) freeText() (string, error) {
	if isQuote(s.peek()) {
		raw, err := s.quoted()
		return unescape(decodeText(raw)), err
	}
	start := s.pos
	if err := s.skipValue(1); err != nil || string(s.text[start:s.pos]) == "null" {
		return "", err
	}
	return decodeText(s.text[start:s.pos]), nil
}

func (d *decoder) setText(key, text string) (err error) {
	switch f := d.file; key {
	case "noise":
		f.Noise, err = lookUpName(key, text, noiseNames)
	case "time":
		d.time, err = lookUpName(key, text, timeNames)
	case "feedback":
		f.Feedback, err = lookUpName(key, text, feedbackNames)
	case "name":
		f.Name = text
	case "description":
		f.Description = text
	case "source":
		f.Source = text
	case "license":
		f.License = text
	case "note":
		f.Note = text
	case "time_unit":
		if strings.TrimSpace(text) != "" {
			f.TimeUnit, err = cleanName(text)
		}
	}
	return err
}
