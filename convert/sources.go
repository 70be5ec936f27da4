package convert

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/matfile"
	"github.com/lariat-stats/lariat/internal/npy"
	"github.com/lariat-stats/lariat/internal/suggest"
)

// isArray reports whether path is a .npy file. A pipe cannot be read twice, so
// it counts as a table.
func isArray(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	in, err := matfile.OpenInput(path)
	if err != nil {
		return false
	}
	defer in.Close()
	return in.HasPrefix(npy.Magic)
}

func (o *output) copyArray(path string, opts Options) error {
	if len(opts.Drop) > 0 {
		return fmt.Errorf("%s is an array, and only a table's columns can be dropped; exclude them from the fit with an infinite penalty factor", path)
	}
	in, err := matfile.OpenInput(path)
	if err != nil {
		return err
	}
	defer in.Close()
	return inFile(path, o.readArray(in))
}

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

func (o *output) copyColumns(in *matfile.Input, h npy.Header) error {
	if err := npy.WriteHeader(o.w, o.t, h.Rows, h.Columns); err != nil {
		return err
	}
	raw := make([]byte, min(run, h.Count())*int64(o.t.Size))
	return npy.ReadValues(in, h, run, func(values []float64, first int64) error {
		if k := npy.Encode(raw, o.t, values); k >= 0 {
			i, j := h.Place(first + int64(k))
			return o.refuse(i, j, values[k])
		}
		if _, err := o.w.Write(raw[:len(values)*o.t.Size]); err != nil {
			return err
		}
		return o.ctx.Err()
	})
}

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

func (o *output) addFrame(chunk *dataframe.Frame, drop []string) error {
	if o.names == nil {
		if err := o.chooseColumns(chunk.Names(), drop); err != nil {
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
			return fmt.Errorf("column %q is of kind %v, and a matrix holds only numbers; drop it, or code it as numbers", name, kind)
		}
		values[j] = column.Floats()
	}
	return o.addRows(chunk.Len(), len(values), func(dst []float64, j, lo int) { copy(dst, values[j][lo:]) })
}

func (o *output) chooseColumns(all, drop []string) error {
	found := make(map[string]bool, len(drop))
	for _, name := range drop {
		found[name] = false
	}
	kept := make([]string, 0, len(all))
	for _, name := range all {
		if _, dropped := found[name]; dropped {
			found[name] = true
		} else {
			kept = append(kept, name)
		}
	}
	for _, name := range drop {
		if found[name] {
			continue
		}
		if nearest, ok := suggest.Nearest(name, all); ok {
			return fmt.Errorf("there is no column %q to drop; did you mean %q?", name, nearest)
		}
		return fmt.Errorf("there is no column %q to drop", name)
	}
	return o.setNames(kept)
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
