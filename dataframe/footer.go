package dataframe

import (
	"errors"
	"slices"
	"strconv"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// longestFooter is how many rows at the end of a table may be taken for notes.
const longestFooter = 20

// dropFooter makes the table end before its last n rows that are not empty. It
// takes a pass to find them.
func (t *table) dropFooter(n int) error {
	// A position is a part, and how many of its records come before.
	type position struct{ part, records int }
	open, records := t.open, t.records
	next, err := open()
	if err != nil {
		return err
	}
	var footer []position
	p := part{cells: make([]format.Cell, len(t.names))}
	for at, top := (position{}), (place{line: t.above}); !p.last; at = (position{part: at.part + 1}) {
		if err := next(&p); err != nil {
			return top.shift(err)
		}
		lines, err := records(&p, func(_ int, cells []format.Cell) error {
			if slices.ContainsFunc(cells, isFilled) {
				footer = append(footer[max(0, len(footer)+1-n):], at)
			}
			at.records++
			return nil
		})
		if err != nil {
			return top.shift(err)
		}
		top.line += lines
	}
	if len(footer) == 0 {
		return nil
	}
	end := footer[0]
	t.open = func() (partReader, error) {
		next, err := open()
		read := 0
		return func(p *part) error {
			err := next(p)
			if read == end.part {
				p.last, p.share = true, 1
			}
			read++
			return err
		}, err
	}
	t.records = func(p *part, visit visitor) (int, error) {
		left := end.records
		lines, err := records(p, func(line int, cells []format.Cell) error {
			if p.last && left == 0 {
				return errStop
			}
			left--
			return visit(line, cells)
		})
		if errors.Is(err, errStop) {
			err = nil
		}
		return lines, err
	}
	return nil
}

// footerFrom returns the remedy for a row of the last part, if it and all below
// it are too short to be data.
func (t *table) footerFrom(p *part, row int) []Remedy {
	footer, short := 0, true
	_, err := t.records(p, func(_ int, cells []format.Cell) error {
		row--
		if row <= 0 && slices.ContainsFunc(cells, isFilled) {
			footer, short = footer+1, short && len(cells) < t.required
		}
		return nil
	})
	if err != nil || !p.last || !short || footer > longestFooter {
		return nil
	}
	return []Remedy{t.skipping(footer)}
}

// skipping is the remedy that leaves out so many more rows at the end.
func (t *table) skipping(rows int) Remedy {
	return Remedy{SetSkipFooter, strconv.Itoa(t.footer + rows)}
}
