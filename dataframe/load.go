package dataframe

import (
	"cmp"
	"errors"
	"slices"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// surveyRows is how many rows are enough to propose the columns' kinds.
const surveyRows = 1000

// chunkBytes is roughly how much a chunk from [Scan] holds. Tests shrink it.
var chunkBytes = 4 << 20

// Each column of a frame costs as much to set up as dozens of cells do to read.
// So a chunk of a wide table grows to chunkRows rows, but to no more than
// chunkGrowth times the usual size.
const (
	chunkRows   = 64
	chunkGrowth = 8
)

// A loader reads a table by plans made from its first rows. When a cell belies
// them, it surveys every row, and goes on or starts again by the new plans.
type loader struct {
	*table
	config  *config
	chunked bool
	yield   consumer

	plans   []plan
	cols    []builder
	parts   int   // converted so far
	at      place // their end
	held    int   // bytes in cols
	rows    int   // rows in cols
	yielded bool
	totals  totals
	doubts  doubts
}

// load yields the table as one frame, or in chunks. A file whose first rows are
// typical is thus read once, and no file needs more than one full survey: a
// mismatch after that means that the file itself has changed.
func (t *table) load(c *config, chunked bool, yield consumer) error {
	if c.skipFooter > 0 {
		if err := t.dropFooter(c.skipFooter); err != nil {
			return err
		}
		t.footer = c.skipFooter
	}
	l := &loader{table: t, config: c, chunked: chunked, yield: yield}
	s, err := t.survey(c, l.enough)
	if err != nil {
		return err
	}
	plans, err := s.plans()
	// A plan that lets any cell pass would never be belied.
	lenient := slices.ContainsFunc(plans, func(p plan) bool { return p.notes })
	if !s.complete && (err != nil || lenient || s.lacksDecimalMark(plans)) {
		plans, err = l.planFromAll()
	}
	if err != nil {
		return err
	}
	l.start(plans)
	err = t.convert(l.plans, c, l.parts, l.at, l.use)
	if cell, ok := errors.AsType[mismatch](err); ok {
		err = l.replan(cell)
		if err == nil {
			err = t.convert(l.plans, c, l.parts, l.at, l.use)
		}
	}
	if cell, ok := errors.AsType[mismatch](err); ok {
		cell.Problem = "is unlike the rest of its column; was the file changed while it was being read?"
		return cell.ReadError
	}
	return err
}

// enough ends the first survey. Chunks cannot be taken back, so for them it
// goes on until every column has shown a value.
func (l *loader) enough(s *survey) bool {
	if s.rows < surveyRows {
		return false
	}
	for j := range s.columns {
		want := l.want(j, l.config)
		if l.chunked && s.columns[j].filled == 0 && !l.unnamed[j] && want != format.Skip && want != format.AsText {
			return false
		}
	}
	return true
}

// lacksDecimalMark reports whether the file may well have decimal commas, but
// has not yet shown it.
func (s *survey) lacksDecimalMark(plans []plan) bool {
	return s.table.delimiter == ';' && slices.ContainsFunc(plans, func(p plan) bool { return p.noGroups })
}

// planFromAll surveys every row, which leaves the plans nothing to take for
// granted.
func (l *loader) planFromAll() ([]plan, error) {
	s, err := l.survey(l.config, func(*survey) bool { return false })
	if err != nil {
		return nil, err
	}
	return s.plans()
}

// start discards what has been converted, to begin from the first record by the
// given plans.
func (l *loader) start(plans []plan) {
	l.plans, l.cols = plans, make([]builder, len(plans))
	l.parts, l.at, l.held, l.rows = 0, place{line: l.above}, 0, 0
	l.doubts = doubts{}
	for k, p := range plans {
		l.cols[k] = builder{name: p.name, kind: p.kind}
	}
}

// replan makes plans from every row, after a mismatch. If they give the rows so
// far the same values, the load goes on from where it stopped. Otherwise it
// starts again, which it cannot once a chunk has been yielded.
func (l *loader) replan(cell mismatch) error {
	plans, err := l.planFromAll()
	if err != nil {
		return err
	}
	for k, p := range plans {
		old := l.plans[k]
		old.order = cmp.Or(old.order, p.order) // it is unset if no date so far has needed one
		if old.reading == p.reading {
			continue
		}
		if l.yielded {
			return lateChange(cell, old, p)
		}
		l.start(plans)
		return nil
	}
	l.plans = plans
	return nil
}

// lateChange is the error for a column that must be read in another way than
// in the chunks already handed out.
func lateChange(cell mismatch, old, p plan) error {
	err, remedy := cell.ReadError, Remedy{SetText, p.name}
	switch {
	case old.kind != p.kind || old.blank:
		if p.kind == Number {
			remedy.Setting = SetNumber
		}
	case old.mark != p.mark:
		remedy = Remedy{SetDecimal, string(p.mark)}
	case old.order != p.order:
		remedy = Remedy{SetDateOrder, orderNames[p.order]}
	}
	if p.source != cell.source {
		err.Line, err.Row, err.Column, err.Value = 0, 0, p.name, ""
		err.Problem = "a later row "
	}
	err.Problem += "changes how the column must be read, after earlier rows were handed out as " +
		old.kind.String()
	err.Remedies = []Remedy{remedy}
	return err
}

// use appends the next block, and yields the rows that are held if they fill a
// chunk or end the file. The builders are told the share of the frame that they
// will then hold: of the chunk, if there are chunks, and else of the file.
func (l *loader) use(b *block) error {
	if b.label != nil {
		l.totals.at, l.totals.column, l.totals.label = l.at.plus(b.end), l.names[b.labelSource], string(b.label)
	}
	l.doubts.merge(b.doubts, l.at)
	l.parts, l.at, l.rows = l.parts+1, l.at.plus(b.size), l.rows+b.size.row
	l.held += max(len(b.data), 8*len(b.values))
	// The bytes that make a chunk: see chunkRows.
	full := min(max(chunkBytes, l.held/max(1, l.rows)*chunkRows), chunkGrowth*chunkBytes)
	share := b.share
	if l.chunked && !b.last {
		share = float64(l.held) / float64(full+partBytes)
	}
	b.appendTo(l.cols, share)
	if b.last || l.chunked && l.held >= full && l.rows > 0 {
		return l.flush(b.last)
	}
	return nil
}

// flush yields the rows that are held. An empty last chunk is dropped, unless it
// is the only one or brings warnings.
func (l *loader) flush(last bool) error {
	var cols []Column
	for k := range l.cols {
		if col := l.cols[k].finish(); !l.plans[k].blank {
			col.index = l.plans[k].source < l.labels
			cols = append(cols, col)
		}
	}
	f, err := New(cols...)
	if err != nil {
		return err
	}
	f.rows, l.rows, l.held = l.rows, 0, 0
	if !last {
		l.totals.add(f, false)
	} else if err := l.review(f); err != nil || l.yielded && f.rows == 0 && l.config.warnings == nil {
		return err
	}
	l.yielded = true
	l.config.layout.notePlans(l.table, l.plans)
	if !l.yield(f) {
		return errStop
	}
	return nil
}

// review gives the warnings about the whole table, whose last chunk is f.
func (l *loader) review(f *Frame) error {
	if err := l.totals.check(f, l.at.row, l.table, l.config); err != nil {
		return err
	}
	for _, p := range l.plans {
		if p.warning != nil {
			l.config.warn(p.warning)
		}
	}
	l.doubts.report(l.names, l.config)
	return nil
}
