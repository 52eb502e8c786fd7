package problemfile

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// A scanner reads JSON as people write it: with comments, trailing commas, and
// keys in single quotes or in none. It builds no tree, so that a large file
// costs little more memory than its text.
type scanner struct {
	text []byte
	pos  int
}

// endOfText is what peek returns when nothing is left.
const endOfText = -1

// peek returns the next byte that is neither white space nor in a comment.
func (s *scanner) peek() int {
	if s.pos < len(s.text) && startsToken[s.text[s.pos]] {
		return int(s.text[s.pos])
	}
	return s.skipBlanks()
}

// startsToken marks the bytes that make up nearly all of a large file, and begin no blank or comment.
var startsToken = func() (table [256]bool) {
	for _, c := range "0123456789-,[]" {
		table[c] = true
	}
	return table
}()

// skipBlanks is peek for any byte.
func (s *scanner) skipBlanks() int {
	for s.pos < len(s.text) {
		rest := s.text[s.pos:]
		switch c := rest[0]; {
		case startsToken[c]:
			return int(c)
		case c == '\n', c == '\r', c == ' ':
			s.pos++
		case c == '#' && !isSpreadsheetError(rest), bytes.HasPrefix(rest, []byte("//")), bytes.HasPrefix(rest, []byte("```")),
			c == '%' && (s.pos == 0 || !isDigit(s.text[s.pos-1])):
			s.pos += lineLength(rest)
		case bytes.HasPrefix(rest, []byte("/*")):
			_, after, _ := bytes.Cut(rest[2:], []byte("*/"))
			s.pos = len(s.text) - len(after)
		case blankLength(rest) > 0:
			s.pos += blankLength(rest)
		default:
			return int(c)
		}
	}
	return endOfText
}

// lineLength returns the length of text's first line, without its end.
func lineLength(text []byte) int {
	for i, c := range text {
		if c == '\n' || c == '\r' {
			return i
		}
	}
	return len(text)
}

// accept passes over c if it comes next.
func (s *scanner) accept(c byte) bool {
	found := s.peek() == int(c)
	if found {
		s.pos++
	}
	return found
}

// endsWord marks the bytes that end a number or a key without quotes.
var endsWord = [256]bool{
	' ': true, '\t': true, '\n': true, '\r': true, ',': true, ';': true, ':': true, '=': true,
	'[': true, ']': true, '{': true, '}': true, '"': true,
}

// word returns the number or other unquoted text at the position. It may be empty.
func (s *scanner) word() []byte {
	start := s.pos
	for ; s.pos < len(s.text) && !endsWord[s.text[s.pos]]; s.pos++ {
		if rest := s.text[s.pos:]; rest[0] == '/' && len(rest) > 1 && (rest[1] == '/' || rest[1] == '*') {
			break
		}
	}
	return s.text[start:s.pos]
}

func isQuote(c int) bool { return c == '"' || c == '\'' }

// quoted returns the string at the position, with its escapes still in it. Only
// a matrix may run over several lines.
func (s *scanner) quoted() ([]byte, error) {
	quote, body := s.text[s.pos], s.text[s.pos+1:]
	for i := 0; i < len(body); i++ {
		switch c := body[i]; {
		case c == quote:
			s.pos += i + 2
			return body[:i], nil
		case c == '\\':
			i++
		case (c == '\n' || c == '\r') && body[0] != '[':
			return nil, s.errorf("a closing quote is missing")
		}
	}
	return nil, s.errorf("a closing quote is missing: the file is cut short")
}

// scalar returns the text of the string or the word that comes next.
func (s *scanner) scalar() ([]byte, error) {
	if isQuote(s.peek()) {
		return s.quoted()
	}
	if word := s.word(); len(word) > 0 {
		return word, nil
	}
	return nil, s.expected("a value")
}

// unescape resolves JSON's escapes. Any other backslash stays, as in a Windows path.
func unescape(text string) string {
	const letters, meanings = `"'\/bfnrt`, "\"'\\/\b\f\n\r\t"
	var out strings.Builder
	for {
		before, after, found := strings.Cut(text, `\`)
		if !found && out.Len() == 0 {
			return text
		}
		out.WriteString(before)
		if !found {
			return out.String()
		}
		text = text[len(before):]
		if r, ok := codeUnit(text); ok {
			text = text[6:]
			if low, _ := codeUnit(text); utf16.DecodeRune(r, low) != utf8.RuneError {
				r, text = utf16.DecodeRune(r, low), text[6:]
			}
			out.WriteRune(r)
		} else if after != "" && strings.IndexByte(letters, after[0]) >= 0 {
			out.WriteByte(meanings[strings.IndexByte(letters, after[0])])
			text = after[1:]
		} else {
			out.WriteByte('\\')
			text = after
		}
	}
}

// codeUnit reads the escape \uXXXX that text begins with.
func codeUnit(text string) (rune, bool) {
	if len(text) < 6 || text[:2] != `\u` {
		return 0, false
	}
	unit, err := strconv.ParseUint(text[2:6], 16, 16)
	return rune(unit), err == nil
}

// skipValue passes over a value of any kind that lies inside depth levels.
func (s *scanner) skipValue(depth int) error {
	closers := make([]byte, 0, MaxNesting)
	for {
		switch c, inside := s.peek(), len(closers) > 0; {
		case c == '[' || c == '{':
			if depth+len(closers) == MaxNesting {
				return s.errorf("the nesting is deeper than the limit of %d levels", MaxNesting)
			}
			closers = append(closers, byte(c)+']'-'[')
			s.pos++
		case inside && c == int(closers[len(closers)-1]):
			closers = closers[:len(closers)-1]
			s.pos++
		case inside && (c == ',' || c == ':'):
			s.pos++
		default:
			if _, err := s.scalar(); err != nil {
				return err
			}
		}
		if len(closers) == 0 {
			return nil
		}
	}
}

// refuseValue returns why the value that comes next is unwanted, unless it is
// too deep or malformed, which is then the first thing to say.
func (s *scanner) refuseValue(depth int, why error) error {
	if c := s.peek(); c == '[' || c == '{' {
		if err := s.skipValue(depth); err != nil {
			return err
		}
	}
	return why
}

// object reads the text as one object. It calls member for each key, with the
// scanner before the value, which member must pass over.
func (s *scanner) object(member func(key string) error) error {
	if s.peek() == endOfText {
		return errors.New("the file is empty")
	}
	if !s.accept('{') {
		return s.refuseValue(0, s.expected(`a JSON object, which begins with "{"`))
	}
	if err := s.members(func(key string) error { return member(excerpt([]byte(key))) }); err != nil {
		return err
	}
	if s.peek() != endOfText {
		return s.expected(`nothing after the closing "}"`)
	}
	return nil
}

// members is object for any object, once its opening brace is passed. It does not shorten the keys.
func (s *scanner) members(member func(key string) error) error {
	for previous := ""; !s.accept('}'); {
		key, err := s.key(previous)
		if err != nil {
			return err
		}
		if err := member(key); err != nil {
			return err
		}
		if previous = excerpt([]byte(key)); !s.accept(',') && s.peek() != '}' {
			return s.expected(fmt.Sprintf(`"," or "}" after the value of %q`, previous))
		}
	}
	return nil
}

// items calls item before each value of a key's list, which item must pass over. A value
// that is in no brackets is a list of one.
func (s *scanner) items(key string, item func() error) error {
	if !s.accept('[') {
		return item()
	}
	for !s.accept(']') {
		if err := item(); err != nil {
			return err
		}
		if !s.accept(',') && s.peek() != ']' {
			return s.expected(`"," or "]" in ` + key)
		}
	}
	return nil
}

// acceptNothing passes over a null or an empty list, if one comes next.
func (s *scanner) acceptNothing() bool {
	start := s.pos
	if s.peek() == 'n' && string(s.word()) == "null" || s.accept('[') && s.accept(']') {
		return true
	}
	s.pos = start
	return false
}

// key reads a key and its colon.
func (s *scanner) key(previous string) (string, error) {
	c := s.peek()
	switch {
	case c != endOfText && isDigit(byte(c)) && previous != "":
		return "", s.errorf("%s seems to have a decimal comma: write a decimal point", previous)
	case c == endOfText || !isQuote(c) && (endsWord[c] || c >= utf8.RuneSelf):
		return "", s.expected(`a key in straight quotes, or "}"`)
	}
	raw, err := s.scalar()
	if err != nil {
		return "", err
	}
	const longest = 12 * (maxNameLength + 1) // bytes of a key, which leave room for each letter to be two escapes
	key := strings.TrimSpace(unescape(decodeText(raw[:min(len(raw), longest)])))
	if !s.accept(':') {
		return "", s.expected(fmt.Sprintf(`":" after the key %q`, excerpt([]byte(key))))
	}
	return key, nil
}

// expected returns the error for finding something else than what.
func (s *scanner) expected(what string) error {
	return s.errorf("%s", s.mismatch(what))
}

func (s *scanner) mismatch(what string) string {
	if s.peek() == endOfText {
		return "expected " + what + ", but the text is cut short"
	}
	rest := s.text[s.pos:]
	return fmt.Sprintf("expected %s, but found %q", what, excerpt(rest[:lineLength(rest)]))
}

// errorf returns an error that gives the position's line.
func (s *scanner) errorf(format string, args ...any) error {
	return s.errorAt(s.pos, format, args...)
}

func (s *scanner) errorAt(pos int, format string, args ...any) error {
	return lineError(countLineEnds(s.text[:pos])+1, format, args...)
}

func countLineEnds(text []byte) int {
	return bytes.Count(text, []byte("\n")) + bytes.Count(text, []byte("\r")) - bytes.Count(text, []byte("\r\n"))
}

func lineError(line int, format string, args ...any) error {
	return fmt.Errorf("line %d: %s", line, fmt.Sprintf(format, args...))
}
