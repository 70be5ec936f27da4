package dataframe

import (
	"bytes"
	"io"
	"regexp"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/internal/files/gunzip"
)

// A signature is how a binary format starts.
type signature struct {
	magic  string
	what   string
	pkg    string // the subpackage that reads it, if any
	advice string
}

// signatures also lists formats that cannot be read, so that such a file gets
// advice rather than a baffling error about its cells. An Arrow stream has no
// magic of its own, but starts with the continuation marker of its first
// message.
var signatures = []signature{
	{magic: "PAR1\x15", what: "Parquet", pkg: "parquet"},
	{magic: "ARROW1\x00", what: "Arrow", pkg: "arrow"},
	{magic: "\xff\xff\xff\xff", what: "Arrow", pkg: "arrow"},
	{magic: "PK\x03\x04", what: "a workbook", pkg: "xlsx"},
	{magic: "\xd0\xcf\x11\xe0", what: "an old or password-protected workbook",
		advice: "save it as xlsx or CSV, with no password"},
	{magic: "\x93NUMPY", what: "a NumPy array", advice: "read it as a matrix"},
	{magic: "%%MatrixMarket", what: "Matrix Market", advice: "read it as a matrix"},
	{magic: "\x28\xb5\x2f\xfd", what: "compressed with zstd", advice: "unpack it first"},
	{magic: "\xfd7zXZ", what: "compressed with xz", advice: "unpack it first"},
	{magic: "BZh91AY", what: "compressed with bzip2", advice: "unpack it first"},
	{magic: gunzip.Magic, what: "gzipped twice", advice: "unpack it first"},
	{magic: "%PDF-", what: "a PDF", advice: "export the table as CSV"},
	{magic: "<!DOCTYPE", what: "a web page", advice: "download the data that it shows"},
	{magic: "<!doctype", what: "a web page", advice: "download the data that it shows"},
	{magic: "<?xml", what: "XML", advice: "export the table as CSV"},
}

// loadFile tells the format from the first bytes, after any gzip, and takes a
// file with no signature for text. The binary formats need random access, so a
// gzipped one is unpacked first.
func loadFile(file *io.SectionReader, c *config, chunked bool, yield consumer) error {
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
			file, release, err = spool(io.MultiReader(bytes.NewReader(head), raw))
			if err != nil {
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

// loadBinary hands a file to the reader that its subpackage has registered, or
// names the import that is lacking.
func loadBinary(s signature, file *io.SectionReader, c *config, chunked bool, yield consumer) error {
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
	return problemf(`the file is %s; to read it, add import _ "github.com/lariat-stats/lariat/dataframe/%s"`,
		s.what, s.pkg)
}

var (
	// A comment or a code fence is no JSON, but should be reported as a fault in it.
	jsonLinesStart = regexp.MustCompile("^\\s*((//|```).*\\s+)*\\{\\s*[\"}]")
	jsonArrayStart = regexp.MustCompile(`^\s*\[\s*[{\[]`)
)

// openText settles the encoding, and then tells JSON Lines from delimited text
// by how it starts.
func openText(file *io.SectionReader, head []byte, c *config) (t *table, err error) {
	text := textFile{file: file}
	text.decoder, text.mark, err = detectEncoding(head, c.encoding)
	if err != nil {
		return nil, err
	}
	start, err := text.sample(0)
	switch start = start[:min(len(start), 1024)]; {
	case err != nil:
		return nil, err
	case jsonLinesStart.Match(start):
		return openJSONLines(text, c)
	case jsonArrayStart.Match(start):
		return nil, problemf("the file is one JSON array; write it as JSON Lines, " +
			"one object on each line, as jq -c '.[]' does")
	}
	return openDelimited(text, c)
}
