package dataframe

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/internal/text/textsafe"
)

// A Setting identifies an [Option] in a [Remedy].
type Setting uint8

// The options that can settle an error.
const (
	SetDelimiter Setting = iota
	SetDecimal
	SetEncoding
	SetHeaderRow
	SetNoHeader
	SetMissing
	SetDateOrder
	SetSheet
	SetText
	SetNumber
	SetQuote
	SetEscape
	SetCentury
	SetNotesAsMissing
	SetSkipFooter
)

// A Remedy is an option that may settle a [ReadError].
type Remedy struct {
	Setting Setting
	// Value is its argument as a user would type it, such as ";", "2", "dmy"
	// or a column's name. It is empty for SetNoHeader and SetNotesAsMissing,
	// and may be "none" for SetQuote and SetEscape.
	Value string
}

// noneWord is the value of a remedy that turns quotes or escapes off.
const noneWord = "none"

// String spells the remedy as Go code.
func (r Remedy) String() string {
	arg := strconv.Quote(r.Value)
	switch r.Setting {
	case SetDelimiter, SetDecimal:
		arg = "'" + arg[1:len(arg)-1] + "'"
	case SetQuote, SetEscape:
		arg = "0"
		if len(r.Value) == 1 {
			arg = strconv.QuoteRune(rune(r.Value[0]))
		}
	case SetHeaderRow, SetNoHeader, SetCentury, SetNotesAsMissing, SetSkipFooter:
		arg = r.Value
	case SetDateOrder:
		arg = "dataframe." + strings.ToUpper(r.Value)
	}
	name := map[Setting]string{
		SetDelimiter: "Delimiter", SetDecimal: "Decimal", SetEncoding: "Encoding",
		SetHeaderRow: "HeaderRow", SetNoHeader: "NoHeader", SetMissing: "Missing",
		SetDateOrder: "DateOrder", SetSheet: "Sheet", SetText: "AsText", SetNumber: "AsNumber",
		SetQuote: "Quote", SetEscape: "Escape", SetCentury: "Century",
		SetNotesAsMissing: "NotesAsMissing", SetSkipFooter: "SkipFooter",
	}[r.Setting]
	return "dataframe." + name + "(" + arg + ")"
}

// A ReadError says where and why the contents of a file could not be read,
// or, given to [OnWarning], may have been misread. Fields that do not apply are zero.
type ReadError struct {
	Path     string   // as given, or "standard input"
	Line     int      // of the file, or row of the sheet, from 1
	Row      int      // of the data, from 1
	Column   string   // the column's name
	Value    string   // the cell at fault
	Problem  string   // what is wrong, in words
	Remedies []Remedy // alternatives, the likeliest first
}

// Error gives the place, the problem and the remedies as Go options.
func (e *ReadError) Error() string { return e.Explain(Remedy.String) }

// Explain is Error with each remedy spelled by the caller, so that a command
// can name its own flags.
func (e *ReadError) Explain(spell func(Remedy) string) string {
	var place []string
	if e.Path != "" {
		place = append(place, e.Path)
	}
	switch {
	case e.Line > 0 && e.Row > 0:
		place = append(place, fmt.Sprintf("row %d (line %d)", e.Row, e.Line))
	case e.Row > 0:
		place = append(place, fmt.Sprintf("row %d", e.Row))
	case e.Line > 0:
		place = append(place, fmt.Sprintf("line %d", e.Line))
	}
	if e.Column != "" {
		place = append(place, "column "+excerpt(e.Column))
	}
	text := e.Problem
	if e.Value != "" {
		text = excerpt(e.Value) + " " + text
	}
	if len(place) > 0 {
		text = strings.Join(place, ", ") + ": " + text
	}
	joint := "; use "
	for _, r := range e.Remedies {
		text += joint + spell(r)
		joint = " or "
	}
	return textsafe.Terminal(text)
}

// excerpt quotes the start of s.
func excerpt(s string) string {
	const most = 60
	if r := []rune(s); len(r) > most {
		s = string(r[:most]) + "…"
	}
	return strconv.Quote(s)
}

// problemf returns an error with no place yet. Callers add the line, and load
// adds the path.
func problemf(text string, args ...any) *ReadError {
	return &ReadError{Problem: fmt.Sprintf(text, args...)}
}

// sizeError names the limit that a record breaks, given its cells so far: that
// on columns, or else that on a cell's length.
func sizeError(columns int) *ReadError {
	if columns >= format.MaxColumns {
		return problemf("there are more than the limit of %d columns", format.MaxColumns)
	}
	return problemf("a cell is longer than the limit of %d MiB", format.MaxCellBytes>>20)
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
