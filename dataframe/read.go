package dataframe

import (
	"encoding/csv"
	"errors"
	"io"
	"math"
	"os"
	"strconv"

	"github.com/lariat-stats/lariat/internal/textsafe"
)

// Read reads a comma-separated file; "-" is standard input.
func Read(path string, opts ...Option) (*Frame, error) {
	in := os.Stdin
	if path != "-" {
		var err error
		if in, err = os.Open(path); err != nil {
			return nil, err
		}
		defer in.Close()
	}
	records, err := csv.NewReader(in).ReadAll()
	if err != nil {
		return nil, err
	}
	if len(records) == 0 {
		return nil, errors.New("the file is empty")
	}
	var cols []Column
	for j, name := range records[0] {
		text, numbers, numeric := make([]string, len(records)-1), make([]float64, len(records)-1), true
		for i, r := range records[1:] {
			numbers[i] = math.NaN()
			if r[j] != "" && r[j] != "NA" {
				text[i] = r[j]
				numbers[i], err = strconv.ParseFloat(r[j], 64)
				numeric = numeric && err == nil
			}
		}
		if numeric {
			cols = append(cols, Numbers(name, numbers))
		} else {
			cols = append(cols, Strings(name, text))
		}
	}
	return New(cols...)
}

// WriteCSV writes the frame with a header, and NA for missing values.
func (f *Frame) WriteCSV(w io.Writer) error {
	records := [][]string{f.Names()}
	for i := range f.rows {
		var record []string
		for _, c := range f.cols {
			switch {
			case c.IsMissing(i):
				record = append(record, "NA")
			case c.kind == Text:
				record = append(record, textsafe.Spreadsheet(c.Cell(i)))
			default:
				record = append(record, c.Cell(i))
			}
		}
		records = append(records, record)
	}
	return csv.NewWriter(w).WriteAll(records)
}
