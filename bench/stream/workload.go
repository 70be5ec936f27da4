package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/schema"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/files/atomicfile"
)

// A workload has normal columns with correlation 0.2, and a response from the first ten.
type workload struct {
	rows, columns int
	binomial      bool
}

// trueSlope is 1, −0.9, 0.8 and so on, and 0 after the tenth column.
func trueSlope(j int) float64 { return max(0, 1-float64(j)/10) * float64(1-j%2*2) }

func (w workload) names() (names []string) {
	for j := range w.columns {
		names = append(names, "x"+strconv.Itoa(j+1))
	}
	return append(names, "y")
}

// blocks yields the rows, so many at a time, by column and with the response last.
func (w workload) blocks(rows int, yield func([][]float64) bool) {
	random := rand.New(rand.NewPCG(1, 2))
	for done := 0; done < w.rows; done += rows {
		block := make([][]float64, w.columns+1)
		for j := range block {
			block[j] = make([]float64, min(rows, w.rows-done))
		}
		y := block[w.columns]
		for i := range y {
			shared := random.NormFloat64() / 2
			for j, column := range block[:w.columns] {
				column[i] = shared + random.NormFloat64()
				y[i] += trueSlope(j) * column[i]
			}
			if w.binomial {
				y[i] = math.Floor(random.Float64() + 1/(1+math.Exp(-y[i])))
			} else {
				y[i] += random.NormFloat64()
			}
		}
		if !yield(block) {
			return
		}
	}
}

const chunkRows = 10_000

// frames yields the rows as a shard's chunks, with no file between.
func (w workload) frames(yield func(*dataframe.Frame, error) bool) {
	w.blocks(chunkRows, func(block [][]float64) bool {
		var columns []dataframe.Column
		for j, name := range w.names() {
			columns = append(columns, dataframe.Numbers(name, block[j]))
		}
		return yield(dataframe.New(columns...))
	})
}

// write makes a file in the format that its name ends with.
func (w workload) write(path string) error {
	encode := map[string]func(io.Writer) error{".parquet": w.writeParquet, ".csv": w.writeCSV}[filepath.Ext(path)]
	if encode == nil {
		return fmt.Errorf("the format %q is not parquet, csv or none", filepath.Ext(path)[1:])
	}
	return atomicfile.Write(path, encode)
}

// writeCSV keeps four decimal places.
func (w workload) writeCSV(out io.Writer) error {
	_, err := fmt.Fprintln(out, strings.Join(w.names(), ","))
	var text []byte
	w.blocks(chunkRows, func(block [][]float64) bool {
		text = text[:0]
		for i := range block[0] {
			for _, column := range block {
				text = append(strconv.AppendFloat(text, math.Round(1e4*column[i])/1e4, 'f', -1, 64), ',')
			}
			text[len(text)-1] = '\n'
		}
		_, err = out.Write(text)
		return err == nil
	})
	return err
}

// writeParquet writes plain float64 in row groups of a million, as most writers do.
func (w workload) writeParquet(out io.Writer) error {
	var fields schema.FieldList
	for _, name := range w.names() {
		fields = append(fields, schema.NewFloat64Node(name, parquet.Repetitions.Required, -1))
	}
	root, err := schema.NewGroupNode("rows", parquet.Repetitions.Required, fields, -1)
	if err != nil {
		return err
	}
	plain := parquet.NewWriterProperties(parquet.WithDictionaryDefault(false))
	writer := file.NewParquetWriter(out, root, file.WithWriterProps(plain))
	w.blocks(1<<20, func(block [][]float64) bool {
		err = writeGroup(writer, block)
		return err == nil
	})
	return cmp.Or(err, writer.Close())
}

func writeGroup(writer *file.Writer, block [][]float64) error {
	group, err := writer.AppendRowGroupChecked()
	if err != nil {
		return err
	}
	for _, values := range block {
		column, err := group.NextColumn()
		if err != nil {
			return err
		}
		if _, err := column.(*file.Float64ColumnChunkWriter).WriteBatch(values, nil, nil); err != nil {
			return err
		}
	}
	return group.Close()
}
