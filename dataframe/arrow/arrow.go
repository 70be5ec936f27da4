// Package arrow makes frames from Apache Arrow records. Importing it also lets
// [dataframe.Read] and [dataframe.Scan] read Arrow files and streams, which
// include Feather version 2.
//
// Integers, floats and decimals become numbers, and durations seconds. Dates
// and timestamps become times. A dictionary takes the kind of its values.
// Everything else, lists and structs included, becomes text.
package arrow

import (
	"errors"
	"fmt"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/batch"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

func init() { format.Arrow = read }

// FromRecords returns a frame with a copy of the rows of the records, which
// must have the same schema. It does not release them.
func FromRecords(records ...arrow.RecordBatch) (*dataframe.Frame, error) {
	if len(records) == 0 {
		return nil, errors.New("there are no records; give at least one, for its schema")
	}
	for i, r := range records {
		if r == nil || !r.Schema().Equal(records[0].Schema()) {
			return nil, fmt.Errorf("the record at index %d is nil, or does not have the schema of the first", i)
		}
	}
	fields := batch.Fields(records[0].Schema().Fields(), func(string) format.Want { return format.AsStored })
	frame, err := batch.Frame(fields, func(field batch.Field) (arrow.Array, error) {
		pieces := make([]arrow.Array, len(records))
		for i, r := range records {
			pieces[i] = r.Column(field.Index)
		}
		whole, err := array.Concatenate(pieces, memory.DefaultAllocator)
		if err != nil {
			return nil, fmt.Errorf("column %q: %w", field.Name, err)
		}
		return whole, nil
	})
	// The remedies are options for reading files, which do not apply here.
	if e, ok := errors.AsType[*dataframe.ReadError](err); ok {
		e.Problem, e.Remedies = e.Problem+"; cast the column to strings or floats", nil
	}
	return frame, err
}
