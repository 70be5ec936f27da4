package matfile

import (
	"bytes"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/internal/files/npy"
)

func TestLoadingIsLimited(t *testing.T) {
	var header bytes.Buffer
	if err := npy.WriteHeader(&header, npy.Float64, 1<<14, 1<<14+1); err != nil {
		t.Fatal(err)
	}
	in, err := newInput(&header, 1<<40) // as from a pipe, which cannot be mapped
	if err == nil {
		_, err = in.read(Options{})
	}
	if err == nil || !strings.Contains(err.Error(), "limit of 2 GiB") || !strings.Contains(err.Error(), "lariat convert") {
		t.Errorf("the error is %v", err)
	}
}
