package dataframe

import (
	"errors"
	"iter"
	"os"

	"github.com/lariat-stats/lariat/internal/files/gunzip"
)

// A file becomes a frame in these steps:
//
//  1. input.go makes it readable more than once, and detect.go tells its format.
//     The formats with typed columns go straight to columnar.go, and a folder of
//     them goes by way of folder.go.
//  2. delimited.go, jsonl.go or sheet.go presents any other as a table: a header,
//     and records of text in parts that can be worked on separately.
//  3. survey.go gathers evidence about each column from the first rows.
//  4. infer.go and locale.go turn that into a plan for each column, or an error
//     where they would have to guess.
//  5. pipeline.go converts the parts by the plans, in parallel, and load.go
//     gathers them. A cell that does not suit its plan leads back to step 3, this
//     time over every row.

// Read reads the file at path, or standard input if path is "-". The format is
// told from the contents, not from the name: delimited text, JSON Lines, or,
// once their subpackages are imported, xlsx, Parquet, Arrow, Stata, SPSS or SAS.
// Any of them may be gzipped. A folder of Parquet or Arrow files is one table,
// with a column for each key of subfolders such as year=2024.
//
// A fault in the contents, or a doubt about their meaning, is a [*ReadError].
func Read(path string, opts ...Option) (frame *Frame, err error) {
	err = load(path, opts, false, func(f *Frame) bool { frame = f; return true })
	return frame, err
}

// Scan is [Read] in chunks of a few megabytes, for files larger than memory.
// Each range over the result reads the file afresh, and yields at least one
// frame or an error. An error is the last thing yielded.
//
// Every chunk has the same names and kinds, and belongs to the caller. A Text
// column has only the levels of its own chunk. If a late row shows that earlier
// chunks were misread, the error names the option to scan again with.
func Scan(path string, opts ...Option) iter.Seq2[*Frame, error] {
	return func(yield func(*Frame, error) bool) {
		if err := load(path, opts, true, func(f *Frame) bool { return yield(f, nil) }); err != nil {
			yield(nil, err)
		}
	}
}

// A consumer is given each frame that is read, and returns false to stop the reading.
type consumer func(*Frame) bool

// load is the one route for [Read] and [Scan]. It gives a [ReadError] its path,
// which the readers below do not know.
func load(path string, opts []Option, chunked bool, yield consumer) error {
	c, err := newConfig(opts)
	if err != nil {
		return err
	}
	c.path = path
	if path == "-" {
		c.path = "standard input"
	}
	err = loadPath(path, c, chunked, c.withLayout(yield))
	if errors.Is(err, errStop) {
		return nil
	}
	if damage, ok := errors.AsType[gunzip.DamagedError](err); ok {
		err = problemf("%v", damage)
	}
	if e, ok := errors.AsType[*ReadError](err); ok && e.Path == "" {
		e.Path = c.path
	}
	return err
}

func loadPath(path string, c *config, chunked bool, yield consumer) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() && path != "-" {
		c.layout.Format = "a folder of Parquet or Arrow files"
		return loadFolder(path, c, chunked, yield)
	}
	file, release, err := open(path)
	if err != nil {
		return err
	}
	defer release()
	return loadFile(file, c, chunked, yield)
}
