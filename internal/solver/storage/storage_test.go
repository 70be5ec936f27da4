package storage_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/internal/solver/storage"
	"github.com/lariat-stats/lariat/matrix"
)

func Example() {
	x := mat.NewDense(2, 2, []float64{1, 2, 3, 4})
	fmt.Println(storage.Guard(x, func() ([]float64, error) {
		column := make([]float64, 2)
		storage.Of(x).Load(column, 1, 0, 1, nil, 0)
		return column, nil
	}))
	// Output: [2 4] <nil>
}

func TestOnlyRowMajorDataAreCopied(t *testing.T) {
	data := []float64{1, 2, 3, 4, 5, 6}
	byColumn, err := matrix.ColMajor(3, 2, data)
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		x      mat.Matrix
		shared bool
	}{
		"column-major": {byColumn, true},
		"transposed":   {mat.NewDense(2, 3, data).T(), true},
		"row-major":    {mat.NewDense(3, 2, data), false},
	} {
		store := storage.Of(c.x)
		if public := storage.Matrix(store); !mat.Equal(public, c.x) || storage.Of(public) != store {
			t.Errorf("%s: the store does not stand for the matrix", name)
		}
		data[0]++
		if shared := store.At(0, 0) == data[0]; shared != c.shared {
			t.Errorf("%s: shared is %v", name, shared)
		}
	}
}

func TestGuardRefusesAClosedFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "x.npy")
	header := fmt.Sprintf("\x93NUMPY\x01\x00\x76\x00%-117s\n", "{'descr': '|i1', 'fortran_order': True, 'shape': (2, 1), }")
	if err := os.WriteFile(path, []byte(header+"\x07\x09"), 0o600); err != nil {
		t.Fatal(err)
	}
	file, err := matrix.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	own := errors.New("the reader's own error")
	read := func() (float64, error) { return storage.Of(file).At(1, 0), own }
	if got, err := storage.Guard(file, read); got != 9 || err != own {
		t.Errorf("while open: got %v and %v", got, err)
	}
	if err := file.Close(); err != nil {
		t.Fatal(err)
	}
	if got, err := storage.Guard(file, read); got != 0 || err == nil || err == own {
		t.Errorf("once closed: got %v and %v", got, err)
	}
}
