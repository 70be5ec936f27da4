package sas

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/cases"
)

// A transport file is described in SAS's paper TS-140, and version 8 in its sequel. It is in
// records of 80 bytes, and each section starts with a record that names it.
const (
	recordBytes  = 80
	headerRecord = "HEADER RECORD*******"
)

// A member is one data set of a transport file.
type member struct {
	name       string
	start, end int64
}

// isHeader reports whether a record starts the section with the given prefix, such as OBS for
// both OBS and OBSV8.
func isHeader(record []byte, section string) bool {
	return string(record[:len(headerRecord)]) == headerRecord &&
		bytes.HasPrefix(record[len(headerRecord):], []byte(section))
}

// listMembers reads the whole file, since only the next member marks the end of one's rows.
func listMembers(file *io.SectionReader) (members []member) {
	c, record := cases.NewCursor(file, nil, 0), make([]byte, recordBytes)
	for c.Left() >= recordBytes {
		start := c.At()
		if !isHeader(c.Fill(record), "MEMB") {
			continue
		}
		nameWidth := 8
		if isHeader(record, "MEMBV8") {
			nameWidth = 32
		}
		c.Skip(recordBytes)
		if len(members) > 0 {
			members[len(members)-1].end = start
		}
		members = append(members, member{string(cases.Trim(c.Fill(record)[8:][:nameWidth])), start, file.Size()})
	}
	cases.Require(len(members) > 0, "it has no data set")
	return members
}

// openTransport reads the dictionary of the only member, or of the named one.
func openTransport(file *io.SectionReader, name string) (cases.File, error) {
	members := listMembers(file)
	k := slices.IndexFunc(members, func(m member) bool { return len(members) == 1 || strings.EqualFold(m.name, name) })
	if k >= 0 {
		m := members[k]
		return readMember(io.NewSectionReader(file, m.start, m.end-m.start)), nil
	}
	err := &dataframe.ReadError{Problem: fmt.Sprintf("the file holds %d data sets; name one", len(members))}
	for _, m := range members[:min(len(members), 10)] {
		err.Remedies = append(err.Remedies, dataframe.Remedy{Setting: dataframe.SetSheet, Value: m.name})
	}
	return cases.File{}, err
}

func readMember(file *io.SectionReader) (f cases.File) {
	c := cases.NewCursor(file, binary.BigEndian, 0)
	record := c.Bytes(recordBytes)
	longNames := isHeader(record, "MEMBV8")
	entryBytes, _ := strconv.Atoi(string(record[74:78]))
	c.Skip(3 * recordBytes)
	cases.Require(isHeader(c.Fill(record), "NAM") && (entryBytes == 136 || entryBytes == 140), "it lacks its names")
	n, _ := strconv.Atoi(string(record[48:58]))
	entries := c.Bytes((n*entryBytes + recordBytes - 1) / recordBytes * recordBytes)[:n*entryBytes]
	for !isHeader(c.Fill(record), "OBS") { // past any long labels
	}
	cases.Require(c.Left()%recordBytes == 0, cases.CutShort)

	width := 0
	for entry := range slices.Chunk(entries, entryBytes) {
		width += cases.Uint(c.Order, entry[4:6])
	}
	at := 0
	for entry := range slices.Chunk(entries, entryBytes) {
		name := cases.Trim(entry[8:16])
		if long := cases.Trim(entry[88:120]); longNames && len(long) > 0 {
			name = long
		}
		place := field{at: at, width: cases.Uint(c.Order, entry[4:6]), numeric: entry[1] == 1}
		display := string(cases.Trim(entry[56:64]))
		f.Variables = append(f.Variables, place.variable(string(name), display, width, fromIBM))
		at += place.width
	}
	data := c.At()
	f.Rows = func() cases.Rows {
		return cases.Fixed(cases.NewCursor(file, nil, data), countRows(file, data, width), width)
	}
	return f
}

// countRows returns the number of rows from an offset on. The last record is padded with blanks,
// which are no rows.
func countRows(file *io.SectionReader, data int64, width int) int {
	cases.Require(width > 0, "its rows are empty")
	size := int(file.Size() - data)
	last := cases.NewCursor(file, nil, max(data, file.Size()-recordBytes+1))
	tail := last.Bytes(int(last.Left()))
	used := size - (len(tail) - len(bytes.TrimRight(tail, " ")))
	if rest := size % width; rest < len(tail) && len(cases.Trim(tail[len(tail)-rest:])) == 0 {
		used = min(used, size-rest) // Some writers pad with zeros.
	}
	return (used + width - 1) / width
}

// fromIBM decodes a number of IBM's System/360: a sign, an exponent of 16 in excess of 64, and
// a fraction. A missing value is its code, such as a dot or a letter, and then zeros.
func fromIBM(stored []byte) float64 {
	var b [8]byte
	copy(b[:], stored)
	first, fraction := b[0], binary.BigEndian.Uint64(b[:])&(1<<56-1)
	if fraction == 0 && (first == '.' || first == '_' || first >= 'A' && first <= 'Z') {
		return math.NaN()
	}
	size := math.Ldexp(float64(fraction), 4*(int(first&0x7f)-64)-56)
	if first >= 0x80 {
		return -size
	}
	return size
}
