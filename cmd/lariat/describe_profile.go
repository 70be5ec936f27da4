package main

import (
	"encoding/binary"
	"hash/maphash"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// A profile is what lariat describe knows of a column, with the keys of its JSON.
type profile struct {
	Name     string `json:"name"`
	Kind     string `json:"kind"`
	Index    bool   `json:"index,omitzero"`
	Declared bool   `json:"declared_order,omitzero"`
	Ordered  bool   `json:"ordered,omitzero"`
	Missing  int    `json:"missing"`
	Distinct int    `json:"distinct"`
	*moments
	Earliest string    `json:"earliest,omitempty"`
	Latest   string    `json:"latest,omitempty"`
	Levels   []tally   `json:"levels,omitempty"` // in their declared order, or else the commonest first
	Problems []problem `json:"problems"`

	column dataframe.Column
	filled int       // rows with a value
	sorted []float64 // the values of any kind but Text, while the checks run
}

type moments struct {
	Min    document.Nullable `json:"min"`
	Median document.Nullable `json:"median"`
	Max    document.Nullable `json:"max"`
	Mean   document.Nullable `json:"mean"`
	SD     document.Nullable `json:"sd"`
}

type tally struct {
	Level string `json:"level"`
	Rows  int    `json:"rows"`
}

// mostLevels is how many levels a profile keeps once they have been checked.
const mostLevels = 1000

// newProfile describes and checks a column. The refusal, if any, is why it could be read only as text.
func newProfile(c dataframe.Column, refusal *dataframe.ReadError) *profile {
	p := &profile{Name: c.Name(), Kind: c.Kind().String(), column: c}
	p.Index, p.Declared, p.Ordered = c.IsIndex(), c.Order() != nil, c.IsOrdered()
	if c.Kind() == dataframe.Text {
		p.countLevels()
	} else {
		p.measure()
	}
	p.Missing = c.Len() - p.filled
	p.Problems = append([]problem{}, p.diagnose(refusal)...) // [] in JSON, and never null
	p.sorted, p.Levels = nil, p.Levels[:min(len(p.Levels), mostLevels)]
	return p
}

func (p *profile) countLevels() {
	c := p.column
	counts := make([]int, len(c.Levels()))
	for _, code := range c.Codes() {
		if code >= 0 {
			counts[code]++
			p.filled++
		}
	}
	p.Distinct = len(counts)
	for _, level := range c.Order() {
		if code, occurs := slices.BinarySearch(c.Levels(), level); occurs {
			p.Levels = append(p.Levels, tally{level, counts[code]})
		}
	}
	if p.Declared {
		return
	}
	for code, level := range c.Levels() {
		p.Levels = append(p.Levels, tally{level, counts[code]})
	}
	slices.SortStableFunc(p.Levels, func(a, b tally) int { return b.Rows - a.Rows })
}

func (p *profile) measure() {
	c := p.column
	v := slices.DeleteFunc(slices.Clone(c.Floats()), math.IsNaN)
	slices.Sort(v)
	n := len(v)
	p.sorted, p.filled = v, n
	for i := range v {
		if i == 0 || v[i] != v[i-1] {
			p.Distinct++
		}
	}
	switch {
	case n == 0:
	case c.Kind() == dataframe.Time:
		p.Earliest, p.Latest = c.Cell(slices.Index(c.Floats(), v[0])), c.Cell(slices.Index(c.Floats(), v[n-1]))
	case c.Kind() == dataframe.Bool:
		p.Levels = []tally{{"false", p.rowsOf(0)}, {"true", p.rowsOf(1)}}
	default:
		mean, sd := stat.MeanStdDev(v, nil)
		m := document.Nullables([]float64{v[0], v[(n-1)/2]/2 + v[n/2]/2, v[n-1], mean, sd})
		p.moments = &moments{m[0], m[1], m[2], m[3], m[4]}
	}
}

// rowsOf counts the rows that hold a value.
func (p *profile) rowsOf(value float64) int {
	first, _ := slices.BinarySearch(p.sorted, value)
	rows := 0
	for first+rows < len(p.sorted) && p.sorted[first+rows] == value {
		rows++
	}
	return rows
}

// findCopies gives a problem to each column that repeats an earlier one. It passes over those with so
// few rows or values that they could agree by chance, as sparse indicators do.
func findCopies(profiles []*profile) {
	seed, first := maphash.MakeSeed(), map[uint64]*profile{}
	var bytes []byte
	for _, p := range profiles {
		if p.filled < 20 || p.Distinct < 2 || p.Distinct < 10 && len(profiles) > p.filled {
			continue
		}
		bytes = bytes[:0]
		for _, v := range p.column.Floats() {
			bytes = binary.LittleEndian.AppendUint64(bytes, math.Float64bits(v))
		}
		for _, code := range p.column.Codes() {
			bytes = binary.LittleEndian.AppendUint32(bytes, uint32(code))
		}
		hash := maphash.Bytes(seed, bytes)
		if earlier := first[hash]; earlier == nil {
			first[hash] = p
		} else if slices.Equal(earlier.column.Levels(), p.column.Levels()) {
			p.Problems = append(p.Problems, p.leaveOut(copied, "the same as "+strconv.Quote(earlier.Name)))
		}
	}
}
