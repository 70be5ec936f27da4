package dataframe

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

func TestCutFromNearTheEndAgreesWithCutFromTheStart(t *testing.T) {
	const alphabet = "\"\"\",, \t\n\raa"
	random := rand.New(rand.NewPCG(1, 2))
	shortcuts := 0
	for range 20_000 {
		data := make([]byte, random.IntN(24))
		for i := range data {
			data[i] = alphabet[random.IntN(len(alphabet))]
		}
		d := dialect{delimiter: ", \t"[random.IntN(3)]}
		if got, want := d.cut(data), d.cutFrom(data, 0); got != want {
			t.Fatalf("%q with delimiter %q is cut at %d; want %d", data, d.delimiter, got, want)
		}
		shortcuts += min(1, d.outsideQuotes(data[:cutLines(data)]))
	}
	if shortcuts < 2000 {
		t.Errorf("only %d cuts started near the end", shortcuts)
	}
}

func TestABlockListsARepeatedLevelOnce(t *testing.T) {
	var seen texts
	plans := []plan{{reading: reading{source: 0}}, {reading: reading{source: 1}}}
	for range 100 {
		for k := range plans {
			seen.add(format.Cell{Text: []byte("north")}, &plans[k], new(config))
		}
	}
	if len(seen.list) != len(plans) {
		t.Errorf("%d cells are listed; want one for each column", len(seen.list))
	}
	var dict dictionary
	for word := range strings.SplitSeq("NA null", " ") {
		bare, _ := seen.add(format.Cell{Text: []byte(word)}, &plans[0], new(config))
		quoted, _ := seen.add(format.Cell{Text: []byte(word), Form: format.Quoted}, &plans[0], new(config))
		if seen.code(bare, &dict) != -1 || seen.code(quoted, &dict) < 0 {
			t.Errorf("%s must be missing when bare, and a level in quotes", word)
		}
	}
}
