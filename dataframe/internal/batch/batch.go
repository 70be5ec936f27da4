// Package batch turns typed arrays into frames, for the Arrow and Parquet readers.
package batch

import (
	"encoding/json"
	"maps"
	"slices"

	"github.com/apache/arrow-go/v18/arrow"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// A Field is a column of a schema that is to be read.
type Field struct {
	Index int
	Name  string
	Type  arrow.DataType // nil if a Parquet file does not give it
	Want  format.Want
	// Factor says that its dictionary declares levels, and Ordered that it ranks them.
	Factor, Ordered bool
}

// Fields returns the fields that are wanted, with distinct names, and what pandas says
// of them. A dictionary may be no more than a way to save space. It is a
// factor if it is ordered, or if pandas or R wrote it, as they do for nothing else.
func Fields(schema []arrow.Field, notes arrow.Metadata, want func(string) format.Want) ([]Field, format.Notes) {
	names := make([]string, len(schema))
	for j, field := range schema {
		names[j] = field.Name
	}
	names, _ = format.DistinctNames(names)
	categorical, index := fromPandas(notes)
	var fields []Field
	for j, name := range names {
		f := Field{Index: j, Name: name, Type: schema[j].Type, Want: want(name)}
		if dict, ok := f.Type.(*arrow.DictionaryType); ok {
			f.Factor, f.Ordered = dict.Ordered || notes.FindKey("r") >= 0, dict.Ordered
		}
		if ordered, ok := categorical[name]; ok {
			f.Factor, f.Ordered = true, f.Ordered || ordered
		}
		f.Factor = f.Factor && f.Want != format.AsNumber
		if f.Want != format.Skip {
			fields = append(fields, f)
		}
	}
	return fields, format.Notes{Index: index, Factors: slices.Collect(maps.Keys(categorical))}
}

// fromPandas reads the note that pandas leaves in a schema. It returns whether each
// categorical column is ordered, and the columns of the index.
func fromPandas(notes arrow.Metadata) (categorical map[string]bool, index []string) {
	var note struct {
		Index   []string `json:"index_columns"`
		Columns []struct {
			Name     string `json:"field_name"`
			Type     string `json:"pandas_type"`
			Metadata struct{ Ordered bool }
		}
	}
	// The note may be absent, and a range stands in the index as an object. Either is an
	// error that leaves the rest decoded.
	text, _ := notes.GetValue("pandas")
	_ = json.Unmarshal([]byte(text), &note)
	categorical = map[string]bool{}
	for _, c := range note.Columns {
		if c.Type == "categorical" {
			categorical[c.Name] = c.Metadata.Ordered
		}
	}
	return categorical, note.Index
}

// Frame returns a frame of the arrays that the function gives for the fields,
// and releases them.
func Frame(fields []Field, arrayOf func(Field) (arrow.Array, error)) (*dataframe.Frame, error) {
	cols := make([]dataframe.Column, len(fields))
	for k, field := range fields {
		arr, err := arrayOf(field)
		if err != nil {
			return nil, err
		}
		cols[k], err = field.Column(viewOf(arr), dictionaryOf(field, arr))
		arr.Release()
		if err != nil {
			return nil, err
		}
	}
	return dataframe.New(cols...)
}
