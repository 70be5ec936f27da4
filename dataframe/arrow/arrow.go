// Package arrow makes frames from Apache Arrow records. Importing it also lets
// [dataframe.Read] and [dataframe.Scan] read Arrow files and streams, which
// include Feather version 2.
//
// Integers, floats and decimals become numbers, and durations seconds. Dates
// and timestamps become times. Everything else, lists and structs included,
// becomes text. A dictionary that is ordered, or that is a factor of R or a
// categorical of pandas, becomes text with its levels in their declared order.
// Any other takes the kind of its values.
package arrow

import (
	"errors"
	"fmt"
	"strings"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/batch"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

func init() { format.Arrow = open }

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
	schema := records[0].Schema()
	fields, _ := batch.Fields(schema.Fields(), schema.Metadata(), func(name string) format.Want {
		if strings.HasPrefix(name, format.UnnamedIndex) {
			return format.Skip
		}
		return format.AsStored
	})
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
