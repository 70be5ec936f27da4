package workload

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
)

// A dataset is real data in an R package.
type dataset struct {
	name, rPackage string
	values         string // an R expression for X by column, then y
}

var (
	golub = dataset{"golub", "multtest", "c(t(golub), golub.cl)"}
	spam  = dataset{"spam", "kernlab", `c(as.matrix(spam[1:57]), spam$type == "spam")`}
)

// ErrUnavailable is wrapped by the error for real data that R cannot supply.
var ErrUnavailable = errors.New("the data are not installed")

// load reads the data from the user's cache, to which R exports them on first use.
func (s *dataset) load(ctx context.Context, d *Data) error {
	cache, err := os.UserCacheDir()
	if err != nil {
		return err
	}
	file := filepath.Join(cache, "lariat-bench", s.name+".f64")
	raw, err := os.ReadFile(file)
	if errors.Is(err, fs.ErrNotExist) {
		if err = s.export(ctx, file); err == nil {
			raw, err = os.ReadFile(file)
		}
	}
	if err != nil {
		return err
	}
	values := make([]float64, d.N*(d.P+1))
	if len(raw) != binary.Size(values) {
		return fmt.Errorf("%s does not hold %d × %d data; real data cannot be scaled, and a damaged file should be deleted", file, d.N, d.P)
	}
	_, err = binary.Decode(raw, binary.LittleEndian, values)
	d.X, d.Y = values[:d.N*d.P], values[d.N*d.P:]
	return err
}

func (s *dataset) export(ctx context.Context, file string) error {
	if err := os.MkdirAll(filepath.Dir(file), 0o755); err != nil {
		return err
	}
	script := fmt.Sprintf(`data(%s, package = %q); writeBin(as.double(%s), commandArgs(TRUE), endian = "little")`,
		s.name, s.rPackage, s.values)
	if err := exec.CommandContext(ctx, "Rscript", "-e", script, file).Run(); err != nil {
		return fmt.Errorf("%w: %s needs R and its package %s (%v)", ErrUnavailable, s.name, s.rPackage, err)
	}
	return nil
}
