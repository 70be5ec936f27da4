package dataframe

import (
	"cmp"
	"errors"
	"io"
	"iter"
	"slices"
	"strings"

	"golang.org/x/text/transform"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// A columnar is an open file of typed columns.
type columnar struct {
	format.Table
	what string // the format, for messages
}

// A piece is a chunk of a table, with the options applied.
type piece struct {
	*Frame
	share float64 // of the table up to its end, or 0 if that is unknown
}

// openColumnar reads a file's schema, or says why its format cannot be read.
func openColumnar(s signature, file *io.SectionReader, c *config) (*columnar, error) {
	read := map[string]format.Columnar{
		"parquet": format.Parquet, "arrow": format.Arrow, "stata": format.Stata, "spss": format.SPSS, "sas": format.SAS,
	}[s.pkg]
	if read == nil {
		return nil, s.refusal()
	}
	request := format.Request{Want: c.wantTyped, Member: c.sheet, Missing: c.missingNumbers, Codes: c.codes}
	if c.encoding != "" {
		decoder, err := namedDecoder(c.encoding)
		if err != nil {
			return nil, err
		}
		request.Decoder = cmp.Or(decoder, transform.Transformer(transform.Nop))
	}
	t, err := format.Try(func() (format.Table, error) { return read(file, request) })
	return &columnar{t, s.what}, explainDamage(s.what, err)
}

// wantTyped leaves out an index that pandas saved with no name, like row names, unless
// it is asked for.
func (c *config) wantTyped(column string) format.Want {
	want := c.want(column)
	if want == format.AsStored && c.only == nil && strings.HasPrefix(column, format.UnnamedIndex) {
		return format.Skip
	}
	return want
}

// explainDamage turns an error from a decoder into a ReadError, unless it is one.
func explainDamage(what string, err error) error {
	if _, explained := errors.AsType[*ReadError](err); err == nil || explained {
		return err
	}
	return problemf("the %s file is damaged, cut short or of a kind that cannot be read (%v); "+
		"copy or export it again", what, err)
}

// chunks yields the rows, or one empty frame if there are none. A reader counts rows from
// the top of its chunk, so errors are moved down by the rows before.
func (t *columnar) chunks(c *config) iter.Seq2[piece, error] {
	return func(yield func(piece, error) bool) {
		for rows := 0; ; {
			chunk, err := format.Try(t.Next)
			if err == nil && chunk.Rows == 0 {
				if rows > 0 {
					return
				}
				chunk.Frame = t.Empty
			}
			var f *Frame
			if err == nil {
				f, err = t.frame(chunk, c)
			}
			if e, ok := errors.AsType[*ReadError](err); ok && e.Row > 0 {
				e.Row += rows
			}
			if !yield(piece{f, chunk.Share}, explainDamage(t.what, err)) || err != nil || chunk.Rows == 0 {
				return
			}
			rows += chunk.Rows
		}
	}
}

// frame applies the options to a chunk. Its columns keep what the file declares of them.
func (t *columnar) frame(chunk format.Chunk, c *config) (*Frame, error) {
	f := chunk.Frame.(*Frame)
	f.rows = chunk.Rows
	stored := slices.Clone(f.cols)
	if err := c.adjust(f); err != nil {
		return nil, err
	}
	for j, was := range stored {
		col := &f.cols[j]
		col.index = slices.Contains(t.Index, col.name)
		if col.kind == Text && was.order != nil {
			missing := func(level string) bool { return c.missing[level] && !c.levels[col.name][level] }
			order := format.Extend(slices.DeleteFunc(slices.Clone(was.order), missing), col.levels)
			col.order, col.ordered = order, was.ordered
		}
	}
	return f, nil
}

// loadColumnar yields a table of the given size in bytes as one frame, or in chunks. These
// formats store a constant column in a few bytes, so the size of a whole frame is predicted
// and checked before memory is set aside for it.
func loadColumnar(chunks iter.Seq2[piece, error], size int64, chunked bool, yield consumer) error {
	var whole []builder
	var declared []Column // with no rows
	rows := 0
	for chunk, err := range chunks {
		if err != nil {
			return err
		}
		if declared == nil {
			declared = make([]Column, len(chunk.cols))
		}
		for j := range chunk.cols {
			shareOrder(&declared[j], &chunk.cols[j])
		}
		if chunked {
			if !yield(chunk.Frame) {
				return nil
			}
			continue
		}
		rows += chunk.rows
		cells := float64(rows) * float64(max(1, len(chunk.cols))) / cmp.Or(chunk.share, 1)
		if limit := format.MaxExpanded(size); cells > float64(limit) {
			return problemf("the file declares %.0f cells, more than the limit of %d for its size; "+
				"if it is sound, read it in chunks", cells, limit)
		}
		for j, col := range chunk.cols {
			if j == len(whole) {
				whole = append(whole, builder{name: col.name, kind: col.kind})
			}
			whole[j].reserve(chunk.rows, chunk.share)
			whole[j].appendColumn(col)
		}
	}
	if chunked {
		return nil
	}
	f, err := finish(whole)
	if err != nil {
		return err
	}
	f.rows = rows
	for j := range f.cols {
		f.cols[j].index = declared[j].index
		shareOrder(&declared[j], &f.cols[j])
	}
	yield(f)
	return nil
}

// shareOrder adds what a chunk's column declares to what the earlier ones did, and gives it
// the resulting order. So a later dictionary can add levels, and none is forgotten.
func shareOrder(declared, col *Column) {
	declared.index = col.index
	switch {
	case declared.order == nil:
		declared.order, declared.ordered = col.order, col.ordered
	case col.order != nil && !slices.Equal(declared.order, col.order):
		declared.order = format.MergeOrders(declared.order, col.order)
	}
	if declared.order != nil {
		declared.order = format.Extend(declared.order, col.levels)
		col.order, col.ordered = declared.order, declared.ordered
	}
}
