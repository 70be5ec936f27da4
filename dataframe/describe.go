package dataframe

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/internal/textsafe"
)

// Describe returns a frame with a row for each column: its name and kind, how
// many values are missing and how many distinct, and for numbers and booleans
// the mean, sample standard deviation, minimum, median and maximum.
func (f *Frame) Describe() *Frame {
	statistics := []string{"missing", "distinct", "mean", "sd", "min", "median", "max"}
	kinds, table := make([]string, len(f.cols)), make([][]float64, len(statistics))
	for j, c := range f.cols {
		kinds[j] = c.kind.String()
		for k, v := range c.describe() {
			table[k] = append(table[k], v)
		}
	}
	cols := []Column{Strings("column", f.Names()), Strings("kind", kinds)}
	for k, name := range statistics {
		cols = append(cols, Numbers(name, table[k]))
	}
	description, _ := New(cols...) // the names are distinct, and the lengths equal
	return description
}

func (c Column) describe() [7]float64 {
	missing := 0
	for i := range c.Len() {
		if c.IsMissing(i) {
			missing++
		}
	}
	nan := math.NaN()
	d := [7]float64{float64(missing), float64(len(c.levels)), nan, nan, nan, nan, nan}
	v := slices.DeleteFunc(slices.Clone(c.floats), math.IsNaN)
	slices.Sort(v)
	if n := len(v); n > 0 {
		if c.kind != Time {
			d[2], d[3] = stat.MeanStdDev(v, nil)
			d[4], d[5], d[6] = v[0], v[(n-1)/2]/2+v[n/2]/2, v[n-1]
		}
		d[1] = float64(len(slices.Compact(v)))
	}
	return d
}

// How much of a frame String shows.
const (
	shownRows    = 60
	shownAtEnds  = 10
	shownColumns = 20
	shownRunes   = 40
)

// String returns the frame as an aligned table that is safe to print on a
// terminal, with numbers to six significant digits. Of more than 60 rows it
// shows the first and last 10, and of more than 20 columns the first 20.
func (f *Frame) String() string {
	const gap = -1
	var rows []int
	for i := 0; i < f.rows; i++ {
		if f.rows > shownRows && i == shownAtEnds {
			rows, i = append(rows, gap), f.rows-shownAtEnds
		}
		rows = append(rows, i)
	}
	lines := make([]string, 1+len(rows))
	for _, c := range f.cols[:min(len(f.cols), shownColumns)] {
		cells := []string{shown(c.name)}
		for _, i := range rows {
			if i == gap {
				cells = append(cells, "…")
			} else {
				cells = append(cells, c.shown(i))
			}
		}
		widest := 0
		for _, cell := range cells {
			widest = max(widest, textsafe.Width(cell))
		}
		for k, cell := range cells {
			if padding := strings.Repeat(" ", widest-textsafe.Width(cell)); c.kind == Number {
				lines[k] += padding + cell + "  "
			} else {
				lines[k] += cell + padding + "  "
			}
		}
	}
	for k := range lines {
		lines[k] = strings.TrimRight(lines[k], " ")
	}
	if f.rows == 0 || f.rows > shownRows || len(f.cols) > shownColumns {
		lines = append(lines, "("+plural(f.rows, "row")+", "+plural(len(f.cols), "column")+")")
	}
	return strings.Join(lines, "\n")
}

func (c Column) shown(i int) string {
	switch {
	case c.IsMissing(i):
		return "NA"
	case c.kind == Number && math.Abs(c.floats[i]) >= 1e5 && math.Abs(c.floats[i]) < 1e15:
		return strconv.FormatFloat(c.floats[i], 'f', 0, 64)
	case c.kind == Number:
		return strconv.FormatFloat(c.floats[i], 'g', 6, 64)
	}
	return shown(c.Cell(i))
}

func shown(text string) string {
	if r := []rune(text); len(r) > shownRunes {
		text = string(r[:shownRunes-1]) + "…"
	}
	return textsafe.Terminal(text)
}
