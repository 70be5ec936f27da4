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
	_ "github.com/lariat-stats/lariat/dataframe/sas"
	_ "github.com/lariat-stats/lariat/dataframe/spss"
	_ "github.com/lariat-stats/lariat/dataframe/stata"
	_ "github.com/lariat-stats/lariat/dataframe/xlsx"
	"github.com/lariat-stats/lariat/formula"
)

// readFlags settle what the reader would otherwise work out from a data file.
type readFlags struct {
	options []dataframe.Option
}

// remedyFlags gives the flag for each setting that a reader's error may advise.
var remedyFlags = map[dataframe.Setting]string{
	dataframe.SetDelimiter: "delimiter",
	dataframe.SetDecimal:   "decimal",
	dataframe.SetEncoding:  "encoding",
	dataframe.SetHeaderRow: "header-row",
	dataframe.SetNoHeader:  "no-header",
	dataframe.SetMissing:   "missing",
	dataframe.SetDateOrder: "date-order",
	dataframe.SetSheet:     "sheet",
	dataframe.SetText:      "text",
	dataframe.SetNumber:    "number",

	dataframe.SetQuote:          "quote",
	dataframe.SetEscape:         "escape",
	dataframe.SetCentury:        "century",
	dataframe.SetNotesAsMissing: "notes-as-missing",
	dataframe.SetSkipFooter:     "skip-footer",
}

const readHeading = "Reading DATA (CSV, JSON Lines, xlsx, Parquet, Arrow, Stata, SPSS or SAS; - for standard input)"

// add defines a flag for each setting. Each use of one adds an option, in the order given.
func (f *readFlags) add(cmd *cobra.Command) {
	f.options = append(f.options, dataframe.OnWarning(func(doubt *dataframe.ReadError) {
		warn(cmd, doubt.Explain(spellRemedy))
	}))
	keep := func(o dataframe.Option) []dataframe.Option { return append(f.options, o) }
	section(cmd, readHeading, func(set *pflag.FlagSet) {
		option := func(setting dataframe.Setting, usage string, parse func(string) (dataframe.Option, error)) {
			parsedVar(set, &f.options, remedyFlags[setting], usage, mapped(parse, keep))
		}
		toggle := func(setting dataframe.Setting, usage string, o dataframe.Option) {
			set.BoolFunc(remedyFlags[setting], usage, func(text string) error {
				on, err := strconv.ParseBool(text)
				if on {
					f.options = keep(o)
				}
				return err
			})
		}
		option(dataframe.SetDelimiter, "the `CHARACTER` between cells, or tab or space",
			mapped(parseCharacter, dataframe.Delimiter))
		option(dataframe.SetQuote, "the `CHARACTER` around cells, or none", mapped(parseMark, dataframe.Quote))
		option(dataframe.SetEscape, "the `CHARACTER` that escapes a quote or a delimiter: backslash or none",
			mapped(parseMark, dataframe.Escape))
		option(dataframe.SetDecimal, "the decimal `MARK`: . or ,", mapped(parseCharacter, dataframe.Decimal))
		option(dataframe.SetEncoding, "the character encoding's `NAME`, such as windows-1252",
			mapped(verbatim, dataframe.Encoding))
		option(dataframe.SetHeaderRow, "the `LINE` that names the columns, from 1",
			mapped(parseLine, dataframe.HeaderRow))
		toggle(dataframe.SetNoHeader, "the file starts with data; its columns are V1, V2 and so on",
			dataframe.NoHeader())
		option(dataframe.SetSkipFooter, "leave out the last `N` rows, such as totals and footnotes",
			mapped(parseWhole, dataframe.SkipFooter))
		option(dataframe.SetMissing, "another `WORD` for a missing value, such as -999 (repeatable)",
			single(dataframe.Missing))
		toggle(dataframe.SetNotesAsMissing, "read any word among numbers or dates as missing",
			dataframe.NotesAsMissing())
		option(dataframe.SetCentury, "two-digit years lie in the hundred from this `YEAR` (default 1969)",
			mapped(parseWhole, dataframe.Century))
		option(dataframe.SetDateOrder, "the `ORDER` within dates such as 01/02/03: dmy, mdy or ymd",
			mapped(parseDateOrder, dataframe.DateOrder))
		option(dataframe.SetSheet, "the `NAME` of a workbook's sheet, or of an xpt file's data set",
			mapped(verbatim, dataframe.Sheet))
		option(dataframe.SetText, "read this `COLUMN` as text (repeatable)", single(dataframe.AsText))
		option(dataframe.SetNumber, "read this `COLUMN` as numbers, dropping a shared unit (repeatable)",
			single(dataframe.AsNumber))
	})
}

// single returns a parser that gives an option one word, which may hold commas.
func single(option func(...string) dataframe.Option) func(string) (dataframe.Option, error) {
	return func(text string) (dataframe.Option, error) { return option(text), nil }
}

var parseDateOrder = byName([]string{"dmy", "mdy", "ymd"}, dataframe.DMY, dataframe.MDY, dataframe.YMD)

func parseLine(text string) (int, error) {
	line, err := strconv.Atoi(text)
	if err != nil || line < 1 {
		return 0, errors.New("give a line's number, from 1")
	}
	return line, nil
}

func parseWhole(text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil || n < 0 {
		return 0, errors.New("give a whole number")
	}
	return n, nil
}

// parseMark reads a quote or an escape, of which there may be none.
func parseMark(text string) (rune, error) {
	if r, ok := map[string]rune{"none": 0, "": 0, "backslash": '\\'}[text]; ok {
		return r, nil
	}
	return parseCharacter(text)
}

// parseCharacter also takes names for the characters that are hard to type in a shell.
func parseCharacter(text string) (rune, error) {
	if r, ok := map[string]rune{"tab": '\t', `\t`: '\t', "space": ' '}[text]; ok {
		return r, nil
	}
	if utf8.RuneCountInString(text) != 1 {
		return 0, errors.New("give one character")
	}
	return []rune(text)[0], nil
}

// plainWord matches what a shell takes without quotes.
var plainWord = regexp.MustCompile(`^[\w.,/:+-]+$`)

// spellRemedy writes a remedy as a flag that can be pasted into a shell.
func spellRemedy(r dataframe.Remedy) string {
	flag := "--" + remedyFlags[r.Setting]
	switch {
	case r.Setting == dataframe.SetNoHeader, r.Setting == dataframe.SetNotesAsMissing:
		return flag
	case r.Setting == dataframe.SetEscape && r.Value == `\`:
		return flag + " backslash"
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
	if path == "-" || settled(df, err, columns) {
		return df, err
	}
	// A name is absent, and the error for it can suggest another only if it sees them all.
	if whole, err := dataframe.Read(path, options...); err == nil {
		return whole, nil
	}
	return df, err
}

// settled reports whether reading just the named columns gave all that reading more would:
// every one of them, or a fault in the file.
func settled(df *dataframe.Frame, err error, columns []string) bool {
	_, faulty := errors.AsType[*dataframe.ReadError](err)
	return faulty || err == nil && len(df.Names()) == len(columns)
}

// readTraining reads the columns that a model uses, and any others that are named.
func (f *readFlags) readTraining(path string, m lariat.Model, also ...string) (*dataframe.Frame, error) {
	parsed, err := formula.Parse(m.Formula)
	if err != nil {
		return nil, usageError{err}
	}
	columns, dot := parsed.Columns()
	if dot && m.Matrix == nil {
		return f.read(path, nil)
	}
	return f.read(path, columnsUsed(withColumns(columns, also...), m))
}

// columnsUsed adds to a formula's columns those that the model names beside it, each once.
func columnsUsed(columns []string, m lariat.Model) []string {
	return withColumns(columns, m.Weights, m.FoldColumn, m.GroupColumn)
}

// withColumns adds to columns each of more that it lacks, and that is not "".
func withColumns(columns []string, more ...string) []string {
	for _, name := range more {
		if name != "" && !slices.Contains(columns, name) {
			columns = append(columns, name)
		}
	}
	return columns
}
