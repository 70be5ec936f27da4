package parquet

import (
	"github.com/apache/arrow-go/v18/parquet/compress"
	"github.com/apache/arrow-go/v18/parquet/file"
)

// filledPages passes over data pages with no entries, which arrow-go takes for the end of
// the column.
type filledPages struct{ file.PageReader }

func (p filledPages) Next() bool {
	for p.PageReader.Next() {
		if _, data := p.Page().(file.DataPage); !data || p.Page().NumValues() > 0 {
			return true
		}
	}
	return false
}

// A page of version 2 that holds only nulls may have no bytes of values at all, which these
// codecs take for a stream that is cut short. arrow-go has one table of codecs for the whole
// program, so that is where they are mended. Nothing that they decoded before changes.
func init() {
	for _, id := range []compress.Compression{compress.Codecs.Snappy, compress.Codecs.Gzip, compress.Codecs.Brotli} {
		codec, _ := compress.GetCodec(id)
		if whole, ok := codec.(streamingCodec); ok {
			compress.RegisterCodec(id, emptyAllowed{whole})
		}
	}
}

type streamingCodec interface {
	compress.Codec
	compress.StreamingCodec
}

// emptyAllowed decodes nothing as nothing.
type emptyAllowed struct{ streamingCodec }

// DecodeWithError implements [compress.ErrorCodec].
func (c emptyAllowed) DecodeWithError(dst, src []byte) ([]byte, error) {
	if len(src) == 0 {
		return dst[:0], nil
	}
	return compress.Decode(c.streamingCodec, dst, src)
}
