package dataframe

import (
	"bytes"
	"hash/maphash"

	"golang.org/x/text/unicode/norm"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/internal/text/textsafe"
)

// texts lists the cells of a block's Text columns, without most of their repeats. So a level is
// checked, normalised and looked up about once for each block, and not for each row.
type texts struct {
	list []textCell
	// latest has, for each value of a hash, the index in list of the last cell with it. A
	// collision only lists a cell again, and an index from an earlier block fails to match.
	latest []int32
}

// A textCell is one spelling of a level in one column.
type textCell struct {
	format.Cell
	level  []byte
	source int32
	code   int32 // in the column's dictionary, or uncoded
	failed bool  // it is a spreadsheet's error value, and so missing
}

const uncoded = -2

var hashSeed = maphash.MakeSeed()

func (t *texts) reset() { t.list = t.list[:0] }

// add returns the index of a cell in the list, and reports whether it suits the plan.
func (t *texts) add(cell format.Cell, p *plan, c *config) (index int, ok bool) {
	const slots = 1 << 14
	if t.latest == nil {
		t.latest = make([]int32, slots)
	}
	slot := &t.latest[(maphash.Bytes(hashSeed, cell.Text)+uint64(p.source))%slots]
	if int(*slot) < len(t.list) {
		seen := &t.list[*slot]
		if int(seen.source) == p.source && seen.Form == cell.Form && bytes.Equal(seen.Text, cell.Text) {
			return int(*slot), true
		}
	}
	*slot = int32(len(t.list))
	listed := textCell{Cell: cell, level: p.level(cell, c), source: int32(p.source), code: uncoded}
	if !p.ownNull && c.isErrorValue(listed.level) && !p.known[string(listed.level)] {
		listed.level, listed.failed = nil, true
	}
	t.list = append(t.list, listed)
	return int(*slot), !c.garbled(cell.Text) && !(p.noNumbers && isValue(trim(cell.Text)))
}

// code returns the code of a listed cell in the dictionary of its column.
func (t *texts) code(index int, dict *dictionary) int32 {
	cell := &t.list[index]
	if cell.code == uncoded {
		cell.code = dict.codeBytes(cell.level)
	}
	return cell.code
}

// level returns the text of a cell in a Text column, or nothing if it is
// missing. Levels are put in Unicode's NFC, so that two spellings of one letter
// make one level, except that a known level is kept as the model has it.
func (p *plan) level(cell format.Cell, c *config) []byte {
	if len(cell.Text) == 0 || p.isMissingLevel(cell, c) {
		return nil
	}
	text := cell.Text
	if text[0] == '\'' {
		text = []byte(textsafe.FromSpreadsheet(string(text)))
	}
	if norm.NFC.QuickSpan(text) < len(text) && !p.known[string(text)] {
		text = norm.NFC.Bytes(text)
	}
	return text
}
