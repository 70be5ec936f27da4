package workload

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/lariat-stats/lariat/bench/internal/program"
	"github.com/lariat-stats/lariat/dataframe"
)

// A dataset is real data in an R package.
type dataset struct {
	name, rPackage string
	values         string // an R expression: for a matrix, X by column and then y; for a table, a data frame
}

var (
	golub = dataset{"golub", "multtest", "c(t(golub), golub.cl)"}
	spam  = dataset{"spam", "kernlab", `c(as.matrix(spam[1:57]), spam$type == "spam")`}
)

// ErrUnavailable is wrapped by the error for real data that R cannot supply.
var ErrUnavailable = errors.New("the data are not installed")

// load reads a matrix and its response.
func (s *dataset) load(ctx context.Context, d *Data) error {
	file, err := s.cached(ctx, ".f64", `writeBin(as.double(%s), commandArgs(TRUE), endian = "little")`)
	if err != nil {
		return err
	}
	raw, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	values := make([]float64, d.N*(d.P+1))
	if len(raw) != binary.Size(values) {
		return fmt.Errorf("%s does not hold %d × %d data; real data cannot be scaled, "+
			"and a damaged file should be deleted", file, d.N, d.P)
	}
	_, err = binary.Decode(raw, binary.LittleEndian, values)
	d.X, d.Y = values[:d.N*d.P], values[d.N*d.P:]
	return err
}

// table reads a data frame.
func (s *dataset) table(ctx context.Context) (*dataframe.Frame, error) {
	file, err := s.cached(ctx, ".csv", `write.csv(%s, commandArgs(TRUE), row.names = FALSE)`)
	if err != nil {
		return nil, err
	}
	return dataframe.Read(file)
}

// cached returns the data's file in the user's cache. On first use, the first R on PATH that has
// the package exports them, by a command in which %s stands for the values.
func (s *dataset) cached(ctx context.Context, extension, command string) (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	file := filepath.Join(cache, "lariat-bench", s.name+extension)
	if _, err := os.Stat(file); !errors.Is(err, fs.ErrNotExist) {
		return file, err
	}
	if err := os.MkdirAll(filepath.Dir(file), 0o755); err != nil {
		return "", err
	}
	script := fmt.Sprintf("data(%s, package = %q); ", s.name, s.rPackage) + fmt.Sprintf(command, s.values)
	partial := file + ".part"
	defer os.Remove(partial)
	if program.FirstToSucceed(ctx, "Rscript", "-e", script, partial) == "" {
		absent := fmt.Errorf("%w: %s needs R and its package %s", ErrUnavailable, s.name, s.rPackage)
		return "", cmp.Or(ctx.Err(), absent)
	}
	return file, os.Rename(partial, file)
}
