package dataframe

import (
	"bytes"
	"encoding/json"
	"unicode/utf8"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/dataframe/internal/parse"
)

// A member is given a key of an object and its value.
type member func(key []byte, value format.Cell) *ReadError

// eachObject calls visit with the members of each line's object, and then done.
// It passes over blank lines, and returns the number of lines that it has read.
func eachObject(data []byte, visit member, done func(line int) error) (lines int, err error) {
	s := objectScanner{visit: visit}
	for len(data) > 0 {
		s.rest, data = cutLine(data)
		lines++
		s.rest = trim(s.rest)
		if len(s.rest) == 0 {
			continue
		}
		problem := s.object(0, 1)
		if problem == nil && len(s.rest) > 0 {
			problem = s.expected("the end of the line")
		}
		if problem != nil {
			problem.Line = lines
			return lines, problem
		}
		if err := done(lines); err != nil {
			return lines, err
		}
	}
	return lines, nil
}

// An objectScanner walks a JSON object. Unlike encoding/json it keeps the order
// of keys without allocating, and takes the NaN and Infinity that Python writes.
type objectScanner struct {
	rest  []byte
	key   []byte // the keys of the enclosing objects and this one, joined by dots
	visit member
}

// expected returns the error for finding the rest of the line where something
// else is due.
func (s *objectScanner) expected(what string) *ReadError {
	const rule = "; JSON Lines has one whole object on each line"
	if len(s.rest) == 0 {
		return problemf("the line ends before %s%s", what, rule)
	}
	return &ReadError{Value: string(s.rest[:min(len(s.rest), 20)]), Problem: "is where " + what + " should be" + rule}
}

// accept consumes c, if it comes next, and the blanks around it.
func (s *objectScanner) accept(c byte) bool {
	s.skipBlanks()
	if len(s.rest) == 0 || s.rest[0] != c {
		return false
	}
	s.rest = s.rest[1:]
	s.skipBlanks()
	return true
}

func (s *objectScanner) skipBlanks() {
	for len(s.rest) > 0 && (s.rest[0] == ' ' || s.rest[0] == '\t') {
		s.rest = s.rest[1:]
	}
}

// maxKeyBytes bounds a prefix, which every key inside its object repeats.
const maxKeyBytes = 1024

// object visits the members of an object, after the first prefix bytes of s.key.
func (s *objectScanner) object(prefix, depth int) *ReadError {
	if depth > format.MaxDepth || prefix > maxKeyBytes {
		return problemf("objects are nested beyond the limit of %d levels or %d bytes of keys",
			format.MaxDepth, maxKeyBytes)
	}
	if !s.accept('{') {
		return s.expected("a {")
	}
	for first := true; !s.accept('}'); first = false {
		if !first && !s.accept(',') {
			return s.expected("a comma or }")
		}
		key, ok := s.text()
		if !ok {
			return s.expected("a key in quotes")
		}
		if !s.accept(':') {
			return s.expected("a colon")
		}
		s.key = append(s.key[:prefix], trim(key)...)
		if err := s.value(depth); err != nil {
			return err
		}
	}
	return nil
}

// value consumes the value of s.key. An object lends its members to the row,
// under dotted keys, and an array stays as its JSON text.
func (s *objectScanner) value(depth int) *ReadError {
	var cell format.Cell
	ok := len(s.rest) > 0
	switch {
	case !ok:
	case s.rest[0] == '{':
		s.key = append(s.key, '.')
		return s.object(len(s.key), depth+1)
	case s.rest[0] == '"':
		cell.Text, ok = s.text()
		cell = format.Cell{Text: trim(cell.Text), Form: format.Quoted}
	case s.rest[0] == '[':
		var list json.RawMessage
		ok = json.NewDecoder(bytes.NewReader(s.rest)).Decode(&list) == nil
		if ok {
			cell.Text, s.rest = s.rest[:len(list)], s.rest[len(list):]
		}
	default:
		cell, ok = s.literal()
	}
	if !ok {
		return s.expected("a value")
	}
	if len(cell.Text) > format.MaxCellBytes {
		return sizeError(0)
	}
	return s.visit(s.key, cell)
}

// literal consumes a number, true, false, null or NaN. The last two give an
// empty cell.
func (s *objectScanner) literal() (cell format.Cell, ok bool) {
	end := 0
	for end < len(s.rest) && s.rest[end] > ' ' && s.rest[end] != ',' && s.rest[end] != '}' {
		end++
	}
	switch word := s.rest[:end]; string(word) {
	case "null", "NaN":
	case "true", "false":
		cell.Text = word
	default:
		if _, ok := parse.Number(word, '.'); !ok {
			return cell, false
		}
		cell = format.Cell{Text: word, Form: format.Numeric}
	}
	s.rest = s.rest[end:]
	return cell, true
}

// text consumes a string. The result is a slice of the line unless the string
// has escapes.
func (s *objectScanner) text() ([]byte, bool) {
	if len(s.rest) == 0 || s.rest[0] != '"' {
		return nil, false
	}
	escaped := false
	for i := 1; i < len(s.rest); i++ {
		switch s.rest[i] {
		case '\\':
			escaped = true
			i++
		case '"':
			text := s.rest[1:i]
			// Unmarshal would hide a wrong encoding by replacing the bad bytes.
			if escaped && utf8.Valid(text) {
				var plain string
				if json.Unmarshal(s.rest[:i+1], &plain) != nil {
					return nil, false
				}
				text = []byte(plain)
			}
			s.rest = s.rest[i+1:]
			return text, true
		}
	}
	return nil, false
}
