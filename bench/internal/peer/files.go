package peer

import (
	"encoding/binary"
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/lariat-stats/lariat/bench/internal/workload"
)

// Files hold a workload's data for the scripts, as raw little-endian arrays in
// a temporary directory. They are written when a peer first needs them.
type Files struct {
	data *workload.Data
	dir  string
}

// NewFiles returns the files of d, which the caller must remove.
func NewFiles(d *workload.Data) *Files { return &Files{data: d} }

// Remove deletes whatever was written.
func (f *Files) Remove() error { return os.RemoveAll(f.dir) }

func (f *Files) path(name string) string { return filepath.Join(f.dir, name) }

// write makes the files, unless an earlier peer needed them.
func (f *Files) write() (err error) {
	if f.dir != "" {
		return nil
	}
	f.dir, err = os.MkdirTemp("", "lariat-bench")
	if err != nil {
		return err
	}
	return errors.Join(
		WriteArray(f.path("x"), f.data.X),
		WriteArray(f.path("y"), f.data.Y),
		WriteArray(f.path("row"), f.data.Row),
		WriteArray(f.path("start"), narrow(f.data.Start)),
		WriteArray(f.path("fold"), narrow(f.data.FoldOf)),
	)
}

// WriteArray makes a file of raw little-endian values, which R and Python read as they are.
func WriteArray[T float64 | int32](name string, values []T) error {
	file, err := os.Create(name)
	if err != nil {
		return err
	}
	// binary.Write copies all that it is given, and X may be most of memory.
	for chunk := range slices.Chunk(values, 1<<16) {
		err = binary.Write(file, binary.LittleEndian, chunk)
		if err != nil {
			break
		}
	}
	return errors.Join(err, file.Close())
}

// narrow converts to R's integers.
func narrow(values []int) []int32 {
	narrowed := make([]int32, len(values))
	for i, v := range values {
		narrowed[i] = int32(v)
	}
	return narrowed
}
