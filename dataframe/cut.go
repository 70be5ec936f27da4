package dataframe

import "bytes"

// cut is the dialect's cutter. Parts are cut by one goroutine, so it looks at only the end of
// data if it can.
func (d dialect) cut(data []byte) int {
	if !d.isUsual() {
		return d.cutByCells(data[:cutLines(data)])
	}
	start := d.outsideQuotes(data[:cutLines(data)])
	end := d.cutFrom(data, start)
	if end == 0 && start > 0 {
		return d.cutFrom(data, 0)
	}
	return end
}

// outsideQuotes returns an index near the end of some whole lines that is in no quoted cell, or
// else 0. A lone quote that cannot start a cell either closes one or is plain text, so what
// follows it is outside, whatever came before.
func (d dialect) outsideQuotes(lines []byte) int {
	const window = 4 << 10
	for i := len(lines) - 2; i > max(0, len(lines)-window); i-- {
		if lines[i] == '"' && lines[i-1] != '"' && lines[i+1] != '"' && !d.startsCell(lines, i) {
			return i + 1
		}
	}
	return 0
}

// cutFrom returns the end of the last record that ends after start, which is in no quoted cell,
// or 0. It steps from quote to quote, to pass over the line ends inside cells. It must agree
// with records on which quotes open a cell.
func (d dialect) cutFrom(data []byte, start int) (end int) {
	for i := start; ; i++ {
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
		i += next
		if d.startsCell(data, i) {
			i = d.closingQuote(data, i)
			if i < 0 {
				return end
			}
		}
	}
}

// startsCell reports whether only padding lies between data[i] and the start of
// its cell.
func (d dialect) startsCell(data []byte, i int) bool {
	for i > 0 && !d.endsCell(data[i-1]) && d.isPadding(data[i-1]) {
		i--
	}
	return i == 0 || d.endsCell(data[i-1])
}

// cutByCells is the cutter for any quoting. It reads the cells of some whole lines, unless each
// line is sure to be a record.
func (d dialect) cutByCells(lines []byte) (end int) {
	quotes := !d.unquoted && bytes.IndexByte(lines, d.quote()) >= 0
	if !quotes && !bytes.Contains(lines, []byte("\\\n")) && !bytes.Contains(lines, []byte("\\\r")) {
		return len(lines)
	}
	for rest := lines; len(rest) > 0; {
		_, n, problem := d.cell(rest)
		switch {
		case problem != nil && problem.Problem != unclosedQuote:
			return len(lines) // for records to report
		case problem != nil || n == len(rest):
			return end
		case isLineEnd(rest[n]):
			rest = skipLineEnd(rest[n:])
			end = len(lines) - len(rest)
		default:
			rest = rest[n+1:]
		}
	}
	return end
}
