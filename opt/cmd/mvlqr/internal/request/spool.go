package request

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"example.com/mvlqr/opt/problemfile"
)

// mostInMemory is the longest piped log that is not spooled.
const mostInMemory = 8 << 20

// readLog is problemfile.ReadLog, but sends a long stream through a temporary file. Its size is then known
// before any of it is parsed, so that one past the limit is refused before it has filled the memory.
func readLog(r io.Reader, states int, columns []string) (problemfile.Log, error) {
	if file, ok := r.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return problemfile.ReadLog(file, states, columns)
		}
	}
	var head bytes.Buffer
	if _, err := io.CopyN(&head, r, mostInMemory); errors.Is(err, io.EOF) {
		return problemfile.ReadLog(bytes.NewReader(head.Bytes()), states, columns)
	} else if err != nil {
		return problemfile.Log{}, err
	}
	spool, err := os.CreateTemp("", "mvlqr-log-")
	if err == nil {
		_ = os.Remove(spool.Name()) // where an open file can be removed, not even a kill leaves it behind
		defer func() { _, _ = spool.Close(), os.Remove(spool.Name()) }()
		var size int64
		if size, err = io.Copy(spool, io.LimitReader(io.MultiReader(&head, r), problemfile.MaxLogSize+1)); err == nil {
			return problemfile.ReadLog(io.NewSectionReader(spool, 0, size), states, columns)
		}
	}
	return problemfile.Log{}, fmt.Errorf("a long piped log needs a temporary file: %w", err)
}
