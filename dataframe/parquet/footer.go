package parquet

import (
	"context"
	"encoding/binary"
	"errors"
	"io"

	"github.com/apache/arrow-go/v18/parquet/metadata"
	"github.com/apache/thrift/lib/go/thrift"
)

var little = binary.LittleEndian

// readFooter returns the metadata, which a file ends with, before their length and the magic.
func readFooter(in *io.SectionReader) (*metadata.FileMetaData, error) {
	var tail [8]byte
	end := in.Size() - int64(len(tail))
	if _, err := in.ReadAt(tail[:], max(0, end)); err != nil {
		return nil, err
	}
	size := int64(little.Uint32(tail[:]))
	if string(tail[4:]) != "PAR1" || size > end {
		return nil, errors.New("it does not end with a footer")
	}
	footer := make([]byte, size)
	if _, err := in.ReadAt(footer, end-size); err != nil {
		return nil, err
	}
	if err := hideUnknownTypes(footer); err != nil {
		return nil, err
	}
	meta, err := metadata.NewFileMetaData(footer, nil)
	if err == nil {
		meta.SetSourceFileSize(in.Size())
	}
	return meta, err
}

// Numbers of fields in the format's parquet.thrift.
const (
	schemaField      = 2  // of FileMetaData
	logicalTypeField = 10 // of SchemaElement
	// The members of LogicalType that arrow-go knows are 1 to 18, but for one that is reserved.
	lastKnownType, reservedType = 18, 9
)

// hideUnknownTypes changes the footer so that a column of a logical type from a later
// version of the format is read by its physical type, as the format asks. arrow-go would
// refuse the whole file. Thrift passes over fields that it does not know, so it is enough to
// renumber that one: the top half of a field's first byte is the step from the last number.
//
// The walk also shows that every list in the footer is as long as it claims, before memory
// is set aside for it.
func hideUnknownTypes(footer []byte) error {
	unread := thrift.NewTMemoryBuffer()
	unread.Write(footer)
	w := walker{context.Background(), thrift.NewTCompactProtocolConf(unread, nil), unread}
	return w.fields(func(id int16, typ thrift.TType, _ int) error {
		if id != schemaField || typ != thrift.LIST {
			return w.Skip(w.ctx, typ)
		}
		_, n, err := w.ReadListBegin(w.ctx)
		for ; n > 0 && err == nil; n-- {
			err = w.fields(func(id int16, typ thrift.TType, fromEnd int) error {
				if id != logicalTypeField || typ != thrift.STRUCT {
					return w.Skip(w.ctx, typ)
				}
				return w.fields(func(id int16, typ thrift.TType, _ int) error {
					if id > lastKnownType || id == reservedType {
						footer[len(footer)-fromEnd] |= 0xf0
					}
					return w.Skip(w.ctx, typ)
				})
			})
		}
		return err
	})
}

// A walker reads Thrift's compact protocol.
type walker struct {
	ctx context.Context
	*thrift.TCompactProtocol
	unread *thrift.TMemoryBuffer
}

// fields reads a struct. It leaves each field's value to visit, which is told how far from
// the end of the input the field starts.
func (w walker) fields(visit func(id int16, typ thrift.TType, fromEnd int) error) error {
	_, err := w.ReadStructBegin(w.ctx)
	for err == nil {
		fromEnd := w.unread.Len()
		var typ thrift.TType
		var id int16
		_, typ, id, err = w.ReadFieldBegin(w.ctx)
		if err == nil && typ == thrift.STOP {
			return w.ReadStructEnd(w.ctx)
		}
		if err == nil {
			err = visit(id, typ, fromEnd)
		}
	}
	return err
}
