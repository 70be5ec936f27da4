package formula

import (
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
	"github.com/lariat-stats/lariat/internal/textsafe"
)

// Learn returns the schema of f for the training data df. It learns from the
// rows that a design will keep, so dropping a row is the same as not having it.
func (f *Formula) Learn(df *dataframe.Frame, opts Options) (*Schema, error) {
	t, err := f.newTrainer(df, opts)
	if err != nil {
		return nil, f.locate(err)
	}
	b, err := t.newBatch(df, anyRole, anyRole, BuildOptions{})
	for done := false; err == nil && !done; {
		if err = t.observe(b); err == nil {
			done, err = t.endPass()
		}
	}
	return t.result(err)
}

// LearnChunks is [Formula.Learn] for data that come in pieces, and gives the
// same schema in memory that does not grow with the rows. The first chunk fixes
// the kinds of the columns.
//
// If nothing needs learning, only the first chunk is read. Otherwise chunks is
// ranged over once or more, and must give the same rows each time.
func (f *Formula) LearnChunks(chunks iter.Seq2[*dataframe.Frame, error], opts Options) (*Schema, error) {
	var t *trainer
	for {
		rowsBefore := 0
		for df, err := range chunks {
			if err != nil {
				return nil, err
			}
			if t == nil {
				if t, err = f.newTrainer(df, opts); err != nil {
					return nil, f.locate(err)
				}
				if t.done() {
					return t.result(nil)
				}
			}
			b, err := t.newBatch(df, anyRole, anyRole, BuildOptions{RowsBefore: rowsBefore})
			if err == nil {
				err = t.observe(b)
			}
			if err != nil {
				return t.result(err)
			}
			rowsBefore += df.Len()
		}
		if t == nil {
			return nil, errNoRows
		}
		if done, err := t.endPass(); done || err != nil {
			return t.result(err)
		}
	}
}

var errNoRows = errors.New("formula: the data have no rows")

// A trainer takes a draft through passes over the data. Imputation comes first;
// after that, each pass serves every step whose argument can be evaluated.
type trainer struct {
	*draft
	imputers map[*input]*imputer
	active   []*step
	missing  []int // cells of each input
	rows     tally // of this pass
	first    tally // of the first pass
}

type tally struct{ seen, kept int }

func (f *Formula) newTrainer(df *dataframe.Frame, opts Options) (*trainer, error) {
	if f.right == nil {
		return nil, errors.New("formula: the formula is empty; make one with Parse")
	}
	if df == nil {
		return nil, errNilFrame
	}
	kindOf := func(name string) (dataframe.Kind, error) {
		c, err := df.Column(name)
		return c.Kind(), err
	}
	d, err := f.compile(opts, f.dotColumns(df, opts), kindOf)
	if err != nil {
		return nil, err
	}
	// A slip in a removed name would silently leave that column in the model.
	removed := newCompiler(new(Schema), kindOf)
	removed.role = asPredictor
	for i, n := range d.model.Variables {
		if d.variables[i] == nil {
			if _, err := removed.variable(n); err != nil {
				return nil, err
			}
		}
	}
	t := &trainer{draft: d, imputers: map[*input]*imputer{}, missing: make([]int, len(d.inputs))}
	for _, in := range d.inputs {
		if in.fill != nil {
			t.imputers[in] = newImputer(in)
		}
	}
	t.plan()
	return t, nil
}

// dotColumns returns the columns that are neither in the response nor reserved.
func (f *Formula) dotColumns(df *dataframe.Frame, opts Options) []string {
	if _, dot := f.Columns(); !dot || opts.Matrix {
		return nil
	}
	taken := map[string]bool{}
	for _, name := range opts.Reserved {
		taken[name] = true
	}
	f.left.Walk(func(n *syntax.Node) {
		if n.Kind == syntax.Name {
			taken[n.Text] = true
		}
	})
	return slices.DeleteFunc(df.Names(), func(name string) bool { return taken[name] })
}

func (t *trainer) plan() {
	t.active = nil
	waiting := func(s *step) bool { return !s.ready() }
	for _, s := range t.steps {
		if len(t.imputers) == 0 && waiting(s) && !slices.ContainsFunc(s.needs, waiting) {
			t.active = append(t.active, s)
		}
	}
}

func (t *trainer) done() bool { return len(t.imputers) == 0 && len(t.active) == 0 }

func (t *trainer) observe(b *batch) error {
	t.rows.seen += b.length
	t.rows.kept += len(b.rows)
	for j, src := range b.sources {
		t.missing[j] += src.missing
	}
	for in, m := range t.imputers {
		m.add(b.observed(in.index))
	}
	for _, s := range t.active {
		v, err := b.evaluate(s.arg)
		if err != nil {
			return err
		}
		if err := s.observe(v); err != nil {
			return s.fault(err)
		}
	}
	return nil
}

func (s *step) fault(err error) error { return s.node.Errorf("%s: %w", s.node, err) }

func (t *trainer) endPass() (done bool, err error) {
	if t.first.seen == 0 {
		t.first = t.rows
	}
	switch {
	case t.rows != t.first:
		return false, fmt.Errorf("formula: the data had %d usable rows, and %d when read again; this formula needs data that can be read more than once",
			t.first.kept, t.rows.kept)
	case t.rows.seen == 0:
		return false, errNoRows
	case t.rows.kept == 0:
		return false, t.allDropped()
	}
	t.rows = tally{}
	for _, in := range t.inputs {
		if m := t.imputers[in]; m != nil {
			var ok bool
			if *in.fill, ok = m.result(); !ok {
				return false, fmt.Errorf("formula: column %q has no finite mean or other value to impute from; leave it out", in.name)
			}
		}
	}
	clear(t.imputers)
	for _, s := range t.active {
		if err := s.endPass(); err != nil {
			return false, s.fault(err)
		}
	}
	t.plan()
	return t.done(), nil
}

func (t *trainer) allDropped() error {
	most := slices.Max(t.missing)
	return fmt.Errorf("formula: every row has a missing value; column %q lacks %d of %d; leave it out or impute",
		t.inputs[slices.Index(t.missing, most)].name, most, t.rows.seen)
}

func (t *trainer) result(err error) (s *Schema, _ error) {
	if err == nil {
		s, err = t.finish(maxColumns, maxNameBytes)
	}
	if err != nil {
		return nil, t.formula.locate(err)
	}
	t.warn()
	return s, nil
}

// warn notes what is allowed but is probably a mistake.
func (t *trainer) warn() {
	add := func(format string, args ...any) {
		t.warnings = append(t.warnings, textsafe.Terminal(fmt.Sprintf(format, args...)))
	}
	if _, dot := t.formula.Columns(); dot && len(t.dot) == 0 && !t.opts.Matrix {
		add("the dot stands for no columns, since the data have no others")
	}
	for _, n := range t.model.Powers {
		add("%q is the same term as %q; for the power, write it inside I()", n, n.Args[0])
	}
	for _, v := range t.variables {
		if v == nil {
			continue
		}
		if in := v.number.column; in != nil && in.roles&asOffset != 0 && slices.Contains(t.dot, in.name) {
			add("%q is in the offset, and the dot makes it a predictor too; to leave it out, add - %s to the formula", in.name, v.node)
		}
		if v.factor == nil || v.factor.listed {
			continue
		}
		switch levels, rows := len(v.factor.levels), t.first.kept; {
		case levels == 1:
			add("%q has only the level %q, so it has no effect to estimate", v.label, v.factor.levels[0])
		case levels > 2 && 10*levels > 9*rows:
			add("%q looks like an identifier, with %d levels in %d rows; to leave it out, add - %s to the formula", v.label, levels, rows, v.node)
		}
	}
}
