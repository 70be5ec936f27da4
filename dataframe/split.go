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
	quoting
	quotesAll bool // quotes are a habit of the writer, and so mean nothing
	// keepEmpty is how many cells make an empty record a row; 0 if none do.
	keepEmpty int
}

// records calls visit with each record of data that is a row, and returns the
// number of lines. Each record overwrites the last, in cells if there is room.
// The cells are slices of data, unless they hold escapes or doubled quotes. Most start and
// end with a plain byte or a quote, and need no more than the search for their end.
func (d dialect) records(data []byte, cells []format.Cell, visit visitor) (lines int, err error) {
	usual := d.isUsual()
	for len(data) > 0 {
		record, start, empty := data, lines+1, true
		cells = cells[:0]
		for more := true; more; {
			var cell format.Cell
			var problem *ReadError
			end := d.bareEnd(data)
			switch {
			case usual && end > 0 && isPlain(data[0]) && isPlain(data[end-1]):
				cell.Text = data[:end]
			case usual && isSimplyQuoted(data[:end]):
				cell = format.Cell{Text: data[1 : end-1], Form: format.Quoted}
			default:
				cell, end, problem = d.cell(data)
				if cell.Form == format.Quoted {
					lines += countLines(data[:end])
				}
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
		if lines > start && d.mergesRows(record[:len(record)-len(data)], len(cells)) {
			line, _ := cutLine(record)
			problem := d.quoteError(line[max(0, bytes.IndexByte(line, d.quote())):], quotedRows)
			problem.Line = start
			return lines, problem
		}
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
