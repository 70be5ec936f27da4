package convert

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/files/matfile"
	"github.com/lariat-stats/lariat/internal/files/npy"
	"github.com/lariat-stats/lariat/internal/text/suggest"
)

// copyFile copies a regular file, as an array if it starts like one. Otherwise the
// reader of tables takes it, and reports any failure to open it.
func (o *output) copyFile(path string, opts Options) error {
	in, err := matfile.OpenInput(path)
	if err != nil {
		return o.copyTable(path, opts)
	}
	defer in.Close()
	if !in.HasPrefix(npy.Magic) {
		return o.copyTable(path, opts)
	}
	if len(opts.Drop) > 0 {
		return fmt.Errorf("%s is an array, and only a table's columns can be dropped; "+
			"exclude them from the fit with an infinite penalty factor", path)
	}
	return inFile(path, o.readArray(in))
}

// readArray copies a .npy file and the names that follow its values.
func (o *output) readArray(in *matfile.Input) error {
	h, err := in.ReadHeader()
	switch {
	case err != nil:
		return err
	case h.ByColumn:
		err = o.copyColumns(in, h)
	default:
		err = o.copyRows(in, h)
	}
	if err == nil {
		o.names, err = in.ReadNames(h)
	}
	return err
}

// run is how many values of an array are read at a time.
const run = 1 << 19

// copyColumns copies a column-major array, which needs no transposing.
func (o *output) copyColumns(in *matfile.Input, h npy.Header) error {
	npy.WriteHeader(o.w, o.t, h.Rows, h.Columns)
	raw := make([]byte, min(run, h.Count())*int64(o.t.Size))
	return npy.ReadValues(in, h, run, func(values []float64, first int64) error {
		if k := npy.Encode(raw, o.t, values); k >= 0 {
			i, j := h.Place(first + int64(k))
			return o.refuse(i, j, values[k])
		}
		_, err := o.w.Write(raw[:len(values)*o.t.Size])
		return cmp.Or(err, o.ctx.Err())
	})
}

// copyRows copies a row-major array, in runs of whole rows.
func (o *output) copyRows(in *matfile.Input, h npy.Header) error {
	p := h.Columns
	err := npy.ReadValues(in, h, p*max(1, run/p), func(values []float64, _ int64) error {
		return o.addRows(len(values)/p, p, func(dst []float64, j, lo int) {
			for i := range dst {
				dst[i] = values[(lo+i)*p+j]
			}
		})
	})
	if err != nil {
		return err
	}
	return o.finishRows()
}

// copyTable copies a table, a chunk at a time.
func (o *output) copyTable(path string, opts Options) error {
	// As text, nothing in a dropped column can be at fault.
	for chunk, err := range dataframe.Scan(path, append(slices.Clip(opts.Read), dataframe.AsText(opts.Drop...))...) {
		if err != nil {
			return err
		}
		if err := o.addFrame(chunk, opts.Drop); err != nil {
			return inFile(path, err)
		}
	}
	return inFile(path, o.finishRows())
}

// addFrame appends a chunk. The first fixes the names of the columns.
func (o *output) addFrame(chunk *dataframe.Frame, drop []string) error {
	if o.names == nil {
		if err := o.chooseColumns(chunk, drop); err != nil {
			return err
		}
	}
	values := make([][]float64, len(o.names))
	for j, name := range o.names {
		column, err := chunk.Column(name)
		if err != nil {
			return err
		}
		if kind := column.Kind(); kind != dataframe.Number && kind != dataframe.Bool && chunk.Len() > 0 {
			return fmt.Errorf("column %q is of kind %v, and a matrix holds only numbers; "+
				"drop it, or code it as numbers", name, kind)
		}
		values[j] = column.Floats()
	}
	return o.addRows(chunk.Len(), len(values), func(dst []float64, j, lo int) { copy(dst, values[j][lo:]) })
}

// chooseColumns keeps the columns that are not dropped. A name that the table
// lacks is an error, since a misspelt response would otherwise stay among the
// predictors.
func (o *output) chooseColumns(table *dataframe.Frame, drop []string) error {
	dropped := make(map[string]bool, len(drop))
	for _, name := range drop {
		if _, err := table.Column(name); err != nil {
			return fmt.Errorf("there is no column %q to drop%s", name, suggest.Hint(name, table.Names()))
		}
		dropped[name] = true
	}
	return o.setNames(slices.DeleteFunc(table.Names(), func(name string) bool { return dropped[name] }))
}

// inFile puts the source's path before an error that names no file of its own.
func inFile(path string, err error) error {
	if _, named := errors.AsType[*os.PathError](err); err == nil || named {
		return err
	}
	if path == "-" {
		path = "standard input"
	}
	return fmt.Errorf("%s: %w", path, err)
}
