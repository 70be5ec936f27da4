package parquet

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/schema"

	"github.com/lariat-stats/lariat/dataframe/internal/batch"
)

// A leaf reads one stored column, through all the row groups.
type leaf interface {
	// next returns the entries of the next rows, which are valid until the next call.
	next(rows int) (entries, error)
}

// entries are what a leaf stores for some rows: one for each row, or more within a list. The
// definition level of an entry says how many of the optional and repeated fields above it are
// present. Its repetition level says which list it continues, and is 0 at the start of a row.
type entries struct {
	batch.View
	definition, repetition []int16 // empty if the schema makes them all 0
}

// A place is a stored column of a file.
type place struct {
	source *source
	column int
	schema *schema.Column
}

// A typedLeaf decodes values of type S, and holds them as V.
type typedLeaf[S, V any] struct {
	place
	// keep copies values out of the page, and view gives them their meaning.
	keep func(kept []V, decoded []S) []V
	view func([]V) batch.View
	null V

	groups  []int // that are not begun
	pages   pageDecoder[S]
	decoded []S

	// The entries that are held, of which the first few were handed out by the last call.
	values                 []V
	definition, repetition []int16
	handed                 int
}

// A pageDecoder is arrow-go's reader of one column in one row group.
type pageDecoder[S any] interface {
	file.ColumnChunkReader
	ReadBatchInPage(size int64, values []S, definition, repetition []int16) (entries int64, present int, err error)
}

// batchEntries is how many entries are decoded at once: few enough to stay in the cache.
const batchEntries = 1024

func (l *typedLeaf[S, V]) next(rows int) (entries, error) {
	l.values = slices.Delete(l.values, 0, l.handed)
	l.definition = slices.Delete(l.definition, 0, min(l.handed, len(l.definition)))
	l.repetition = slices.Delete(l.repetition, 0, min(l.handed, len(l.repetition)))
	var err error
	if l.schema.MaxRepetitionLevel() == 0 {
		l.handed, err = l.fill(rows)
	} else {
		l.handed, err = l.fillLists(rows)
	}
	if err != nil {
		return entries{}, err
	}
	e := entries{View: l.view(l.values[:l.handed]), definition: l.definition, repetition: l.repetition}
	e.Len = l.handed
	present, levels := l.schema.MaxDefinitionLevel(), l.definition
	e.Null = func(i int) bool { return present > 0 && levels[i] < present }
	return e, nil
}

// fill decodes the given rows of a column with one entry in each.
func (l *typedLeaf[S, V]) fill(rows int) (int, error) {
	l.values = slices.Grow(l.values, rows)
	for len(l.values) < rows {
		more, err := l.decode(min(batchEntries, rows-len(l.values)))
		if err != nil || !more {
			return 0, l.explain(err)
		}
	}
	return rows, nil
}

// fillLists decodes until the row after the given ones has begun, or the column has ended,
// and returns the number of entries before that.
func (l *typedLeaf[S, V]) fillLists(rows int) (int, error) {
	const entryBytes = 32
	begun := 0
	for i := 0; rows > 0; i++ {
		if i == len(l.values) {
			if int64(i) > l.source.limit/entryBytes {
				return 0, fmt.Errorf("the lists of column %q are longer than the limit for its size", l.schema.Path())
			}
			more, err := l.decode(batchEntries)
			if err == nil && !more && begun == rows {
				return i, nil
			}
			if err != nil || !more {
				return 0, l.explain(err)
			}
		}
		if l.repetition[i] == 0 {
			begun++
		}
		if begun == 0 {
			return 0, l.explain(errors.New("a list continues that has not begun"))
		}
		if begun > rows {
			return i, nil
		}
	}
	return 0, nil
}

// explain returns the error of a column that has failed, or has ended too soon.
func (l *typedLeaf[S, V]) explain(err error) error {
	if err != nil {
		return fmt.Errorf("column %q: %w", l.schema.Path(), err)
	}
	return fmt.Errorf("column %q does not have the %d rows that the file declares", l.schema.Path(), l.source.rows)
}

// decode adds up to n entries, and reports whether there were any. Only the values that are
// present are stored, so it then moves them apart, from the last, to make room for the nulls.
func (l *typedLeaf[S, V]) decode(n int) (bool, error) {
	if more, err := l.findPage(); err != nil || !more {
		return false, err
	}
	l.decoded = slices.Grow(l.decoded[:0], n)[:n]
	definition := spare(&l.definition, n, l.schema.MaxDefinitionLevel())
	repetition := spare(&l.repetition, n, l.schema.MaxRepetitionLevel())
	count, present, err := l.pages.ReadBatchInPage(int64(n), l.decoded, definition, repetition)
	if err != nil || count == 0 {
		return false, err
	}
	start, end := len(l.values), len(l.values)+int(count)
	l.values = l.keep(slices.Grow(l.values, int(count)), l.decoded[:present])[:end]
	if repetition != nil {
		l.repetition = l.repetition[:end]
	}
	if definition == nil {
		return true, nil
	}
	l.definition = l.definition[:end]
	added, full := l.values[start:], l.schema.MaxDefinitionLevel()
	for i := len(added) - 1; i >= present; i-- {
		added[i] = l.null
		if definition[i] >= full {
			present--
			added[i] = added[present]
		}
	}
	return true, nil
}

// spare returns room for n more levels after those held, or nil if the highest is 0.
func spare(levels *[]int16, n int, highest int16) []int16 {
	if highest == 0 {
		return nil
	}
	*levels = slices.Grow(*levels, n)
	return (*levels)[len(*levels):][:n]
}

// findPage moves on to the next row group if this one is used up, and reports whether any
// entries remain.
func (l *typedLeaf[S, V]) findPage() (bool, error) {
	for l.pages == nil || !l.pages.HasNext() {
		if l.pages != nil {
			if err := cmp.Or(l.pages.Err(), l.pages.Close()); err != nil {
				return false, err
			}
			l.pages = nil
		}
		if len(l.groups) == 0 {
			return false, nil
		}
		s := l.source
		pages, err := s.RowGroup(l.groups[0]).GetColumnPageReader(l.column)
		if err != nil {
			return false, err
		}
		l.groups = l.groups[1:]
		//lint:ignore SA1019 No other constructor takes a page reader, and it is safe with the file's own pool.
		l.pages = file.NewColumnReader(l.schema, filledPages{pages}, s.memory, s.BufferPool()).(pageDecoder[S])
	}
	return true, nil
}
