package dataframe

import (
	"cmp"
	"slices"
)

// A Layout says how a file was read. Fields that do not apply, or that no cell had need of, are zero.
type Layout struct {
	Format    string // such as "delimited text", "JSON Lines", "xlsx" or "Parquet"
	Gzipped   bool
	Encoding  string
	Delimiter rune // a space stands for any run of blanks
	Decimal   rune
	DateOrder Order
	FirstLine int  // of the data, or their first row in a sheet, from 1
	RowNames  bool // a first column of row names was left out
}

// Layout returns what [Read] or [Scan] worked out about the file, or the zero value for a frame made otherwise.
func (f *Frame) Layout() Layout {
	if f.layout == nil {
		return Layout{}
	}
	return *f.layout
}

// Warnings returns the doubts that the reading of f raised, as [OnWarning] gives them, and a model
// fitted to f repeats them. Each is on one chunk of a [Scan]. They last until f's rows are changed.
func (f *Frame) Warnings() []*ReadError { return slices.Clone(f.warnings) }

// withLayout gives each frame the layout as it stands when the frame is yielded, and the new warnings.
func (c *config) withLayout(yield consumer) consumer {
	return func(f *Frame) bool {
		f.layout = new(c.layout)
		f.warnings, c.warnings = c.warnings, nil
		return yield(f)
	}
}

// noteFormat takes a binary format's name from its signature.
func (l *Layout) noteFormat(s signature) {
	l.Format = s.what
	if s.pkg == "xlsx" {
		l.Format = s.pkg
	}
}

// noteText names the encoding by the precedence of [detectEncoding].
func (l *Layout) noteText(text textFile, named string) {
	_, latin := text.decoder.(commonLatin)
	l.Format = "JSON Lines" // unless the table turns out to have a delimiter
	switch {
	case text.decoder == nil:
		l.Encoding = "UTF-8"
	case text.mark == 0 && named != "":
		l.Encoding = named
	case latin:
		l.Encoding = "windows-1252"
	case text.mark == 4:
		l.Encoding = "UTF-32"
	default:
		l.Encoding = "UTF-16"
	}
}

// notePlans takes the decimal mark and the order of dates from the first columns that have them.
func (l *Layout) notePlans(t *table, plans []plan) {
	l.Decimal, l.DateOrder, l.FirstLine = 0, 0, t.above+1
	l.RowNames = t.rowNames && (len(plans) == 0 || plans[0].source > 0)
	for _, p := range plans {
		if !p.orderFree {
			l.DateOrder = cmp.Or(l.DateOrder, p.order)
		}
		if t.delimiter != 0 {
			l.Decimal = cmp.Or(l.Decimal, rune(p.mark))
		}
	}
	if t.delimiter != 0 {
		l.Format = "delimited text"
	}
	if t.delimiter != noDelimiter {
		l.Delimiter = rune(t.delimiter)
	}
}
