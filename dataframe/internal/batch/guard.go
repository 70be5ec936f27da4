package batch

import (
	"errors"
	"fmt"

	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// Guard runs a step of decoding a file in the named format. It turns an error
// from arrow-go, or the panic with which it may meet bad bytes, into a ReadError.
func Guard[T any](name string, step func() (T, error)) (_ T, err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("%v", r)
		}
		if _, explained := errors.AsType[*dataframe.ReadError](err); err != nil && !explained {
			err = &dataframe.ReadError{Problem: fmt.Sprintf("the %s file is damaged, cut short "+
				"or of a kind that cannot be read (%v); copy or export it again", name, err)}
		}
	}()
	return step()
}

// Allocator returns an allocator that panics, for [Guard] to report, rather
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
