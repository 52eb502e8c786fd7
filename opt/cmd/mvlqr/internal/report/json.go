package report

import (
	"bytes"
	"encoding/json"
)

// JSON encodes a result at full precision, indented, with each list of numbers on one line.
func JSON(result any) ([]byte, error) {
	indented, err := json.MarshalIndent(result, "", "  ")
	if err != nil {
		return nil, err
	}
	out := make([]byte, 0, len(indented))
	inList := false
	for line := range bytes.Lines(indented) {
		item := bytes.TrimLeft(line, " ")
		isNumber := item[0] == '-' || '0' <= item[0] && item[0] <= '9'
		if isNumber || inList {
			out, line = out[:len(out)-1], item // undo the line break
			if isNumber && inList {
				out = append(out, ' ')
			}
		}
		out, inList = append(out, line...), isNumber
	}
	return append(out, '\n'), nil
}
