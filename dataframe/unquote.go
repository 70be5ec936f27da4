package dataframe

import (
	"bytes"
	"strings"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// cell reads a cell that may have padding, quotes or escapes, and returns the
// index of the delimiter or line end after it. As in RFC 4180, a quote is special
// only at the start of a cell, and is doubled within one.
func (d dialect) cell(data []byte) (cell format.Cell, end int, problem *ReadError) {
	start := d.skipPadding(data, 0)
	end = start + d.bareEnd(data[start:])
	for d.escapes && end < len(data) && endsInEscape(data[start:end]) {
		end += 1 + d.bareEnd(data[end+1:])
	}
	if d.unquoted || start == len(data) || data[start] != d.quote() {
		return d.bareCell(data[start:end]), end, nil
	}
	closing := d.closingQuote(data, start)
	if closing < 0 {
		return cell, 0, d.quoteError(data[start:end], unclosedQuote)
	}
	after := closing + 1
	if d.delimiter != ' ' {
		after = d.skipPadding(data, after)
	}
	switch {
	case after == len(data) || d.endsCell(data[after]):
		return format.Cell{Text: d.unescape(data[start+1:closing], true), Form: format.Quoted}, after, nil
	case closing < end && data[closing-1] != '\\':
		return d.bareCell(data[start:end]), end, nil // such as "Big" Joe
	}
	return cell, 0, d.quoteError(data[start:after+1], textAfterQuote)
}

// bareCell trims a cell that has no quotes. One with escapes was written with
// care, and so is as good as quoted: \\N is not the missing \N.
func (d dialect) bareCell(text []byte) format.Cell {
	text = trim(text)
	if d.escapes {
		if plain := d.unescape(text, false); len(plain) < len(text) {
			return format.Cell{Text: plain, Form: format.Quoted}
		}
	}
	return format.Cell{Text: text}
}

// endsInEscape reports whether text ends in an odd number of backslashes.
func endsInEscape(text []byte) bool {
	n := 0
	for n < len(text) && text[len(text)-1-n] == '\\' {
		n++
	}
	return n%2 == 1
}

// closingQuote returns the index of the quote that closes the one at open, or −1.
func (q quoting) closingQuote(data []byte, open int) int {
	for i := open + 1; ; i++ {
		next := bytes.IndexByte(data[i:], q.quote())
		if next < 0 {
			return -1
		}
		i += next
		switch {
		case q.escapes && endsInEscape(data[open:i]):
		case i+1 < len(data) && data[i+1] == q.quote():
			i++
		default:
			return i
		}
	}
}

// unescape undoes the escapes in text, and if it stood in quotes, the doubling of
// those. A backslash before an ordinary character stays, since R escapes quotes
// but not backslashes. Only a database's dump spells a tab as \t.
func (d dialect) unescape(text []byte, quoted bool) []byte {
	doubled := quoted && bytes.IndexByte(text, d.quote()) >= 0
	if !doubled && (!d.escapes || bytes.IndexByte(text, '\\') < 0) {
		return text
	}
	const letters, controls = "bfnrtv", "\b\f\n\r\t\v"
	dumped := !quoted && (d.unquoted || isDumpDelimiter(d.delimiter))
	plain := make([]byte, 0, len(text))
	for i := 0; i < len(text); i++ {
		c := text[i]
		if doubled && c == d.quote() {
			i++
		} else if d.escapes && c == '\\' && i+1 < len(text) {
			next := text[i+1]
			if k := strings.IndexByte(letters, next); k >= 0 && dumped {
				c, i = controls[k], i+1
			} else if next == '\\' || next == d.quote() || d.endsCell(next) {
				c, i = next, i+1
			}
		}
		plain = append(plain, c)
	}
	return plain
}
