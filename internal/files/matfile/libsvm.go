package matfile

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
)

// readLIBSVM reads lines of the form "label index:value …", from the current one
// on. The format does not record the number of columns, which is taken from the
// largest index.
func readLIBSVM(text *lines, opts Options) (c contents, err error) {
	if _, err := text.value(text.fields[0]); err != nil && !bytes.Contains(text.scanner.Bytes(), []byte(":")) {
		return c, errUnknownFormat
	}
	var cells columns.Triplets
	for more := true; more; more = text.next("#") {
		label, err := text.value(text.fields[0])
		if err != nil {
			return c, text.errorf("it starts with %.40q; a line of LIBSVM starts with one numeric label",
				text.fields[0])
		}
		if err := readPairs(text, len(c.labels), &cells); err != nil {
			return c, err
		}
		c.labels = append(c.labels, label)
	}
	if err := text.err(); err != nil {
		return c, err
	}
	if len(cells.Column) == 0 {
		return c, errUnknownFormat
	}
	// The format counts from 1, but scikit-learn writes it from 0.
	in := &indexing{least: int(slices.Min(cells.Column)), greatest: int(slices.Max(cells.Column))}
	in.first, in.stated = min(in.least, 1), opts.FirstIndex != nil
	if in.stated {
		in.first = *opts.FirstIndex
	}
	if in.least < in.first {
		return c, errors.New("index 0 occurs, so the first index is not 1")
	}
	for k := range cells.Column {
		cells.Column[k] -= int32(in.first)
	}
	n, p := len(c.labels), in.greatest+1-in.first
	if err := text.checkDims(n, p); err != nil && p > opts.MinColumns {
		return c, err
	}
	c.store, c.indices = cells.Compress(n, max(p, opts.MinColumns)), in
	return c, nil
}

var errUnknownFormat = errors.New("the file is not .npy, Matrix Market or LIBSVM; " +
	"if it is a table, make it a matrix with lariat convert")

// readPairs adds the current line's entries as row i. They may come in any
// order. A qid, which groups rows for ranking, is no column.
func readPairs(text *lines, i int, cells *columns.Triplets) error {
	if i == math.MaxInt32 {
		return text.errorf("the limit is %d rows; split the file", i)
	}
	first := len(cells.Column)
	for _, field := range text.fields[1:] {
		index, number, ok := bytes.Cut(field, []byte(":"))
		switch {
		case !ok && len(cells.Column) == 0:
			return errUnknownFormat
		case !ok:
			return text.errorf("%.40q is not a pair; write index:value", field)
		case bytes.EqualFold(index, []byte("qid")):
			continue
		}
		j, indexErr := text.whole(index, "index", 0, math.MaxInt32-1)
		v, valueErr := text.value(number)
		if indexErr != nil || valueErr != nil {
			return cmp.Or(indexErr, valueErr)
		}
		cells.Add(i, j, v)
	}
	indices := cells.Column[first:]
	if !slices.IsSorted(indices) {
		indices = slices.Sorted(slices.Values(indices))
	}
	for k := 1; k < len(indices); k++ {
		if indices[k] == indices[k-1] {
			return text.errorf("index %d occurs twice; give each column one value", indices[k])
		}
	}
	return nil
}
