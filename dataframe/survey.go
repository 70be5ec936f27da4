package dataframe

import (
	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// A survey gathers evidence from the top of a table down. It decides nothing:
// plans does that.
type survey struct {
	*table
	*config
	columns    []evidence
	rows       int
	complete   bool // every row has been seen
	wordsFirst bool // the first row has no number or date
}

// survey reads whole parts until enough returns true, or to the end.
func (t *table) survey(c *config, enough func(*survey) bool) (*survey, error) {
	next, err := t.open()
	if err != nil {
		return nil, err
	}
	s := &survey{table: t, config: c, columns: make([]evidence, len(t.names))}
	wants := make([]format.Want, len(t.names))
	for j := range wants {
		wants[j] = t.want(j, c)
	}
	var p part
	for top := (place{line: t.above}); !s.complete && !enough(s); {
		if err := next(&p); err != nil {
			return nil, top.shift(err)
		}
		size, err := t.visit(&p, func(at place, cells []format.Cell) error {
			if top.row+at.row == 1 {
				s.wordsFirst = countValues(cells) == 0
			}
			for j, cell := range cells {
				if wants[j] != format.Skip {
					s.columns[j].observe(cell, top.plus(at), c, wants[j] == format.AsNumber)
				}
			}
			return nil
		})
		if err != nil {
			return nil, top.shift(err)
		}
		top = top.plus(size)
		s.rows, s.complete = top.row, p.last
	}
	return s, nil
}

// want says how to read column j. Row names are left out unless asked for.
func (t *table) want(j int, c *config) format.Want {
	want := c.want(t.names[j])
	if j == 0 && t.rowNames && want == format.AsStored && c.only == nil {
		return format.Skip
	}
	return want
}
