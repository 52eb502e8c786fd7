package problemfile

import (
	"errors"
	"io"
	"strings"

	"example.com/mvlqr/mat"
)

const savedGain = `a gain as "mvlqr solve --json" writes it`

// ReadGain reads the inputs×states gain in the key K of a JSON object, such as
// `mvlqr solve --json` writes. It passes over all other keys. For output
// feedback, states is the number of sensors: see [dlqr.Problem.GainSize].
func ReadGain(r io.Reader, inputs, states int) (*mat.Dense, error) {
	text, err := readText(r)
	if err != nil {
		return nil, err
	}
	s := &scanner{text: text}
	if c := s.peek(); c != '{' && c != '[' && c != endOfText {
		return nil, s.expected(savedGain)
	}
	var gain *array
	err = s.object(func(key string) (err error) {
		switch {
		case !strings.EqualFold(key, "K"):
			return s.skipValue(1)
		case gain != nil:
			return s.errorf(`the key "K" is repeated: keep one`)
		}
		gain, err = readShape(s, "K")
		return err
	})
	if err != nil {
		return nil, err
	}
	if gain == nil {
		return nil, errors.New(`the key "K" is missing: expected ` + savedGain)
	}
	return gain.matrix(inputs, states, "the problem's inputs × states, or × sensors for output feedback")
}
