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

func (f *Files) write() (err error) {
	if f.dir != "" {
		return nil
	}
	if f.dir, err = os.MkdirTemp("", "lariat-bench"); err != nil {
		return err
	}
	return errors.Join(
		writeArray(f.path("x"), f.data.X),
		writeArray(f.path("y"), f.data.Y),
		writeArray(f.path("row"), f.data.Row),
		writeArray(f.path("start"), narrow(f.data.Start)),
		writeArray(f.path("fold"), narrow(f.data.FoldOf)),
	)
}

func writeArray[T float64 | int32](name string, values []T) error {
	file, err := os.Create(name)
	if err != nil {
		return err
	}
	// binary.Write copies all that it is given, and X may be most of memory.
	for chunk := range slices.Chunk(values, 1<<16) {
		if err = binary.Write(file, binary.LittleEndian, chunk); err != nil {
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
