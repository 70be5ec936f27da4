package formula

import (
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

// Learn returns the schema of f for the training data df. It learns from the
// rows that a design will keep, so dropping a row is the same as not having it.
func (f *Formula) Learn(df *dataframe.Frame, opts Options) (*Schema, error) {
	whole := func(yield func(*dataframe.Frame, error) bool) { yield(df, nil) }
	s, err := f.learn(whole, opts, true)
	return s, f.locate(err)
}

// LearnChunks is [Formula.Learn] for data that come in pieces, and gives the
// same schema in memory that does not grow with the rows. The first chunk fixes
// the kinds of the columns.
//
// If nothing needs learning, only the first chunk is read. Otherwise chunks is
// ranged over once or more, and must give the same rows each time.
func (f *Formula) LearnChunks(chunks iter.Seq2[*dataframe.Frame, error], opts Options) (*Schema, error) {
	s, err := f.learn(chunks, opts, false)
	return s, f.locate(err)
}

// learn makes passes over the chunks until every step is ready. If alwaysPass, it makes
// one even with nothing to learn, which finds data that have no usable row.
func (f *Formula) learn(chunks iter.Seq2[*dataframe.Frame, error], opts Options, alwaysPass bool) (*Schema, error) {
	var t *trainer
	for t == nil || !t.done() {
		for df, err := range chunks {
			if err == nil && t == nil {
				t, err = f.newTrainer(df, opts)
			}
			if err != nil {
				return nil, err
			}
			if t.done() && !alwaysPass {
				return t.result()
			}
			if err := t.observe(df); err != nil {
				return nil, err
			}
		}
		if t == nil {
			return nil, errNoRows
		}
		if err := t.endPass(); err != nil {
			return nil, err
		}
	}
	return t.result()
}

var errNoRows = errors.New("formula: the data have no rows")

// A trainer takes a draft through passes over the data. Imputation comes first;
// after that, each pass serves every step whose argument can be evaluated.
//
// The passes are therefore as few as the nesting of calls allows. Every learner takes
// one value at a time in the order of the rows, so the schema is the same, bit for
// bit, however the data are cut into chunks.
type trainer struct {
	*draft
	weights  string              // the name of their column
	imputers map[*input]*imputer // empty after the first pass
	active   []*step             // those that learn in this pass
	missing  []int               // cells of each input
	rows     tally               // of this pass
	first    tally               // of the first pass
}

// A tally counts the rows that a pass has read, those that it could use, and those of
// weight or exposure 0.
type tally struct{ seen, kept, weightless int }

// newTrainer compiles f for the columns of df, and plans the first pass.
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
	d, err := f.compile(opts, f.dotColumns(df, opts), f.laterCalls(), kindOf)
	if err != nil {
		return nil, f.suggestQuotes(err, df)
	}
	// A slip in a removed name would silently leave that column in the model.
	removed := newCompiler(&Schema{builtIn: d.builtIn}, kindOf)
	removed.role = asPredictor
	for i, n := range d.model.Variables {
		if d.variables[i] == nil {
			removed.variable(n)
		}
	}
	t := &trainer{draft: d, weights: opts.Weights, imputers: map[*input]*imputer{}}
	t.missing = make([]int, len(d.inputs))
	for _, in := range d.inputs {
		if in.fill != nil {
			t.imputers[in] = newImputer(in)
		}
	}
	t.declare(df)
	t.plan()
	return t, f.suggestQuotes(removed.err, df)
}

// dotColumns returns the columns that are not in the response, reserved or an index.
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
	return slices.DeleteFunc(df.Names(), func(name string) bool {
		c, _ := df.Column(name) // The name is its own.
		return taken[name] || c.IsIndex()
	})
}

// plan chooses the steps of the next pass: those that are not ready, but whose
// arguments are. None is until the imputed values are known.
func (t *trainer) plan() {
	t.active = nil
	waiting := func(s *step) bool { return !s.ready() }
	for _, s := range t.steps {
		if len(t.imputers) == 0 && waiting(s) && !slices.ContainsFunc(s.needs, waiting) {
			t.active = append(t.active, s)
		}
	}
}

// done reports whether nothing is left to learn.
func (t *trainer) done() bool { return len(t.imputers) == 0 && len(t.active) == 0 }

// observe shows the next chunk of a pass to whatever is learning in it.
func (t *trainer) observe(df *dataframe.Frame) error {
	b, err := t.newBatch(df, anyRole, anyRole, BuildOptions{Weights: t.weights, RowsBefore: t.rows.seen})
	if err != nil {
		return err
	}
	t.declare(df)
	t.rows.seen += b.length
	t.rows.kept += len(b.rows)
	t.rows.weightless += b.weightless + len(b.unexposed)
	for j, src := range b.sources {
		t.missing[j] += src.missing
	}
	for in, m := range t.imputers {
		m.add(b.sources[in.index].vector, b.weights, b.rows)
	}
	for _, s := range t.active {
		b.unfilled = s.unfilled
		v := s.arg.eval(b)
		if w, ok := s.learner.(weigher); ok {
			w.weigh(b.weightsWhere(v))
		}
		if s.gappy || s.unfilled {
			v = v.present()
		}
		b.check(v, s.arg.label())
		if b.err != nil {
			return b.err
		}
		if err := s.observe(v); err != nil {
			return s.fault(err)
		}
	}
	return nil
}

// declare takes in the orders of levels that a chunk's columns declare.
func (t *trainer) declare(df *dataframe.Frame) {
	for _, in := range t.inputs {
		if in.kind == dataframe.Text {
			c, _ := df.Column(in.name) // A batch reports its absence.
			in.order.declare(c)
		}
	}
}

// fault places an error at the step's call in the formula.
func (s *step) fault(err error) error { return s.node.Errorf("%s: %w", s.node, err) }

// endPass settles what the pass has learned, and plans the next. Every pass must see
// as many rows as the first, or the steps would have learned from different data.
func (t *trainer) endPass() error {
	if t.first.seen == 0 {
		t.first = t.rows
	}
	switch {
	case t.rows != t.first:
		return fmt.Errorf("formula: the data had %d usable rows, and %d when read again; "+
			"this formula needs data that can be read more than once", t.first.kept, t.rows.kept)
	case t.rows.seen == 0:
		return errNoRows
	case t.rows.kept == 0 && t.rows.weightless > 0:
		return ErrNoWeight
	case t.rows.kept == 0:
		return t.allDropped()
	}
	t.rows = tally{}
	if err := t.settleFills(); err != nil {
		return err
	}
	for _, s := range t.active {
		if err := s.endPass(); err != nil {
			return s.fault(err)
		}
	}
	t.plan()
	return nil
}

// allDropped names the column with the most gaps, which is the likeliest cause.
func (t *trainer) allDropped() error {
	most := slices.Max(t.missing)
	return fmt.Errorf("formula: every row has a missing value; column %q lacks %d of %d; leave it out or impute, "+
		"or to mark the gaps as well, set Missing to formula.Indicate",
		t.inputs[slices.Index(t.missing, most)].name, most, t.rows.seen)
}

// result returns the schema, once there is nothing more to learn.
func (t *trainer) result() (*Schema, error) {
	t.review()
	s, err := t.finish(maxColumns, maxNameBytes)
	t.reviewSearch()
	return s, err
}
