package dataframe

import (
	"bytes"
	"io"
	"regexp"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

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
	c.layout.Gzipped = raw.gzip != nil
	s, binary := identify(head)
	if !binary {
		t, err := openText(file, head, c)
		if err != nil {
			return err
		}
		return t.load(c, chunked, yield)
	}
	if raw.gzip != nil && s.pkg != "" {
		var release func()
		file, release, err = spool(io.MultiReader(bytes.NewReader(head), raw))
		if err != nil {
			return err
		}
		defer release()
	}
	if s.pkg == "xlsx" {
		s = identifyZip(s, file)
	}
	c.layout.noteFormat(s)
	return loadBinary(s, file, c, chunked, yield)
}

// loadBinary hands a file to the reader that its subpackage has registered, or
// says why there is none.
func loadBinary(s signature, file *io.SectionReader, c *config, chunked bool, yield consumer) error {
	if s.pkg == "xlsx" && format.Workbook != nil {
		t, err := openSheet(file, c)
		if err != nil {
			return err
		}
		return t.load(c, chunked, yield)
	}
	t, err := openColumnar(s, file, c)
	if err != nil {
		return err
	}
	return loadColumnar(t.chunks(c), file.Size(), chunked, yield)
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
	c.layout.noteText(text, c.encoding)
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
