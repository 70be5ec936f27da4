package dataframe

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"unicode"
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

// records calls visit with each record of data that is a row, and returns
// the number of lines. Each record overwrites the last, in cells if there is room.
func (d dialect) records(data []byte, cells []format.Cell, visit visitor) (lines int, err error) {
	for len(data) > 0 {
		start, empty := lines+1, true
		cells = cells[:0]
		for more := true; more; {
			var cell format.Cell
			var problem *ReadError
			end := d.bareEnd(data)
			if end > 0 && isPlain(data[0]) && isPlain(data[end-1]) {
				cell.Text = data[:end]
			} else if cell, end, problem = d.paddedCell(data); cell.Form == format.Quoted {
				lines += countLines(cell.Text)
				if d.quotesAll {
					cell = format.Cell{Text: trim(cell.Text)}
				}
			}
			if problem == nil && (len(cell.Text) > format.MaxCellBytes || len(cells) == format.MaxColumns) {
				problem = sizeError(len(cells))
			}
			if problem != nil {
				problem.Line = lines + 1
				return lines, problem
			}
			cells, empty = append(cells, cell), empty && len(cell.Text) == 0
			if more = end < len(data) && !isLineEnd(data[end]); more {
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

func sizeError(columns int) *ReadError {
	if columns >= format.MaxColumns {
		return problemf("there are more than the limit of %d columns", format.MaxColumns)
	}
	return problemf("a cell is longer than the limit of %d MiB", format.MaxCellBytes>>20)
}

// isPlain reports whether c can be neither padding nor a quote.
func isPlain(c byte) bool { return c > '"' && c < utf8.RuneSelf }

func (d dialect) endsCell(c byte) bool {
	return c == d.delimiter || isLineEnd(c) || c == '\t' && d.delimiter == ' '
}

// bareEnd returns the index of the first delimiter or line end, or len(data).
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

func (d dialect) isPadding(c byte) bool {
	return c == ' ' || c == '\t' && d.delimiter != '\t'
}

func (d dialect) skipPadding(data []byte, i int) int {
	for i < len(data) && d.isPadding(data[i]) {
		i++
	}
	return i
}

// paddedCell reads a cell that may have padding or quotes, and returns the
// index of the delimiter or line end after it.
func (d dialect) paddedCell(data []byte) (cell format.Cell, end int, problem *ReadError) {
	start := d.skipPadding(data, 0)
	end = start + d.bareEnd(data[start:])
	if start == len(data) || data[start] != '"' {
		return format.Cell{Text: trim(data[start:end])}, end, nil
	}
	closing := closingQuote(data, start)
	if closing < 0 {
		return cell, 0, &ReadError{Value: string(data[start:end]), Problem: "opens a quote that is never closed; close it, or remove it"}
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
	return cell, 0, &ReadError{Value: string(data[start : after+1]), Problem: `goes on after its closing quote; write a quote inside a cell as ""`}
}

// closingQuote returns the index of the quote that closes the one at open, or −1.
func closingQuote(data []byte, open int) int {
	for i := open + 1; ; i += 2 {
		next := bytes.IndexByte(data[i:], '"')
		if next < 0 {
			return -1
		}
		if i += next; i+1 == len(data) || data[i+1] != '"' {
			return i
		}
	}
}

// cut is the dialect's cutter. It steps from quote to quote, to pass over the
// line ends inside cells.
func (d dialect) cut(data []byte) (end int) {
	for i := 0; ; i++ {
		next := bytes.IndexByte(data[i:], '"')
		stretch := data[i:]
		if next >= 0 {
			stretch = stretch[:next+1]
		}
		if n := cutLines(stretch); n > 0 {
			end = i + n
		}
		if next < 0 {
			return end
		}
		if i += next; d.startsCell(data, i) {
			if i = closingQuote(data, i); i < 0 {
				return end
			}
		}
	}
}

func (d dialect) startsCell(data []byte, i int) bool {
	for i > 0 && !d.endsCell(data[i-1]) && d.isPadding(data[i-1]) {
		i--
	}
	return i == 0 || d.endsCell(data[i-1])
}

// trim removes spaces, and the invisible characters that exports pad with.
func trim(text []byte) []byte {
	if len(text) == 0 || isPlain(text[0]) && isPlain(text[len(text)-1]) {
		return text
	}
	return bytes.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || r == 0 || r == '\x1a' || r == '\ufeff' || r == '\u200b'
	})
}
