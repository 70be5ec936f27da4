package dataframe

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// A folder is one table in many files. It has every column that any of them has, and then
// one for each key of its partitions. All is settled from every file's schema before the
// first row is read, so that it does not depend on the order of the files.
type folder struct {
	config  *config
	members []partFile
	size    int64
	columns []Column // with no rows
	keys    *Frame   // a row for each member
}

// loadFolder is [loadFile] for a folder.
func loadFolder(path string, c *config, chunked bool, yield consumer) error {
	members, err := listMembers(path, nil, 0)
	if err != nil {
		return err
	}
	if len(members) == 0 {
		return problemf("it is a folder with no Parquet or Arrow file in it; name the file to read")
	}
	d := &folder{config: c, members: members}
	for _, m := range members {
		d.size += m.size
	}
	if err := d.readKeys(); err != nil {
		return err
	}
	if err := d.readSchemas(); err != nil {
		return err
	}
	return loadColumnar(d.chunks, d.size, chunked, yield)
}

// use opens a member for as long as f runs, and names it in any error.
func (m partFile) use(c *config, f func(*columnar) error) error {
	file, release, err := open(m.path)
	if err != nil {
		return err
	}
	defer release()
	c.path = m.path
	t, err := openColumnar(m.format, file, c)
	if err == nil {
		err = f(t)
	}
	if e, ok := errors.AsType[*ReadError](err); ok {
		e.Path = m.path
	}
	return err
}

// readKeys makes columns of the names of the partitions.
func (d *folder) readKeys() (err error) {
	var names []string
	values := map[string][]string{}
	for i, m := range d.members {
		for _, key := range m.keys {
			if values[key.name] == nil {
				names, values[key.name] = append(names, key.name), make([]string, len(d.members))
			}
			values[key.name][i] = key.value
		}
	}
	var cols []Column
	for _, name := range names {
		if d.config.want(name) != format.Skip {
			cols = append(cols, partitionColumn(name, values[name], d.config))
		}
	}
	d.keys, err = New(cols...)
	if err == nil {
		err = d.config.adjust(d.keys)
	}
	if e, ok := errors.AsType[*ReadError](err); ok && e.Row > 0 {
		e.Path, e.Row = d.members[e.Row-1].path, 0
	}
	return err
}

// A variant is a column as one member has it, with no rows.
type variant struct {
	Column
	member *partFile
}

// readSchemas settles the columns. One that the files store is not also taken from a key.
func (d *folder) readSchemas() error {
	var names []string
	variants, factors := map[string][]variant{}, map[string]bool{}
	for i := range d.members {
		m := &d.members[i]
		err := m.use(d.config, func(t *columnar) error {
			empty, err := t.frame(format.Chunk{Frame: t.Empty}, d.config)
			if err != nil {
				return err
			}
			addAll(factors, t.Factors)
			for _, col := range empty.cols {
				if variants[col.name] == nil {
					names = append(names, col.name)
				}
				variants[col.name] = append(variants[col.name], variant{col, m})
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	for _, name := range names {
		col, err := d.reconcile(variants[name])
		if err != nil {
			return err
		}
		d.columns = append(d.columns, col)
	}
	for j, key := range d.keys.cols {
		if factors[key.name] && key.kind != Text && d.config.want(key.name) == format.AsStored {
			key, _ = key.AsFactor() // Its own values cannot be unlisted.
			d.keys.cols[j] = key
		}
		if variants[key.name] == nil {
			d.columns = append(d.columns, key.take(nil))
		}
	}
	return nil
}

// reconcile returns the column that the variants agree on. A writer has to guess the type
// of a column with no value, so where the kinds differ, only files with a value have a say.
func (d *folder) reconcile(variants []variant) (Column, error) {
	byKind := func(a, b variant) int { return cmp.Compare(a.kind, b.kind) }
	if last := slices.MaxFunc(variants, byKind); last.kind != slices.MinFunc(variants, byKind).kind {
		var filled []variant
		for _, v := range variants {
			found, err := v.hasValueInFile(*d.config)
			if err != nil {
				return Column{}, err
			}
			if found {
				filled = append(filled, v)
			}
		}
		variants = filled
		if len(filled) == 0 {
			return last.Column, nil
		}
	}
	col := variants[0].Column
	var orders [][]string
	for _, v := range variants {
		if v.kind != col.kind {
			return col, &ReadError{
				Column: col.name,
				Problem: fmt.Sprintf("its kind is %v in %s, but %v in %s",
					col.kind, variants[0].member.path, v.kind, v.member.path),
				Remedies: []Remedy{{SetText, col.name}, {SetNumber, col.name}},
			}
		}
		col.index, col.ordered = col.index && v.index, col.ordered || v.ordered
		if v.order != nil {
			orders = append(orders, v.order)
		}
	}
	col.order = format.MergeOrders(orders...)
	return col, nil
}

// hasValueInFile reads the one column as far as its first value.
func (v variant) hasValueInFile(c config) (found bool, err error) {
	c.only = map[string]bool{v.name: true}
	err = v.member.use(&c, func(t *columnar) error {
		for chunk, err := range t.chunks(&c) {
			found = err == nil && slices.ContainsFunc(chunk.cols, hasValue)
			if found || err != nil {
				return err
			}
		}
		return nil
	})
	return found, err
}

// chunks yields the rows of each member in turn, with the folder's columns.
func (d *folder) chunks(yield func(piece, error) bool) {
	yielded := false
	for i, m := range d.members {
		err := m.use(d.config, func(t *columnar) error {
			for chunk, err := range t.chunks(d.config) {
				if err != nil {
					return err
				}
				if chunk.rows == 0 && (yielded || i < len(d.members)-1) {
					continue
				}
				f, err := d.conform(chunk.Frame, i)
				if err != nil {
					return err
				}
				yielded = true
				if !yield(piece{Frame: f}, nil) { // Files compress too unequally to predict the rows.
					return errStop
				}
			}
			return nil
		})
		if err != nil {
			if !errors.Is(err, errStop) {
				yield(piece{}, err)
			}
			return
		}
	}
}

// conform gives a chunk of the member at index i the folder's columns. One that it lacks
// has the member's key, or is missing.
func (d *folder) conform(chunk *Frame, i int) (*Frame, error) {
	cols := make([]Column, len(d.columns))
	for j, want := range d.columns {
		stored, isStored := chunk.index[want.name]
		key, isKey := d.keys.index[want.name]
		switch {
		case isStored && chunk.cols[stored].kind == want.kind:
			cols[j] = chunk.cols[stored]
		case isKey && d.keys.cols[key].kind == want.kind:
			cols[j] = d.keys.cols[key].take(slices.Repeat([]int{i}, chunk.rows))
		default:
			b := builder{name: want.name, kind: want.kind}
			for range chunk.rows {
				b.appendMissing()
			}
			cols[j] = b.finish()
		}
		cols[j].index, cols[j].order, cols[j].ordered = want.index, want.order, want.ordered
	}
	f, err := New(cols...)
	if err == nil {
		f.rows = chunk.rows
	}
	return f, err
}
