package dataframe

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"unicode/utf8"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// noDelimiter is the delimiter of a file with one column.
const noDelimiter = '\n'

// A dialect is how a delimited file marks its cells.
type dialect struct {
	delimiter byte // a space stands for any run of blanks
	quotesAll bool // quotes are a habit of the writer, and so mean nothing
	// keepEmpty is how many cells make an empty record a row; 0 if none do.
	keepEmpty int
}

// records calls visit with each record of data that is a row, and returns the
// number of lines. Each record overwrites the last, in cells if there is room.
// The cells are slices of data, unless they hold doubled quotes. Most start and
// end with a plain byte or a quote, and need no more than the search for their end.
func (d dialect) records(data []byte, cells []format.Cell, visit visitor) (lines int, err error) {
	for len(data) > 0 {
		start, empty := lines+1, true
		cells = cells[:0]
		for more := true; more; {
			var cell format.Cell
			var problem *ReadError
			end := d.bareEnd(data)
			switch {
			case end > 0 && isPlain(data[0]) && isPlain(data[end-1]):
				cell.Text = data[:end]
			case isSimplyQuoted(data[:end]):
				cell = format.Cell{Text: data[1 : end-1], Form: format.Quoted}
			default:
				cell, end, problem = d.paddedCell(data)
				lines += countLines(cell.Text)
			}
			if d.quotesAll && cell.Form == format.Quoted {
				cell = format.Cell{Text: trim(cell.Text)}
			}
			if problem == nil && (len(cell.Text) > format.MaxCellBytes || len(cells) == format.MaxColumns) {
				problem = sizeError(len(cells))
			}
			if problem != nil {
				problem.Line = lines + 1
				return lines, problem
			}
			cells, empty = append(cells, cell), empty && len(cell.Text) == 0
			more = end < len(data) && !isLineEnd(data[end])
			if more {
				data = data[end+1:]
			} else {
				data = skipLineEnd(data[end:])
			}
		}
		lines++
		if !empty || d.keepEmpty > 0 && len(cells) >= d.keepEmpty {
			if err := visit(start, cells); err != nil {
				return lines, err
			}
		}
	}
	return lines, nil
}

// isPlain reports whether c can be neither padding nor a quote.
func isPlain(c byte) bool { return c > '"' && c < utf8.RuneSelf }

// isSimplyQuoted reports whether text has a quote at each end and none between.
func isSimplyQuoted(text []byte) bool {
	return len(text) >= 2 && text[0] == '"' && bytes.IndexByte(text[1:], '"') == len(text)-2
}

// endsCell reports whether c, outside quotes, ends a cell.
func (d dialect) endsCell(c byte) bool {
	return c == d.delimiter || isLineEnd(c) || c == '\t' && d.delimiter == ' '
}

// bareEnd returns the index of the first delimiter or line end, or len(data).
//
// In a word w of eight bytes, (w − 0x01…01·k) &^ w & 0x80…80 marks the first
// byte below k. With k = 1, on w XOR the delimiter, it finds a delimiter; with k
// = '\r'+1, a tab or a line end. A borrow can mark later bytes falsely, but
// never an earlier one.
func (d dialect) bareEnd(data []byte) int {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	i := 0
	// Eight bytes at a time, up to a delimiter or a control character.
	for ; i+8 <= len(data); i += 8 {
		word := binary.LittleEndian.Uint64(data[i:])
		other := word ^ ones*uint64(d.delimiter)
		if hits := ((other-ones)&^other | (word-ones*('\r'+1))&^word) & highs; hits != 0 {
			i += bits.TrailingZeros64(hits) / 8
			break
		}
	}
	for i < len(data) && !d.endsCell(data[i]) {
		i++
	}
	return i
}

// isPadding reports whether c may stand around a cell without being part of it.
func (d dialect) isPadding(c byte) bool {
	return c == ' ' || c == '\t' && d.delimiter != '\t'
}

func (d dialect) skipPadding(data []byte, i int) int {
	for i < len(data) && d.isPadding(data[i]) {
		i++
	}
	return i
}

// The problems with a cell's quotes.
const (
	unclosedQuote  = "opens a quote that is never closed; close it, or remove it"
	textAfterQuote = `goes on after its closing quote; write a quote inside a cell as ""`
)

// paddedCell reads a cell that may have padding or quotes, and returns the index
// of the delimiter or line end after it. As in RFC 4180, a quote is special only
// at the start of a cell, and is doubled within one.
func (d dialect) paddedCell(data []byte) (cell format.Cell, end int, problem *ReadError) {
	start := d.skipPadding(data, 0)
	end = start + d.bareEnd(data[start:])
	if start == len(data) || data[start] != '"' {
		return format.Cell{Text: trim(data[start:end])}, end, nil
	}
	closing := closingQuote(data, start)
	if closing < 0 {
		return cell, 0, &ReadError{Value: string(data[start:end]), Problem: unclosedQuote}
	}
	after := closing + 1
	if d.delimiter != ' ' {
		after = d.skipPadding(data, after)
	}
	switch text := data[start+1 : closing]; {
	case after == len(data) || d.endsCell(data[after]):
		if bytes.IndexByte(text, '"') >= 0 {
			text = bytes.ReplaceAll(text, []byte(`""`), []byte(`"`))
		}
		return format.Cell{Text: text, Form: format.Quoted}, after, nil
	case closing < end && data[closing-1] != '\\':
		return format.Cell{Text: trim(data[start:end])}, end, nil // such as "Big" Joe
	}
	return cell, 0, &ReadError{Value: string(data[start : after+1]), Problem: textAfterQuote}
}

// closingQuote returns the index of the quote that closes the one at open, or −1.
func closingQuote(data []byte, open int) int {
	for i := open + 1; ; i += 2 {
		next := bytes.IndexByte(data[i:], '"')
		if next < 0 {
			return -1
		}
		i += next
		if i+1 == len(data) || data[i+1] != '"' {
			return i
		}
	}
}
