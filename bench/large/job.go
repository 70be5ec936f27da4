package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"runtime"
	"time"
	"unsafe"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/columns"
	"github.com/lariat-stats/lariat/internal/meter"
	"github.com/lariat-stats/lariat/internal/npy"
	"github.com/lariat-stats/lariat/internal/storage"
	"github.com/lariat-stats/lariat/matrix"
)

// A job is one fit of the matrix in a file.
type job struct {
	Path   string
	Y      []float64
	Folds  int
	Mapped bool
}

// An outcome is what a job took. Its figures for the path are those of the fit to all rows.
type outcome struct {
	Time, CPU time.Duration
	// Heap is all the memory that the Go runtime has ever taken from the system.
	Heap      uint64
	Solutions int
	// Passes counts the pass that standardises X, and those that screen and check it.
	Passes   float64
	Deviance float64 // summed over the path
}

// serve does the job that text describes, and writes its outcome.
func serve(ctx context.Context, text string, out io.Writer) error {
	var j job
	if err := json.Unmarshal([]byte(text), &j); err != nil {
		return err
	}
	open := func() (mat.Matrix, error) { return matrix.Open(j.Path) }
	if !j.Mapped {
		x, err := load(j.Path)
		open = func() (mat.Matrix, error) { return x, err }
	}
	start, startCPU := time.Now(), meter.Process().CPU
	x, err := open()
	if err != nil {
		return err
	}
	path, err := j.fit(ctx, x)
	if err != nil {
		return err
	}
	o := outcome{Time: time.Since(start), CPU: meter.Process().CPU - startCPU, Solutions: len(path.Solutions), Passes: 1}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	o.Heap = memory.Sys
	for _, s := range path.Solutions {
		if !s.Converged {
			return fmt.Errorf("the fit did not converge at λ = %g", s.Lambda)
		}
		o.Passes += s.Screening.Passes
		o.Deviance += s.Deviance
	}
	return json.NewEncoder(out).Encode(o)
}

func (j job) fit(ctx context.Context, x mat.Matrix) (*glmpath.Path, error) {
	prob := glmpath.Problem{X: x, Y: family.Values(j.Y)}
	if j.Folds == 0 {
		return glmpath.Fit(ctx, prob, glmpath.Options{})
	}
	res, err := cv.Run(ctx, prob, cv.Options{Folds: j.Folds})
	if err != nil {
		return nil, err
	}
	return res.Path, nil
}

// load copies a workload's file to the heap, in the type that it is stored in.
func load(path string) (mat.Matrix, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	h, err := npy.ReadHeader(f, info.Size())
	switch {
	case err != nil:
		return nil, err
	case h.Type == npy.Int8:
		return loadAs[int8](f, h)
	}
	return loadAs[float64](f, h)
}

func loadAs[T columns.Element](r io.Reader, h npy.Header) (mat.Matrix, error) {
	data := make([]T, h.Count())
	_, err := io.ReadFull(r, unsafe.Slice((*byte)(unsafe.Pointer(&data[0])), h.End()-h.Offset))
	return storage.Matrix(columns.NewDense(h.Rows, h.Columns, h.Rows, data)), err
}
