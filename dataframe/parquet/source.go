package parquet

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/compress"
	"github.com/apache/arrow-go/v18/parquet/file"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/batch"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// A source is an open file.
type source struct {
	*file.Reader
	memory memory.Allocator
	limit  int64 // on what may be unpacked at once
	rows   int64
	groups []int // the row groups that have rows
}

func openSource(in *io.SectionReader) (*source, error) {
	meta, err := readFooter(in)
	if err != nil {
		return nil, err
	}
	s := &source{memory: batch.Allocator(in.Size()), limit: format.MaxExpanded(in.Size())}
	props := parquet.NewReaderProperties(s.memory)
	// Otherwise a whole row group, which may be the whole file, is held at once.
	props.BufferedStreamEnabled = true
	props.MaxCompressedPageSize, props.MaxUncompressedPageSize = in.Size(), s.limit
	for i, group := range meta.GetRowGroups() {
		if group.NumRows < 0 || s.rows+group.NumRows < 0 {
			return nil, errors.New("a row group has an impossible number of rows")
		}
		if group.NumRows > 0 {
			s.rows, s.groups = s.rows+group.NumRows, append(s.groups, i)
		}
	}
	s.Reader, err = file.NewParquetReader(in, file.WithReadProps(props), file.WithMetadata(meta))
	return s, err
}

// checkReadable refuses a leaf column that is sound, but that arrow-go cannot decode.
func (s *source) checkReadable(column int) error {
	for _, group := range s.groups {
		stored := s.MetaData().GetRowGroups()[group].Columns[column]
		problem := "is encrypted; write the file again without encryption"
		if !stored.IsSetCryptoMetadata() {
			codec := compress.Compression(stored.MetaData.Codec)
			if _, err := compress.GetCodec(codec); err == nil {
				continue
			}
			problem = fmt.Sprintf("is compressed with the codec %v, which is not supported; "+
				"write the file again with Snappy or zstd", codec)
		}
		return &dataframe.ReadError{Column: s.MetaData().Schema.Column(column).Path(), Problem: "it " + problem}
	}
	return nil
}

// arrowSchema returns the fields at the top of the schema, and the notes of the writer.
// A file that was written from Arrow keeps the types that Parquet cannot express, such as
// durations and dictionaries, in a note. Without it, a field has no type.
func (s *source) arrowSchema() ([]arrow.Field, arrow.Metadata) {
	pairs := s.MetaData().KeyValueMetadata()
	notes := map[string]string{}
	for _, pair := range pairs {
		notes[pair.GetKey()] = pair.GetValue()
	}
	if strings.Contains(s.MetaData().GetCreatedBy(), "nanoparquet") {
		notes["r"] = "" // as R's other writer marks its files
	}
	types := map[string]arrow.DataType{}
	original, err := format.Try(func() (*arrow.Schema, error) { return decodeSchema(notes["ARROW:schema"]) })
	if err == nil {
		for _, field := range original.Fields() {
			types[field.Name] = field.Type
		}
	}
	root := s.MetaData().Schema.Root()
	fields := make([]arrow.Field, root.NumFields())
	for j := range fields {
		name := root.Field(j).Name()
		fields[j] = arrow.Field{Name: name, Type: types[name]}
	}
	return fields, arrow.MetadataFrom(notes)
}

// decodeSchema reads the first message of an Arrow stream, from base 64.
func decodeSchema(note string) (*arrow.Schema, error) {
	message, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(note, "="))
	if err != nil {
		return nil, err
	}
	records, err := batch.Open(io.NewSectionReader(bytes.NewReader(message), 0, int64(len(message))))
	if err != nil {
		return nil, err
	}
	return records.Schema(), nil
}

// levels returns the declared levels of a factor, or nil if the file has lost them. Those of
// text are the dictionaries of the row groups. A writer makes its own dictionary of other
// values, so those are read through, and sorted.
func (s *source) levels(column int, f batch.Field) ([]string, error) {
	values := newLeaf(s, column, f.Type)
	none, err := values.next(0)
	if err != nil {
		return nil, err
	}
	if none.IsText() && s.MetaData().Schema.Column(column).PhysicalType() == parquet.Types.ByteArray {
		return s.dictionaries(column)
	}
	levels := []string{}
	for left := s.rows; left > 0; left -= int64(format.ChunkRows(1)) {
		part, err := values.next(int(min(left, int64(format.ChunkRows(1)))))
		if err != nil {
			return nil, err
		}
		col, err := f.Column(part.View, nil)
		if err != nil {
			return nil, err
		}
		levels = format.Extend(levels, col.Order())
	}
	slices.SortFunc(levels, format.ByValue)
	return levels, nil
}

// dictionaries merges the dictionary pages of a column of text. Each entry of such a page
// is a 32-bit length and that many bytes.
func (s *source) dictionaries(column int) ([]string, error) {
	var parts [][]string
	for _, group := range s.groups {
		pages, err := s.RowGroup(group).GetColumnPageReader(column)
		if err != nil {
			return nil, err
		}
		if pages.Next() {
			if page, ok := pages.Page().(*file.DictionaryPage); ok {
				var levels []string
				for data := page.Data(); len(levels) < int(page.NumValues()); {
					end := 4 + int(little.Uint32(data))
					levels, data = append(levels, batch.Binary(string(data[4:end:len(data)]))), data[end:]
				}
				parts = append(parts, format.Extend(nil, levels))
			}
		}
		if err := errors.Join(pages.Err(), pages.Close()); err != nil {
			return nil, err
		}
	}
	return format.MergeOrders(parts...), nil
}
