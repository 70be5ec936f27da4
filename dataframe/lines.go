package dataframe

import (
	"bufio"
	"bytes"
)

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }

// cutLine returns the first line of data, and what follows its end.
func cutLine(data []byte) (line, rest []byte) {
	end := 0
	for end < len(data) && !isLineEnd(data[end]) {
		end++
	}
	return data[:end], skipLineEnd(data[end:])
}

// skipLineEnd drops the line end at the start of data, unless data is empty.
func skipLineEnd(data []byte) []byte {
	if len(data) > 1 && data[0] == '\r' && data[1] == '\n' {
		return data[2:]
	}
	return data[min(1, len(data)):]
}

// cutLines is the cutter for records of one line each. A final carriage return
// is left, since its line feed may be yet to come.
func cutLines(data []byte) int {
	return bytes.LastIndexAny(bytes.TrimSuffix(data, []byte("\r")), "\r\n") + 1
}

// countLines returns the number of line ends in data. CR LF is one.
func countLines(data []byte) int {
	return bytes.Count(data, []byte("\n")) + bytes.Count(data, []byte("\r")) - bytes.Count(data, []byte("\r\n"))
}

// skipLines discards n lines, each ended by LF, CR LF or CR.
func skipLines(r *bufio.Reader, n int) error {
	for n > 0 {
		c, err := r.ReadByte()
		if err != nil {
			return err
		}
		if c == '\r' {
			if next, _ := r.Peek(1); string(next) == "\n" {
				continue
			}
		}
		if isLineEnd(c) {
			n--
		}
	}
	return nil
}
