package spss_test

import (
	"bytes"
	"encoding/binary"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/frametest"
)

// The files are from testdata/make.R.
var paths = []string{"testdata/plain.sav", "testdata/bytecode.sav", "testdata/zlib.zsav"}

func TestEveryCompression(t *testing.T) {
	want := `
		satisfaction text low,medium,high: high|low||
		grade text C<B<A: B|A|B|C
		income number: 1234.5|||
		sex text female,male,x: male|female|x|
		größe text: Köln|NA||a name of three slots
		essay text: ` + strings.Repeat("a", 254) + "ü" + strings.Repeat("b", 300) + `|short||
		born time: 1959-12-31|2024-02-29||
		seen time: 2024-01-02T03:04:05.25Z|||
		lap number: 61.5|||`
	for _, path := range paths {
		frametest.Check(t, path, want)
		// A writer that cannot go back declares −1 rows.
		file := frametest.Load(t, path)
		copy(file[80:], "\xff\xff\xff\xff")
		frametest.Check(t, frametest.Save(t, file), want)
	}
}

func TestDeclaredEncoding(t *testing.T) {
	declare := func(page uint32) string {
		number := func(page uint32) []byte { return binary.LittleEndian.AppendUint32(nil, page) }
		file := bytes.Replace(frametest.Load(t, paths[0]), number(65001), number(page), 1)
		return frametest.Save(t, bytes.Replace(file, []byte("medium"), []byte("\x86\x86\x86\x86\x86\x86"), 1))
	}
	only := dataframe.Only("satisfaction")
	frametest.Check(t, declare(866), "satisfaction text low,ЖЖЖЖЖЖ,high: high|low||", only)
	frametest.Refused(t, declare(999), `"windows-999", is not supported`, only)
}

func TestDamage(t *testing.T) {
	for _, path := range paths {
		frametest.CheckCuts(t, path)
	}
}

func FuzzSPSS(f *testing.F) { frametest.Fuzz(f, "testdata/*sav") }
