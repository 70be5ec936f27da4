package matfile

import (
	"fmt"
	"io"
	"unsafe"

	"golang.org/x/sys/cpu"

	"github.com/lariat-stats/lariat/internal/files/mmap"
	"github.com/lariat-stats/lariat/internal/files/npy"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
)

// ReadHeader reads the header of a .npy file, which must have some values.
func (in *Input) ReadHeader() (npy.Header, error) {
	h, err := npy.ReadHeader(in, in.Size)
	switch {
	case in.gzipped && h.End() > in.Size:
		return h, errExpands
	case err == nil && h.Count() == 0:
		return h, fmt.Errorf("the array is empty: %d rows by %d columns", h.Rows, h.Columns)
	}
	return h, err
}

// ReadNames reads what follows the values of a .npy file, as far as any gzip
// checksum. Gzip finds damage only there, so the stream is read to its end.
func (in *Input) ReadNames(h npy.Header) ([]string, error) {
	names, err := npy.ReadNames(in, h.Columns)
	if err == nil && in.gzipped {
		_, err = io.Copy(io.Discard, in)
	}
	return names, err
}

// readNumPy keeps the values in the narrowest type that the solvers read and
// that holds them exactly.
func readNumPy(in *Input) (contents, error) {
	h, err := in.ReadHeader()
	switch {
	case err != nil:
		return contents{}, err
	case h.Type.Holder() == npy.Int8:
		return readArray[int8](in, h)
	case h.Type.Holder() == npy.Float32:
		return readArray[float32](in, h)
	}
	return readArray[float64](in, h)
}

// readArray maps a file whose bytes are already a column-major []T on this
// processor, and loads any other.
func readArray[T columns.Element](in *Input, h npy.Header) (contents, error) {
	aligned := h.Offset%int64(h.Type.Size) == 0
	if in.info != nil && h.ByColumn && h.Type == h.Type.Holder() && aligned && !cpu.IsBigEndian {
		return mapArray[T](in, h)
	}
	return loadArray[T](in, h)
}

// mapArray views the file's values in place. A mapping starts on a page, so an
// aligned offset gives aligned values.
func mapArray[T columns.Element](in *Input, h npy.Header) (c contents, err error) {
	c.names, err = npy.ReadNames(io.NewSectionReader(in.file, h.End(), in.Size-h.End()), h.Columns)
	if err != nil {
		return c, err
	}
	c.mapping, err = mmap.Map(in.file, in.info)
	if err != nil {
		return c, err
	}
	first := (*T)(unsafe.Pointer(unsafe.SliceData(c.mapping.Bytes()[h.Offset:])))
	c.store = columns.NewDense(h.Rows, h.Columns, h.Rows, unsafe.Slice(first, h.Count()))
	return c, nil
}

// loadArray copies the values into memory, by column. It checks the size first,
// since the header of a pipe can claim anything.
func loadArray[T columns.Element](in *Input, h npy.Header) (c contents, err error) {
	if h.Count() > maxLoaded/int64(h.Type.Holder().Size) {
		return c, fmt.Errorf("%d rows by %d columns need more than the limit of %d GiB of memory, "+
			"and only an uncompressed, column-major file of float64, float32 or int8 is read in place; "+
			"make one with lariat convert", h.Rows, h.Columns, maxLoaded>>30)
	}
	data, run := make([]T, h.Count()), 1<<16
	if !h.ByColumn {
		run = h.Columns * max(1, min(64, 1<<21/h.Columns), run/h.Columns)
	}
	err = npy.ReadValues(in, h, run, func(values []float64, first int64) error {
		if h.ByColumn {
			gather(data[first:][:len(values)], values, 1)
			return nil
		}
		// A band of rows at a time, so that writes fill whole cache lines.
		top, _ := h.Place(first)
		for j := range h.Columns {
			gather(data[j*h.Rows+top:][:len(values)/h.Columns], values[j:], h.Columns)
		}
		return nil
	})
	if err != nil {
		return c, err
	}
	c.store = columns.NewDense(h.Rows, h.Columns, h.Rows, data)
	c.names, err = in.ReadNames(h)
	return c, err
}

// gather sets dst[i] to src[i·stride].
func gather[T columns.Element](dst []T, src []float64, stride int) {
	for i := range dst {
		dst[i] = T(src[i*stride])
	}
}
