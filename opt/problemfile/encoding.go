package problemfile

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// An encoding is the width and byte order of a text's code units.
type encoding struct {
	width     int
	bigEndian bool
}

// byteOrderMarks lists the longer first, as UTF-32's begins with UTF-16's.
var byteOrderMarks = []struct {
	mark string
	encoding
}{
	{"\xff\xfe\x00\x00", encoding{4, false}},
	{"\x00\x00\xfe\xff", encoding{4, true}},
	{"\xef\xbb\xbf", encoding{1, false}},
	{"\xff\xfe", encoding{2, false}},
	{"\xfe\xff", encoding{2, true}},
}

// detectEncoding returns the encoding of the text that begins with head, and
// the length of its byte-order mark. With no mark, it is the one in which most
// of head is ASCII.
func detectEncoding(head []byte) (enc encoding, mark int) {
	for _, known := range byteOrderMarks {
		if bytes.HasPrefix(head, []byte(known.mark)) {
			return known.encoding, len(known.mark)
		}
	}
	for _, known := range byteOrderMarks {
		ascii := 0
		for i := 0; i+known.width <= len(head); i += known.width {
			if u := known.unit(head[i:]); 0 < u && u < utf8.RuneSelf {
				ascii++
			}
		}
		if known.width > 1 && 2*ascii > len(head)/known.width {
			return known.encoding, 0
		}
	}
	return encoding{width: 1}, 0
}

// unit returns the code unit that b begins with.
func (e encoding) unit(b []byte) (u rune) {
	for i, c := range b[:e.width] {
		if e.bigEndian {
			u = u<<8 | rune(c)
		} else {
			u |= rune(c) << (8 * i)
		}
	}
	return u
}

// A wideReader turns UTF-16 or UTF-32 into UTF-8.
type wideReader struct {
	source *bufio.Reader
	encoding
	decoded bytes.Buffer
}

func (w *wideReader) Read(p []byte) (int, error) {
	if w.decoded.Len() == 0 {
		if err := w.decodeBlock(); err != nil {
			return 0, err
		}
	}
	return w.decoded.Read(p)
}

// decodeBlock decodes at least one character, or returns an error.
func (w *wideReader) decodeBlock() error {
	block, err := w.source.Peek(w.source.Size())
	last := errors.Is(err, io.EOF)
	switch {
	case err != nil && !last, len(block) == 0:
		return err
	case len(block) < w.width:
		return errors.New("the file ends in the middle of a character: it is cut short")
	}
	used := 0
	for ; used+w.width <= len(block); used += w.width {
		r := w.unit(block[used:])
		if w.width == 2 && utf16.IsSurrogate(r) {
			if used+4 > len(block) && !last {
				break // its partner is in the next block
			}
			if used+4 <= len(block) {
				if pair := utf16.DecodeRune(r, w.unit(block[used+2:])); pair != utf8.RuneError {
					r, used = pair, used+2
				}
			}
		}
		w.decoded.WriteRune(r)
	}
	_, err = w.source.Discard(used)
	return err
}

// windows1252 has the characters 0x80 to 0x9F. The others equal their code points.
var windows1252 = []rune("€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ")

// decodeText returns b as UTF-8. What is not that already is taken for Windows-1252.
func decodeText(b []byte) string {
	if utf8.Valid(b) {
		return string(b)
	}
	var text strings.Builder
	text.Grow(len(b))
	for _, c := range b {
		if 0x80 <= c && c < 0xa0 {
			text.WriteRune(windows1252[c-0x80])
		} else {
			text.WriteRune(rune(c))
		}
	}
	return text.String()
}

// exoticSpaces come with text that was pasted or joined: the no-break space in
// UTF-8 and in Windows-1252, the thin spaces, the zero-width space, a
// byte-order mark, and the end-of-file mark of DOS.
var exoticSpaces = []string{"\u00a0", "\xa0", "\u2009", "\u202f", "\u200b", "\ufeff", "\x1a"}

// blankLength returns the length of the blank that b begins with, or 0. A line
// end is not a blank.
func blankLength(b []byte) int {
	switch {
	case len(b) == 0 || ' ' < b[0] && b[0] < utf8.RuneSelf:
		return 0
	case b[0] == ' ' || b[0] == '\t':
		return 1
	}
	for _, space := range exoticSpaces {
		if len(b) >= len(space) && string(b[:len(space)]) == space {
			return len(space)
		}
	}
	return 0
}

// trimBlanks returns b without the blanks at its ends.
func trimBlanks(b []byte) []byte {
	for n := blankLength(b); n > 0; n = blankLength(b) {
		b = b[n:]
	}
	for len(b) > 0 {
		n := min(3, len(b)) // the longest blank
		if c := b[len(b)-1]; ' ' < c && c < utf8.RuneSelf {
			break
		}
		for n > 0 && blankLength(b[len(b)-n:]) != n {
			n--
		}
		if n == 0 {
			break
		}
		b = b[:len(b)-n]
	}
	return b
}
