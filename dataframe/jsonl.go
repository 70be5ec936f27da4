package dataframe

import (
	"maps"
	"slices"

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
	var valued []bool // the key has held more than null
	index := map[string]int{}
	var p part
	var top place
	var size int64
	for !p.last {
		if err := next(&p); err != nil {
			return nil, top.shift(err)
		}
		lines, err := eachObject(p.data, func(key []byte, cell format.Cell) *ReadError {
			if j, known := index[string(key)]; known {
				valued[j] = valued[j] || isFilled(cell)
				return nil
			}
			if c.garbled(key) {
				return c.encodingError(string(key))
			}
			if len(keys) == format.MaxColumns {
				return sizeError(len(keys))
			}
			index[string(key)], keys = len(keys), append(keys, norm.NFC.String(string(key)))
			valued = append(valued, isFilled(cell))
			return nil
		}, func(int) error { top.row++; return nil })
		if err != nil {
			return nil, top.shift(err)
		}
		top.line, size = top.line+lines, size+int64(len(p.data))
	}
	keys = dropNullObjects(keys, valued, index, c)
	// Keys that each occur on few lines make a table far larger than its file.
	tableBytes := 8 * int64(top.row) * int64(len(keys))
	if limit := format.MaxExpanded(size); tableBytes > limit {
		return nil, problemf("%d rows with %d different keys would fill more than the limit of %d MiB "+
			"for a file of this size; give the lines the same keys", top.row, len(keys), limit>>20)
	}
	partSize := max(1, partBytes/int(1+tableBytes/(4*size)))
	t := &table{ownNull: true, open: func() (partReader, error) { return text.parts(0, partSize, cutLines) }}
	t.names, t.unnamed = format.DistinctNames(keys)
	t.records = func(p *part, visit visitor) (int, error) { return jsonRecords(p, index, len(keys), visit) }
	return t, nil
}

// noColumn is the index of a key that has no column.
const noColumn = -1

// dropNullObjects leaves out the keys that hold only objects and null, and
// renumbers the index. Their members are the columns, which a null leaves
// missing. If the object is null on every line, the members are those asked for.
func dropNullObjects(keys []string, valued []bool, index map[string]int, c *config) (kept []string) {
	asked := slices.Sorted(maps.Keys(c.only))
	sorted := slices.Sorted(slices.Values(keys))
	// membersOf returns the names in a sorted list that lie within the object at key.
	membersOf := func(key string, names []string) []string {
		from, _ := slices.BinarySearch(names, key+".")
		to, _ := slices.BinarySearch(names, key+"/") // the character after the dot
		return names[from:to]
	}
	absent := map[string]bool{}
	renumbered := make([]int, len(keys))
	for j, key := range keys {
		if !valued[j] {
			for _, member := range membersOf(key, asked) {
				if _, found := slices.BinarySearch(sorted, member); !found {
					absent[member] = true
				}
			}
		}
		renumbered[j] = noColumn
		if valued[j] || c.only[key] || len(membersOf(key, sorted)) == 0 {
			renumbered[j], kept = len(kept), append(kept, key)
		}
	}
	for key, j := range index {
		index[key] = renumbered[j]
	}
	return append(kept, slices.Sorted(maps.Keys(absent))...)
}

// jsonRecords visits each line's values, placed by the index of their keys. A
// key that a line lacks gives an empty cell.
func jsonRecords(p *part, index map[string]int, width int, visit visitor) (lines int, err error) {
	cells, seen := p.cells[:width], make([]bool, width)
	clear(cells)
	return eachObject(p.data, func(key []byte, cell format.Cell) *ReadError {
		j, known := index[string(key)]
		if !known {
			return problemf("the file was changed while it was being read")
		}
		if j == noColumn {
			return nil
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
