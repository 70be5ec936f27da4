package dataframe

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// A table is a file of records whose cells are text, and whose columns' kinds
// must be inferred: delimited text, JSON Lines or a sheet.
type table struct {
	header
	above     int  // lines above the first record
	delimiter byte // 0 unless the file is delimited
	// open starts a pass over the records.
	open func() (partReader, error)
	// records visits those of one part, and returns its number of lines. It may
	// run on several parts at once. Lines count from the start of the part.
	records func(*part, visitor) (lines int, err error)
}

// A part is a run of whole records.
type part struct {
	data  []byte  // nil for a sheet, which is one part
	share float64 // of the file, up to the end of this part
	last  bool
	cells []format.Cell // room for one record
}

// A partReader loads the next part, reusing its memory.
type partReader func(*part) error

// A visitor is given a record, and may end the pass by returning an error.
type visitor func(line int, cells []format.Cell) error

// errStop ends a pass that has seen enough.
var errStop = errors.New("stop")

// A place counts the lines and the rows of data up to some point.
type place struct{ line, row int }

// shift moves an error that is placed within a part to below p.
func (p place) shift(err error) error {
	if e, ok := errors.AsType[*ReadError](err); ok && e.Line > 0 {
		if e.Line += p.line; e.Row > 0 {
			e.Row += p.row
		}
	}
	return err
}

// visit calls f with each record of p, padded or cut to the header's width, and
// its place in p. It returns the size of p.
func (t *table) visit(p *part, f func(place, []format.Cell) error) (size place, err error) {
	width := len(t.names)
	p.cells = slices.Grow(p.cells, width)
	size.line, err = t.records(p, func(line int, cells []format.Cell) error {
		size.row++
		if len(cells) != width {
			if used := len(trimRow(cells)); used > 0 && len(cells) < t.required || used > width {
				return t.raggedError(place{line, size.row}, cells)
			}
			cells = append(cells, make([]format.Cell, max(0, width-len(cells)))...)
		}
		return f(place{line, size.row}, cells[:width])
	})
	return size, err
}

func (t *table) raggedError(at place, cells []format.Cell) error {
	err := &ReadError{Line: at.line, Row: at.row, Value: string(cells[0].Text)}
	err.Problem = fmt.Sprintf("starts a row of %s, but the table has %s; ", plural(len(cells), "cell"), plural(len(t.names), "column"))
	if err.Value == "" {
		err.Problem = "an empty cell " + err.Problem
	}
	if len(cells) > len(t.names) {
		err.Problem += fmt.Sprintf("name every column, and put quotes round cells that hold %q", t.delimiter)
	} else {
		err.Problem += "complete the row, or delete it if it is a note"
	}
	return err
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// workers is capped to bound the memory in flight on a machine with many cores.
func workers() int { return min(runtime.GOMAXPROCS(0), 16) }

// convert turns the parts after the first skip, which end at the given place,
// into blocks. It works in parallel, and hands the blocks to use in order. A
// block is valid only during that call.
func (t *table) convert(plans []plan, c *config, skip int, at place, use func(*block) error) error {
	next, err := t.open()
	if err != nil {
		return err
	}
	type job struct {
		block
		done sync.WaitGroup
		err  error
	}
	ring := make([]job, 2*workers())
	defer func() {
		for i := range ring {
			ring[i].done.Wait()
		}
	}()
	for range skip {
		if err := next(&ring[0].part); err != nil {
			return err
		}
	}
	for started, used, ended := 0, 0, false; ; used++ {
		for ; !ended && started < used+len(ring); started++ {
			j := &ring[started%len(ring)]
			if j.err = next(&j.part); j.err != nil {
				ended = true
				continue
			}
			ended = j.last
			j.done.Go(func() { j.err = j.fill(t, plans, c) })
		}
		j := &ring[used%len(ring)]
		if j.done.Wait(); j.err != nil {
			return at.shift(j.err)
		}
		if err := use(&j.block); err != nil || j.last {
			return err
		}
		at = at.plus(j.size)
	}
}

func (p place) plus(q place) place { return place{p.line + q.line, p.row + q.row} }
