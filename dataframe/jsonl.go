package dataframe

import (
	"golang.org/x/text/unicode/norm"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// openJSONLines reads a file once through for its keys, since any line may bring
// a new one. The columns are the keys, in order of appearance. Where the table
// is sparse, parts are made smaller, so that a block of values stays near the
// usual size.
func openJSONLines(text textFile, c *config) (*table, error) {
	next, err := text.parts(0, partBytes, cutLines)
	if err != nil {
		return nil, err
	}
	var keys []string
	index := map[string]int{}
	var p part
	var top place
	var size int64
	for !p.last {
		if err := next(&p); err != nil {
			return nil, top.shift(err)
		}
		lines, err := eachObject(p.data, func(key []byte, _ format.Cell) *ReadError {
			if _, known := index[string(key)]; known {
				return nil
			}
			if c.garbled(key) {
				return c.encodingError(string(key))
			}
			if len(keys) == format.MaxColumns {
				return sizeError(len(keys))
			}
			index[string(key)], keys = len(keys), append(keys, norm.NFC.String(string(key)))
			return nil
		}, func(int) error { top.row++; return nil })
		if err != nil {
			return nil, top.shift(err)
		}
		top.line, size = top.line+lines, size+int64(len(p.data))
	}
	// Keys that each occur on few lines make a table far larger than its file.
	tableBytes := 8 * int64(top.row) * int64(len(keys))
	if limit := format.MaxExpanded(size); tableBytes > limit {
		return nil, problemf("%d rows with %d different keys would fill more than the limit of %d MiB "+
			"for a file of this size; give the lines the same keys", top.row, len(keys), limit>>20)
	}
	partSize := max(1, partBytes/int(1+tableBytes/(4*size)))
	t := &table{open: func() (partReader, error) { return text.parts(0, partSize, cutLines) }}
	t.names, t.unnamed = format.DistinctNames(keys)
	t.records = func(p *part, visit visitor) (int, error) { return jsonRecords(p, index, visit) }
	return t, nil
}

// jsonRecords visits each line's values, placed by the index of their keys. A
// key that a line lacks gives an empty cell.
func jsonRecords(p *part, index map[string]int, visit visitor) (lines int, err error) {
	cells, seen := p.cells[:len(index)], make([]bool, len(index))
	clear(cells)
	return eachObject(p.data, func(key []byte, cell format.Cell) *ReadError {
		j, known := index[string(key)]
		if !known {
			return problemf("the file was changed while it was being read")
		}
		if seen[j] {
			return &ReadError{Value: string(key), Problem: "is a key twice on one line; remove one"}
		}
		cells[j], seen[j] = cell, true
		return nil
	}, func(line int) error {
		defer clear(cells)
		clear(seen)
		return visit(line, cells)
	})
}
