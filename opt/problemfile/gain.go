package problemfile

import (
	"errors"
	"io"
	"strings"

	"example.com/mvlqr/mat"
)

const savedGain = `a gain as "mvlqr solve --json" writes it`

// ReadGain reads the inputs×states gain in the key K of a JSON object, such as
// `mvlqr solve --json` writes, or in the variable K of a MAT-file or a .npz file. It
// passes over all other keys. For output feedback, states is the number of sensors.
func ReadGain(r io.Reader, inputs, states int) (*mat.Dense, error) {
	data, binary, err := readAll(r)
	if err != nil {
		return nil, err
	}
	find := gainInText
	if binary {
		find = gainInVariables
	}
	gain, err := find(data)
	if err != nil {
		return nil, err
	}
	return gain.matrix(inputs, states, "the problem's inputs × states, or × sensors for output feedback")
}

func gainInVariables(data []byte) (*array, error) {
	w, err := readWorkspace(data)
	if err != nil {
		return nil, err
	}
	if w.keys["K"] == nil {
		return nil, w.missing("K")
	}
	return w.array("K")
}

func gainInText(text []byte) (gain *array, err error) {
	s := &scanner{text: text}
	if c := s.peek(); c != '{' && c != '[' && c != endOfText {
		return nil, s.expected(savedGain)
	}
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
	return gain, nil
}
