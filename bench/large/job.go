package main

import (
	"bytes"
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
	"github.com/lariat-stats/lariat/internal/dev/meter"
	"github.com/lariat-stats/lariat/internal/files/npy"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/solver/storage"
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
	o := outcome{
		Time: time.Since(start), CPU: meter.Process().CPU - startCPU,
		Solutions: len(path.Solutions), Passes: 1,
	}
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

// fit returns the path on all rows, with the job's folds fitted beside it if it has any.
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
	file, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	h, err := npy.ReadHeader(bytes.NewReader(file), int64(len(file)))
	switch {
	case err != nil:
		return nil, err
	case h.Type == npy.Int8:
		return view[int8](file, h), nil
	}
	return view[float64](file, h), nil
}

// view takes the file's values in place, so that the heap holds one copy. The header's
// padding aligns them.
func view[T columns.Element](file []byte, h npy.Header) mat.Matrix {
	data := unsafe.Slice((*T)(unsafe.Pointer(&file[h.Offset])), h.Count())
	return storage.Matrix(columns.NewDense(h.Rows, h.Columns, h.Rows, data))
}
