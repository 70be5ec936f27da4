package reference

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
)

// A table is a CSV file. Its methods note the first fault in err, and carry on with zeros.
type table struct {
	header []string
	rows   [][]string
	err    error
}

func readTable(path string) (*table, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	records, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil || len(records) < 2 {
		return nil, cmp.Or(err, fmt.Errorf("%s has no rows", path))
	}
	return &table{header: records[0], rows: records[1:]}, nil
}

// cells returns a column as text.
func (t *table) cells(name string) []string {
	cells, j := make([]string, len(t.rows)), slices.Index(t.header, name)
	if j < 0 {
		t.err = cmp.Or(t.err, fmt.Errorf("the data has no column %q", name))
		return cells
	}
	for i, row := range t.rows {
		cells[i] = row[j]
	}
	return cells
}

// isFactor judges by the first cell, since the reference data have no missing
// values.
func (t *table) isFactor(name string) bool {
	_, err := strconv.ParseFloat(t.cells(name)[0], 64)
	return err != nil
}

// labels numbers a column's distinct cells from 0, in sort order.
func (t *table) labels(name string) (labels []int, levels int) {
	cells := t.cells(name)
	sorted := slices.Compact(slices.Sorted(slices.Values(cells)))
	for _, cell := range cells {
		labels = append(labels, slices.Index(sorted, cell))
	}
	return labels, len(sorted)
}

// values evaluates a design column's name: a column, log(column), factor[level] or a product
// of them joined by colons.
func (t *table) values(name string) []float64 {
	values := slices.Repeat([]float64{1}, len(t.rows))
	for part := range strings.SplitSeq(name, ":") {
		args, logged := call("log", part)
		if logged {
			part = args[0]
		}
		column, level, isLevel := strings.Cut(strings.TrimSuffix(part, "]"), "[")
		for i, cell := range t.cells(column) {
			switch {
			case logged:
				values[i] *= math.Log(t.number(cell))
			case !isLevel:
				values[i] *= t.number(cell)
			case cell != level:
				values[i] = 0
			}
		}
	}
	return values
}

func (t *table) number(text string) float64 {
	v, err := strconv.ParseFloat(text, 64)
	t.err = cmp.Or(t.err, err)
	return v
}

// call returns the arguments of expression if it calls the named function.
func call(function, expression string) (args []string, ok bool) {
	inside, ok := strings.CutPrefix(expression, function+"(")
	return strings.Split(strings.TrimSuffix(inside, ")"), ", "), ok
}
