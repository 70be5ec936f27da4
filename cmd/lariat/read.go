package main

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	_ "github.com/lariat-stats/lariat/dataframe/arrow"
	_ "github.com/lariat-stats/lariat/dataframe/parquet"
	_ "github.com/lariat-stats/lariat/dataframe/xlsx"
	"github.com/lariat-stats/lariat/formula"
)

// readFlags settle what the reader would otherwise work out from a data file.
type readFlags struct {
	options []dataframe.Option
}

var remedyFlags = map[dataframe.Setting]string{
	dataframe.SetDelimiter: "delimiter", dataframe.SetDecimal: "decimal", dataframe.SetEncoding: "encoding",
	dataframe.SetHeaderRow: "header-row", dataframe.SetNoHeader: "no-header", dataframe.SetMissing: "missing",
	dataframe.SetDateOrder: "date-order", dataframe.SetSheet: "sheet", dataframe.SetText: "text", dataframe.SetNumber: "number",
}

func (f *readFlags) add(cmd *cobra.Command) {
	section(cmd, "Reading DATA (CSV, TSV, JSON Lines, xlsx, Parquet or Arrow; gzipped or not; - for standard input)", func(set *pflag.FlagSet) {
		option := func(setting dataframe.Setting, usage string, parse func(string) (dataframe.Option, error)) {
			parsedVar(set, &f.options, remedyFlags[setting], usage, func(text string) ([]dataframe.Option, error) {
				o, err := parse(text)
				return append(f.options, o), err
			})
		}
		option(dataframe.SetDelimiter, "the `CHARACTER` between cells, or tab or space", func(text string) (dataframe.Option, error) {
			r, err := parseCharacter(text)
			return dataframe.Delimiter(r), err
		})
		option(dataframe.SetDecimal, "the decimal `MARK`: . or ,", func(text string) (dataframe.Option, error) {
			r, err := parseCharacter(text)
			return dataframe.Decimal(r), err
		})
		option(dataframe.SetEncoding, "the character encoding's `NAME`, such as windows-1252", func(text string) (dataframe.Option, error) {
			return dataframe.Encoding(text), nil
		})
		option(dataframe.SetHeaderRow, "the `LINE` that names the columns, from 1", func(text string) (dataframe.Option, error) {
			line, err := strconv.Atoi(text)
			if err != nil || line < 1 {
				err = errors.New("give a line's number, from 1")
			}
			return dataframe.HeaderRow(line), err
		})
		set.BoolFunc(remedyFlags[dataframe.SetNoHeader], "the file starts with data; its columns are V1, V2 and so on", func(text string) error {
			on, err := strconv.ParseBool(text)
			if on {
				f.options = append(f.options, dataframe.NoHeader())
			}
			return err
		})
		option(dataframe.SetMissing, "another `WORD` for a missing value, such as -999 (repeatable)", func(text string) (dataframe.Option, error) {
			return dataframe.Missing(text), nil
		})
		option(dataframe.SetDateOrder, "the `ORDER` within dates such as 01/02/03: dmy, mdy or ymd", func(text string) (dataframe.Option, error) {
			order, err := oneOf[word]("dmy", "mdy", "ymd")(text)
			return dataframe.DateOrder(map[word]dataframe.Order{"dmy": dataframe.DMY, "mdy": dataframe.MDY, "ymd": dataframe.YMD}[order]), err
		})
		option(dataframe.SetSheet, "the `NAME` of a workbook's sheet", func(text string) (dataframe.Option, error) {
			return dataframe.Sheet(text), nil
		})
		option(dataframe.SetText, "read this `COLUMN` as text (repeatable)", func(text string) (dataframe.Option, error) {
			return dataframe.AsText(text), nil
		})
		option(dataframe.SetNumber, "read this `COLUMN` as numbers, dropping a shared unit (repeatable)", func(text string) (dataframe.Option, error) {
			return dataframe.AsNumber(text), nil
		})
	})
}

func parseCharacter(text string) (rune, error) {
	if r, ok := map[string]rune{"tab": '\t', `\t`: '\t', "space": ' '}[text]; ok {
		return r, nil
	}
	if utf8.RuneCountInString(text) != 1 {
		return 0, errors.New("give one character")
	}
	return []rune(text)[0], nil
}

var plainWord = regexp.MustCompile(`^[\w.,/:+-]+$`)

// spellRemedy writes a remedy as a flag that can be pasted into a shell.
func spellRemedy(r dataframe.Remedy) string {
	flag := "--" + remedyFlags[r.Setting]
	switch {
	case r.Setting == dataframe.SetNoHeader:
		return flag
	case r.Value == "\t":
		return flag + " tab"
	case plainWord.MatchString(r.Value):
		return flag + " " + r.Value
	}
	return flag + " '" + strings.ReplaceAll(r.Value, "'", `'\''`) + "'"
}

// read reads the named columns of a file, so that a fault in another cannot
// matter, or all its columns if columns is nil.
func (f *readFlags) read(path string, columns []string, more ...dataframe.Option) (*dataframe.Frame, error) {
	options := slices.Concat(more, f.options)
	if columns == nil {
		return dataframe.Read(path, options...)
	}
	df, err := dataframe.Read(path, append(slices.Clip(options), dataframe.Only(columns...))...)
	if _, faulty := errors.AsType[*dataframe.ReadError](err); path == "-" || faulty || err == nil && len(df.Names()) == len(columns) {
		return df, err
	}
	// A name is absent, and the error for it can suggest another only if it sees them all.
	if whole, err := dataframe.Read(path, options...); err == nil {
		return whole, nil
	}
	return df, err
}

// readTraining reads the columns that a model uses.
func (f *readFlags) readTraining(path string, m lariat.Model) (*dataframe.Frame, error) {
	parsed, err := formula.Parse(m.Formula)
	if err != nil {
		return nil, usageError{err}
	}
	columns, dot := parsed.Columns()
	if dot && m.Matrix == nil {
		return f.read(path, nil)
	}
	for _, name := range []string{m.Weights, m.FoldColumn, m.GroupColumn} {
		if name != "" && !slices.Contains(columns, name) {
			columns = append(columns, name)
		}
	}
	return f.read(path, columns)
}
