package batch

import (
	"bufio"
	"fmt"
	"io"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// Records gives the records of an Arrow file or stream, and then io.EOF. Each is
// valid until the next.
type Records interface {
	Schema() *arrow.Schema
	Read() (arrow.RecordBatch, error)
}

// Open verifies the metadata, and returns a reader for the file format or the
// stream format. Of the two, only the first starts with a magic number.
func Open(file *io.SectionReader) (Records, error) {
	opts := []ipc.Option{
		ipc.WithAllocator(Allocator(file.Size())),
		ipc.WithMetadataSizeLimit(file.Size()),
		ipc.WithBodySizeLimit(file.Size()),
	}
	if bytesAt(file, 0, 1)[0] == ipc.Magic[0] {
		verifyFile(file)
		return ipc.NewFileReader(file, opts...)
	}
	verifyStream(file)
	return ipc.NewReader(bufio.NewReader(io.NewSectionReader(file, 0, file.Size())), opts...)
}

// Allocator returns an allocator that panics, for [format.Try] to catch, rather
// than give more at once than a file of the given size may unpack to.
func Allocator(size int64) memory.Allocator {
	return limited{memory.NewGoAllocator(), format.MaxExpanded(size)}
}

// limited bounds each allocation, not their sum: the danger is one false length.
type limited struct {
	memory.Allocator
	limit int64
}

func (a limited) check(size int) {
	if int64(size) > a.limit {
		panic(fmt.Sprintf("it declares a buffer of %d bytes, more than the limit of %d MiB for its size",
			size, a.limit>>20))
	}
}

func (a limited) Allocate(size int) []byte {
	a.check(size)
	return a.Allocator.Allocate(size)
}

func (a limited) Reallocate(size int, b []byte) []byte {
	a.check(size)
	return a.Allocator.Reallocate(size, b)
}
