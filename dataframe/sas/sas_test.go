package sas

import (
	"encoding/binary"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/frametest"
)

// The files are from testdata/make.R.

func TestWrittenFiles(t *testing.T) {
	for _, path := range []string{"testdata/five.xpt", "testdata/trial.sas7bdat.gz"} {
		frametest.Check(t, path, `
			dose number: 0.1|-10000000000||0
			arm text: Köln|NA||drug
			code number: 1||2|1
			born time: 1959-12-31|2024-02-29||
			seen time: 2024-01-02T03:04:05Z|||`)
	}
	frametest.Check(t, "testdata/eight.xpt", "a_name_of_over_eight_bytes number: 1|2")
	frametest.CheckCuts(t, "testdata/trial.sas7bdat.gz")
}

func TestATransportFileOfTwoDataSets(t *testing.T) {
	const libraryHeader = 3 * recordBytes
	path := frametest.Save(t, slices.Concat(
		frametest.Load(t, "testdata/other.xpt"), frametest.Load(t, "testdata/five.xpt")[libraryHeader:]))
	frametest.Refused(t, path, `dataframe.Sheet("OTHER") or dataframe.Sheet("TRIAL")`)
	frametest.Check(t, path, "n number: 1|2", dataframe.Sheet("other"))
	frametest.Check(t, path, "code number: 1||2|1", dataframe.Sheet("TRIAL"), dataframe.Only("code"))
}

// handMade lays out a big-endian data set of 32 bits, since only SAS itself compresses or deletes
// rows. A row is a number x of 4 bytes and a text s of 24. Each of the given rows is a subheader,
// and starts with its state. The plain rows follow the pointers, and the second is deleted.
func handMade(compression string, rows []string, plainRows ...string) []byte {
	const headerBytes, pageBytes = 1024, 1024
	words := func(values ...uint32) (b []byte) {
		for _, v := range values {
			b = binary.BigEndian.AppendUint32(b, v)
		}
		return b
	}
	subheaders := [][]byte{
		words(rowSize, 0, 0, 0, 0, 28, uint32(len(rows)+len(plainRows)), 0),
		words(columnSize, 2, 0),
		append(words(columnText, 0, 0, 0), compression+"xs"...),
		words(columnNames, 0, 0, 20, 1<<16, 21, 1<<16, 0, 0),
		words(columnAttributes, 0, 0, 0, 4, 1<<8, 4, 24, 2<<8, 0, 0),
	}
	for k := range subheaders {
		subheaders[k] = append([]byte{plain}, subheaders[k]...)
	}
	for _, row := range rows {
		subheaders = append(subheaders, []byte(row))
	}
	file := make([]byte, headerBytes+pageBytes)
	copy(file[12:], "\xc2\xea\x81\x60")
	copy(file[196:], words(headerBytes, pageBytes, 1))
	page, n := file[headerBytes:], uint32(len(subheaders))
	copy(page[16:], words((mixedPage|hasDeleted)<<16|(n+uint32(len(plainRows))), n<<16))
	end := pageBytes
	for k, s := range subheaders {
		end -= len(s) - 1
		copy(page[end:], s[1:])
		copy(page[24+12*k:], words(uint32(end), uint32(len(s)-1), uint32(s[0])<<24|1<<16))
	}
	copy(page[(24+12*n+7)&^7:], strings.Join(plainRows, "")+"\x40")
	return file
}

const plainRow = "\x3f\xf8\x00\x00as it is, and no shorter" // 1.5

var handMadeFiles = map[string][]byte{
	"x number: 2|1.5|\ns text: ab|as it is, and no shorter|zzzz": handMade("SASYZCRL", []string{
		"\x04\x80\x40\xf1\x81ab\x60\x05", "\x05gone", "\x00" + plainRow, "\x04\x83\xff\xff\xfe\x00\xc1z\x60\x03",
	}),
	"x number: 2\ns text: abcabcabc": handMade("SASYZCR2", []string{"\x04\x46\x00\x40\x00\x00abc\x60\x00\x0c "}),
	"x number: 1.5|-2\ns text: as it is, and no shorter|third": handMade("        ", nil,
		plainRow, plainRow, "\xc0\x00\x00\x00third                   "),
}

func TestCompressedAndDeletedRows(t *testing.T) {
	for want, file := range handMadeFiles {
		frametest.Check(t, frametest.Save(t, file), want)
	}
	frametest.Refused(t, frametest.Save(t, handMade("SASYZCRL", []string{"\x04\x80\x40"})), "wrong length")
	frametest.Refused(t, frametest.Save(t, handMade("SASYZCR2", []string{"\x04\x80\x00\x60\x00"})), "before its start")
}

func TestLongCommands(t *testing.T) {
	r := strings.Repeat
	for packed, want := range map[string]string{
		"\x01\x02" + r("a", 322): r("a", 322),
		"\x21" + r("a", 97):      r("a", 97),
		"\x41\x02a":              r("a", 276),
		"\x50\x01\xd0\x70\x00":   r("@", 20) + r("\x00", 17),
		"\xb1" + r("a", 50):      r("a", 50),
	} {
		if got := expandRuns(nil, []byte(packed), 1000); string(got) != want {
			t.Errorf("%q expands to %q", packed, got)
		}
	}
	// A long run of 19 + 1 + 16, a plain byte, and a long copy of 16 + 2 from 3 + 16 back.
	if got := expandRoss(nil, []byte("\xa0\x00\x11\x01ab\x20\x01\x02"), 1000); string(got) != r("a", 36)+"b"+r("a", 18) {
		t.Errorf("the long commands expand to %q", got)
	}
}

func FuzzSAS(f *testing.F) {
	for _, file := range handMadeFiles {
		f.Add(file)
	}
	frametest.Fuzz(f, "testdata/*.[xg][pz]*")
}
