package batch

import (
	"errors"
	"io"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// arrow-go allocates whatever the lists in a file's metadata declare, so one bad
// byte could exhaust memory, which no program survives. The functions here check
// those lengths first. They panic, for format.Try to catch.

var errDeclared = errors.New("its metadata declare more than the file holds, or nest beyond the limit")

// Slots of the FlatBuffers tables in the Arrow format's File.fbs, Message.fbs and Schema.fbs.
const (
	footerSchema, footerDictionaries, footerBatches, footerMetadata = 1, 2, 3, 4
	messageType, messageHeader, messageBody, messageMetadata        = 1, 2, 3, 4
	schemaFields, schemaMetadata                                    = 1, 2
	fieldTypeTag, fieldType, fieldChildren, fieldMetadata           = 2, 3, 5, 6
	dictionaryData, unionTypeIDs                                    = 1, 1
	batchBuffers, batchVariadicCounts                               = 2, 4
)

// Tags of the unions there.
const (
	schemaTag, dictionaryTag, batchTag = 1, 2, 3
	unionTag                           = 14
)

func require(sound bool) {
	if !sound {
		panic(errDeclared)
	}
}

// bytesAt reads n bytes, having checked that the file holds them.
func bytesAt(file *io.SectionReader, at, n int64) []byte {
	require(at >= 0 && n >= 0 && n <= file.Size()-at)
	buf := make([]byte, n)
	if _, err := file.ReadAt(buf, at); err != nil {
		panic(err)
	}
	return buf
}

// verifyFile checks the file format, which ends with a footer, its length and
// the magic. The footer lists the messages as blocks, each of which starts with
// an offset.
func verifyFile(file *io.SectionReader) {
	const blockBytes = 24
	end := file.Size() - int64(4+len("ARROW1"))
	size := int64(little.Uint32(bytesAt(file, end, 4)))
	footer := table{buf: bytesAt(file, end-size, size)}.follow(0)
	footer.list(footerMetadata, 4)
	verifySchema(footer.child(footerSchema))
	dictionaries, batches := footer.list(footerDictionaries, blockBytes), footer.list(footerBatches, blockBytes)
	for _, block := range append(dictionaries, batches...) {
		verifyMessage(file, int64(little.Uint64(footer.buf[block:])))
	}
}

// verifyStream checks the stream format, which is a run of messages.
func verifyStream(file *io.SectionReader) {
	for at := int64(0); at < file.Size(); {
		at = verifyMessage(file, at)
	}
}

// verifyMessage checks one message, and returns where the next starts. A message
// is a continuation marker, which old writers omit, then the length of its
// metadata, the metadata and a body. A length of 0 ends a stream.
func verifyMessage(file *io.SectionReader, at int64) (next int64) {
	const continuation = 1<<32 - 1
	size := int64(little.Uint32(bytesAt(file, at, 4)))
	at += 4
	if size == continuation {
		size, at = int64(little.Uint32(bytesAt(file, at, 4))), at+4
	}
	if size == 0 {
		return file.Size()
	}
	message := table{buf: bytesAt(file, at, size)}.follow(0)
	message.list(messageMetadata, 4)
	switch header := message.child(messageHeader); {
	case message.hasTag(messageType, schemaTag):
		verifySchema(header)
	case message.hasTag(messageType, dictionaryTag):
		verifyBatch(header.child(dictionaryData))
	case message.hasTag(messageType, batchTag):
		verifyBatch(header)
	}
	var body uint64
	if i := message.slot(messageBody); i != 0 {
		body = little.Uint64(message.buf[i:])
	}
	require(body <= uint64(file.Size()))
	return at + size + int64(body)
}

// verifyBatch checks that no column of views claims more buffers than the batch
// has.
func verifyBatch(batch table) {
	buffers := len(batch.list(batchBuffers, 16))
	for _, i := range batch.list(batchVariadicCounts, 8) {
		require(little.Uint64(batch.buf[i:]) <= uint64(buffers))
	}
}

// verifySchema bounds the depth of the tree of fields, and its size by the bytes
// that describe it.
func verifySchema(schema table) {
	// Offsets may share a table, so the whole must be bounded as well as each list.
	budget := len(schema.buf) - len(schema.list(schemaMetadata, 4))
	var walk func(fields []int, depth int)
	walk = func(fields []int, depth int) {
		for _, i := range fields {
			field := schema.follow(i)
			budget -= 1 + len(field.list(fieldMetadata, 4))
			if field.hasTag(fieldTypeTag, unionTag) {
				budget -= len(field.child(fieldType).list(unionTypeIDs, 4))
			}
			require(budget >= 0 && depth <= format.MaxDepth)
			walk(field.list(fieldChildren, 4), depth+1)
		}
	}
	walk(schema.list(schemaFields, 4), 1)
}
