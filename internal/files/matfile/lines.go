package matfile

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// lines reads text as lines of fields.
type lines struct {
	scanner *bufio.Scanner
	number  int      // of the current line, from 1
	bytes   int64    // read so far
	fields  [][]byte // of the current line
}

// newLines reads UTF-8, or UTF-16 if a byte-order mark says so.
func newLines(in *Input) *lines {
	l := &lines{scanner: bufio.NewScanner(transform.NewReader(in, unicode.BOMOverride(transform.Nop)))}
	l.scanner.Buffer(nil, maxLine)
	l.scanner.Split(anyLineEnd())
	return l
}

// anyLineEnd splits at LF, CR LF or CR. It searches each byte of a long line
// once. A line end in the last byte is held back, since it may be half of a CR
// LF.
func anyLineEnd() bufio.SplitFunc {
	searched := 0
	return func(data []byte, ended bool) (advance int, line []byte, err error) {
		for searched < len(data) && data[searched] != '\n' && data[searched] != '\r' {
			searched++
		}
		if len(data) == 0 || searched+1 >= len(data) && !ended {
			return 0, nil, nil
		}
		line, advance, searched = data[:searched], min(searched+1, len(data)), 0
		if bytes.HasPrefix(data[len(line):], []byte("\r\n")) {
			advance++
		}
		return advance, line, nil
	}
}

// next moves to the next line that has anything before the comment mark.
func (l *lines) next(comment string) bool {
	// After a failed read, the scanner would still offer part of a line.
	for l.scanner.Scan() && l.scanner.Err() == nil {
		l.number++
		l.bytes += int64(len(l.scanner.Bytes())) + 1
		line, _, _ := bytes.Cut(l.scanner.Bytes(), []byte(comment))
		l.fields = slices.AppendSeq(l.fields[:0], bytes.FieldsSeq(line))
		if len(l.fields) > 0 {
			return true
		}
	}
	return false
}

// err returns the reason, other than the end of the file, that there is no next line.
func (l *lines) err() error {
	if errors.Is(l.scanner.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("line %d is longer than the limit of %d MiB; save the matrix as .npy",
			l.number+1, maxLine>>20)
	}
	return l.scanner.Err()
}

// ended explains the lack of a line that was due. A failure to read takes
// precedence over the caller's explanation.
func (l *lines) ended(format string, args ...any) error {
	return cmp.Or(l.err(), fmt.Errorf(format, args...))
}

// errorf returns an error about the current line.
func (l *lines) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %w", l.number, fmt.Errorf(format, args...))
}

// value parses a finite number. [strconv.ParseFloat] alone would take Go's
// underscores.
func (l *lines) value(field []byte) (float64, error) {
	v, err := strconv.ParseFloat(string(field), 64)
	if err != nil { // Fortran writes its exponents with a D.
		v, err = strconv.ParseFloat(strings.Replace(strings.ToLower(string(field)), "d", "e", 1), 64)
	}
	if err != nil || !numeric.Finite(v) || bytes.IndexByte(field, '_') >= 0 {
		return 0, l.errorf("%.40q is not a finite number; write values such as -1.5 or 2e-3, with none missing", field)
	}
	return v, nil
}

// whole parses an integer from lo to hi.
func (l *lines) whole(field []byte, what string, lo, hi int) (int, error) {
	v, err := strconv.Atoi(string(field))
	if err != nil || v < lo || v > hi {
		return 0, l.errorf("the %s is %.40q; it must be a whole number from %d to %d", what, field, lo, hi)
	}
	return v, nil
}

// checkDims refuses a sparse matrix that is far larger than the text behind it.
// A fit sets aside memory for each row and column, however few entries there
// are.
func (l *lines) checkDims(n, p int) error {
	if limit := max(freeDimension, l.bytes); int64(max(n, p)) > limit {
		return fmt.Errorf("the matrix is %d by %d, and the limit for a file of this size is %d either way; "+
			"renumber it without the empty rows and columns", n, p, limit)
	}
	return nil
}
