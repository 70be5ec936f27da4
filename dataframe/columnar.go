package dataframe

import (
	"cmp"
	"errors"
	"io"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// loadColumnar yields a file of typed columns as one frame, or in chunks. A
// reader counts rows from the top of its chunk, so errors are moved down by the
// rows before. These formats store a constant column in a few bytes, so the size
// of a whole frame is predicted and checked before memory is set aside for it.
func loadColumnar(read format.Columnar, file *io.SectionReader, c *config, chunked bool, yield consumer) error {
	var whole []builder
	rows := 0
	for chunk, err := range read(file, c.want) {
		if err == nil {
			err = c.adjust(chunk.Frame.(*Frame))
		}
		if e, ok := errors.AsType[*ReadError](err); ok && e.Row > 0 {
			e.Row += rows
		}
		if err != nil {
			return err
		}
		f := chunk.Frame.(*Frame)
		rows += f.rows
		if chunked {
			if !yield(f) {
				return nil
			}
			continue
		}
		cells := float64(rows) * float64(len(f.cols)) / cmp.Or(chunk.Share, 1)
		if limit := format.MaxExpanded(file.Size()); cells > float64(limit) {
			return problemf("the file declares %.0f cells, more than the limit of %d for its size; "+
				"if it is sound, read it in chunks", cells, limit)
		}
		for j, col := range f.cols {
			if j == len(whole) {
				whole = append(whole, builder{name: col.name, kind: col.kind})
			}
			whole[j].reserve(f.rows, chunk.Share)
			whole[j].appendColumn(col)
		}
	}
	if chunked {
		return nil
	}
	f, err := finish(whole)
	if err == nil {
		yield(f)
	}
	return err
}
