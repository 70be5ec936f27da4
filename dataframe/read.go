package dataframe

import (
	"bytes"
	"errors"
	"io"
	"iter"
	"regexp"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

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

func load(path string, opts []Option, chunked bool, yield func(*Frame) bool) error {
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
	if e, ok := errors.AsType[*ReadError](err); ok {
		if e.Path = path; path == "-" {
			e.Path = "standard input"
		}
	}
	return err
}

// A signature is how a binary format starts.
type signature struct {
	magic  string
	what   string
	pkg    string // the subpackage that reads it, if any
	advice string
}

var signatures = []signature{
	{magic: "PAR1\x15", what: "Parquet", pkg: "parquet"},
	{magic: "ARROW1\x00", what: "Arrow", pkg: "arrow"},
	{magic: "\xff\xff\xff\xff", what: "Arrow", pkg: "arrow"},
	{magic: "PK\x03\x04", what: "a workbook", pkg: "xlsx"},
	{magic: "\xd0\xcf\x11\xe0", what: "an old or password-protected workbook", advice: "save it as xlsx or CSV, with no password"},
	{magic: "\x93NUMPY", what: "a NumPy array", advice: "read it as a matrix"},
	{magic: "%%MatrixMarket", what: "Matrix Market", advice: "read it as a matrix"},
	{magic: "\x28\xb5\x2f\xfd", what: "compressed with zstd", advice: "unpack it first"},
	{magic: "\xfd7zXZ", what: "compressed with xz", advice: "unpack it first"},
	{magic: "BZh91AY", what: "compressed with bzip2", advice: "unpack it first"},
	{magic: "\x1f\x8b", what: "gzipped twice", advice: "unpack it first"},
	{magic: "%PDF-", what: "a PDF", advice: "export the table as CSV"},
	{magic: "<!DOCTYPE", what: "a web page", advice: "download the data that it shows"},
	{magic: "<!doctype", what: "a web page", advice: "download the data that it shows"},
	{magic: "<?xml", what: "XML", advice: "export the table as CSV"},
}

func loadFile(file *io.SectionReader, c *config, chunked bool, yield func(*Frame) bool) error {
	raw, err := newStream(file)
	if err != nil {
		return err
	}
	head, _, err := readUpTo(raw, make([]byte, 0, headBytes))
	if err != nil {
		return err
	}
	for _, s := range signatures {
		if !bytes.HasPrefix(head, []byte(s.magic)) {
			continue
		}
		if s.pkg == "" {
			return problemf("the file is %s; %s", s.what, s.advice)
		}
		if raw.gzip != nil {
			var release func()
			if file, release, err = spool(io.MultiReader(bytes.NewReader(head), raw)); err != nil {
				return err
			}
			defer release()
		}
		return loadBinary(s, file, c, chunked, yield)
	}
	t, err := openText(file, head, c)
	if err != nil {
		return err
	}
	return t.load(c, chunked, yield)
}

func loadBinary(s signature, file *io.SectionReader, c *config, chunked bool, yield func(*Frame) bool) error {
	switch {
	case s.pkg == "parquet" && format.Parquet != nil:
		return loadColumnar(format.Parquet, file, c, chunked, yield)
	case s.pkg == "arrow" && format.Arrow != nil:
		return loadColumnar(format.Arrow, file, c, chunked, yield)
	case s.pkg == "xlsx" && format.Workbook != nil:
		t, err := openSheet(file, c)
		if err != nil {
			return err
		}
		return t.load(c, chunked, yield)
	}
	return problemf(`the file is %s; to read it, add import _ "github.com/lariat-stats/lariat/dataframe/%s"`, s.what, s.pkg)
}

var (
	// A comment or a code fence is no JSON, but should be reported as a fault in it.
	jsonLinesStart = regexp.MustCompile("^\\s*((//|```).*\\s+)*\\{\\s*[\"}]")
	jsonArrayStart = regexp.MustCompile(`^\s*\[\s*[{\[]`)
)

func openText(file *io.SectionReader, head []byte, c *config) (t *table, err error) {
	text := textFile{file: file}
	if text.decoder, text.mark, err = detectEncoding(head, c.encoding); err != nil {
		return nil, err
	}
	start, err := text.sample(0)
	switch start = start[:min(len(start), 1024)]; {
	case err != nil:
		return nil, err
	case jsonLinesStart.Match(start):
		return openJSONLines(text, c)
	case jsonArrayStart.Match(start):
		return nil, problemf("the file is one JSON array; write it as JSON Lines, one object on each line, as jq -c '.[]' does")
	}
	return openDelimited(text, c)
}
