package pipeline

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	_ "github.com/lariat-stats/lariat/dataframe/parquet" // the usual format of shards
	"github.com/lariat-stats/lariat/formula"
)

func isRemote(path string) bool { return strings.Contains(path, "://") }

// columns returns those that the model names, and whether it uses all the others too.
func (s Spec) columns() (names []string, all bool) {
	f, _ := formula.Parse(s.Model.Formula) // It parsed before it was packed.
	names, dot := f.Columns()
	return append(names, s.Model.Weights, s.Model.FoldColumn, s.Model.GroupColumn), dot && s.Model.Matrix == nil
}

// readOptions returns those that read the named columns, or all of them.
func (s Spec) readOptions(names []string, all bool) []dataframe.Option {
	opts := []dataframe.Option{
		dataframe.Delimiter(s.Delimiter), dataframe.Decimal(s.Decimal),
		dataframe.Missing(s.Missing...), dataframe.AsText(s.Text...),
	}
	if !all {
		opts = append(opts, dataframe.Only(names...))
	}
	return opts
}

// shardAt returns the file at path as a shard.
func shardAt(ctx context.Context, path string, opts []dataframe.Option) lariat.Shard {
	return lariat.Shard{Name: path, Chunks: func(yield func(*dataframe.Frame, error) bool) {
		err := withLocal(ctx, path, func(local string) error {
			for df, err := range dataframe.Scan(local, opts...) {
				if err != nil || !yield(df, nil) {
					return err
				}
			}
			return nil
		})
		if err != nil {
			yield(nil, err)
		}
	}}
}

// withLocal calls read with the path of the file, or of a temporary copy if it is
// remote, since the readers need to seek. Any error names the file.
func withLocal(ctx context.Context, path string, read func(local string) error) error {
	if !isRemote(path) {
		return read(path)
	}
	local, err := os.CreateTemp("", "lariat-shard-*")
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	defer os.Remove(local.Name())
	err = cmp.Or(download(ctx, local, path), local.Close())
	if err == nil {
		err = read(local.Name())
	}
	if fault, ok := errors.AsType[*dataframe.ReadError](err); ok {
		fault.Path = path
	} else if err != nil {
		err = &os.PathError{Op: "read", Path: path, Err: err}
	}
	return err
}

// download copies a file from the Beam file system that is registered for its scheme.
func download(ctx context.Context, dst io.Writer, path string) error {
	fs, err := filesystem.New(ctx, path)
	if err != nil {
		return err
	}
	defer fs.Close()
	src, err := fs.OpenRead(ctx, path)
	if err != nil {
		return err
	}
	defer src.Close()
	_, err = io.Copy(dst, src)
	return err
}

// save writes the model whole or not at all. An object store shows a file only
// once it is closed.
func save(ctx context.Context, res *lariat.Result, path string) error {
	if !isRemote(path) {
		return res.Save(path)
	}
	var model bytes.Buffer
	if err := res.Encode(&model); err != nil {
		return err
	}
	fs, err := filesystem.New(ctx, path)
	if err != nil {
		return err
	}
	defer fs.Close()
	return filesystem.Write(ctx, fs, path, model.Bytes())
}
