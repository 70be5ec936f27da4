package dataframe

import (
	"errors"
	"iter"

	"github.com/lariat-stats/lariat/internal/files/gunzip"
)

// A file becomes a frame in these steps:
//
//  1. input.go makes it readable more than once, and detect.go tells its format.
//     Parquet and Arrow have typed columns, and go straight to columnar.go.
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
// once their subpackages are imported, xlsx, Parquet or Arrow. Any of them may
// be gzipped.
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
	file, release, err := open(path)
	if err != nil {
		return err
	}
	defer release()
	err = loadFile(file, c, chunked, yield)
	if errors.Is(err, errStop) {
		return nil
	}
	if damage, ok := errors.AsType[gunzip.DamagedError](err); ok {
		err = problemf("%v", damage)
	}
	if e, ok := errors.AsType[*ReadError](err); ok {
		e.Path = path
		if path == "-" {
			e.Path = "standard input"
		}
	}
	return err
}
