package model

import (
	"encoding/json"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// Record spells row i of some columns as a JSON object, with the keys in their order. A cell
// that is missing or not finite is null.
func Record(columns []dataframe.Column, i int) json.RawMessage {
	row := []byte{'{'}
	for k, c := range columns {
		if k > 0 {
			row = append(row, ',')
		}
		row = append(document.AppendString(row, c.Name()), ':')
		switch {
		case c.IsMissing(i):
			row = append(row, "null"...)
		case c.Kind() == dataframe.Number:
			row = document.Nullable(c.Floats()[i]).Append(row)
		case c.Kind() == dataframe.Bool:
			row = append(row, c.Cell(i)...)
		default:
			row = document.AppendString(row, c.Cell(i))
		}
	}
	return append(row, '}')
}
