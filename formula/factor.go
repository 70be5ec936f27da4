package formula

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

// A coding is a way to turn a factor into columns.
type coding uint8

const (
	treatment  coding = iota // a column for each level but the reference
	sumToZero                // the same, but the reference is −1 in all of them
	oneHot                   // a column for each level
	cumulative               // a column for each level but the first, which is 1 from that level up
	aboutMean                // a column for each level but newLevel
)

// codings holds the names of the codings, with R's among them.
var codings = map[string]coding{
	"treatment": treatment, "contr.treatment": treatment,
	"sum": sumToZero, "contr.sum": sumToZero,
	"onehot": oneHot, "one-hot": oneHot,
}

// A factor gives each value of an expression the index of its level.
//
// Levels are known by their spelling, and never by a frame's codes, which differ from
// one chunk or file to the next. Once it is ready, the reference is levels[0] under
// treatment coding, and the last level under sum coding.
type factor struct {
	arg       expr
	kind      dataframe.Kind // of the values, by which their spellings sort
	coding    coding
	ref       string // the reference level, if one was chosen
	listed    bool   // the levels need no learning
	pool      int    // a level with fewer rows is pooled
	indicated bool   // the gaps in its column are a level

	rows      map[string]int          // of each level in training; not saved
	levels    []string                // in the model's order
	index     map[string]int32        // the inverse of levels
	keys      func() map[uint64]int32 // the same by [keyOf], made when it is first needed
	reference int32                   // an index into levels
}

// isFactorCall reports whether n makes a factor, under any of the three names.
func isFactorCall(n *syntax.Node) bool {
	return n.IsCall("C") || n.IsCall("factor") || n.IsCall("as.factor")
}

// factorOf makes a factor of an expression with the default coding. The steps
// within it are c.used[mark:].
func (c *compiler) factorOf(arg expr, mark int) *factor {
	return addStep(c, arg.node, "C("+arg.node.String()+")", arg, mark, newFactor(arg, arguments{compiler: c}))
}

// factor compiles a call of C or factor. Their parameters differ in order, as in R.
func (c *compiler) factor(n *syntax.Node) *factor {
	params := []string{"x", "levels", "ref", "coding"}
	if n.Text == "C" {
		params = []string{"x", "coding", "ref", "levels"}
	}
	a := c.bind(n, params...)
	x := withoutFactorCall(a.given["x"].Bare())
	mark := len(c.used)
	arg := c.expr(x)
	c.markDiscrete(x, arg)
	if len(a.given) == 1 {
		return c.factorOf(arg, mark)
	}
	return addStep(c, n, n.String(), arg, mark, newFactor(arg, a))
}

// markDiscrete notes that the columns in x, which was compiled to arg, make a factor. The mean
// of one would be a new level, so it is imputed by its mode.
func (c *compiler) markDiscrete(x *syntax.Node, arg expr) {
	if arg.kind == dataframe.Bool || arg.kind == dataframe.Text {
		return
	}
	x.Walk(func(n *syntax.Node) {
		if in := c.byName[n.Text]; n.Kind == syntax.Name && in != nil {
			in.discrete = true
		}
	})
}

// withoutFactorCall returns x for factor(x), and any other node as it is. R needs that
// call inside C and strata, where here it would add nothing.
func withoutFactorCall(n *syntax.Node) *syntax.Node {
	if isFactorCall(n) && len(n.Args) == 1 {
		return n.Args[0]
	}
	return n
}

// newFactor returns the factor of arg with the coding, reference and levels that a call
// gives. Its levels are ready at once if they are listed, or if arg is logical.
func newFactor(arg expr, a arguments) *factor {
	f := &factor{arg: arg, kind: arg.kind}
	if n := a.given["coding"]; n != nil {
		var ok bool
		f.coding, ok = codings[n.Text]
		if !ok || len(n.Args) > 0 {
			a.fail(n, `the coding must be "treatment", "sum" or "onehot"; choose the reference with ref = "level"`)
		}
	}
	if ref := a.constants(a.given["ref"], arg.kind); len(ref) == 1 && ref[0].text != "" {
		f.ref = ref[0].text
	} else if ref != nil {
		a.fail(a.given["ref"], "ref must be one level")
	}
	levels := mapSlice(a.constants(a.given["levels"], arg.kind), func(k constant) string { return k.text })
	logical := arg.kind == dataframe.Bool && !arg.isClasses()
	if len(levels) == 0 && logical {
		levels = []string{"false", "true"}
	}
	f.listed = logical || a.given["levels"] != nil
	if !f.listed {
		return f
	}
	if err := f.setLevels(levels); err != nil {
		a.fail(cmp.Or(a.given["levels"], a.given["ref"]), "%w", err)
	}
	return f
}

// setLevels puts the reference first, or last under sum coding, as R has it.
//
// The other levels keep their order. Levels that are already so arranged stay as they
// are, which lets a saved factor be loaded through the same checks.
func (f *factor) setLevels(levels []string) error {
	if len(levels) == 0 || slices.Contains(levels, "") {
		return errors.New("a factor needs levels, none of them empty")
	}
	if f.coding == sumToZero {
		f.reference = int32(len(levels) - 1)
	}
	if f.ref != "" {
		i := slices.Index(levels, f.ref)
		if i < 0 {
			return fmt.Errorf("the reference %q is not among the levels %s", f.ref, someOf(levels))
		}
		levels = slices.Insert(slices.Delete(levels, i, i+1), int(f.reference), f.ref)
	}
	f.levels, f.index = levels, make(map[string]int32, len(levels))
	f.keys = sync.OnceValue(func() map[uint64]int32 { return keysOf(f.kind, levels) })
	for i, level := range levels {
		f.index[level] = int32(i)
		// The index fails to grow only if the level was in it already.
		if len(f.index) <= i {
			return fmt.Errorf("the level %q is listed twice", level)
		}
	}
	return nil
}

func (f *factor) isText() bool { return f.kind == dataframe.Text }

func (f *factor) ready() bool { return f.levels != nil }

// observe counts the rows of each level. A vector may list others, which no row has.
func (f *factor) observe(v vector) error {
	v = v.asText()
	if f.rows == nil {
		f.rows = map[string]int{}
	}
	counts := make([]int, len(v.levels))
	for _, code := range v.codes {
		counts[code]++
	}
	for code, count := range counts {
		if count > 0 {
			f.rows[v.levels[code]] += count
		}
	}
	if len(f.rows) > maxColumns {
		return fmt.Errorf("it has more than %d levels; leave it out", maxColumns)
	}
	return nil
}

// endPass puts the levels in order, and pools the rare ones.
func (f *factor) endPass() error {
	levels, err := f.arg.ordering().sort(f.rows, f.kind)
	if err := cmp.Or(err, f.checkRanked()); err != nil {
		return err
	}
	return f.setLevels(f.withNewLevel(f.pooled(levels)))
}

func (f *factor) save() savedStep { return savedStep{Levels: f.levels} }

// load takes the saved levels, unless the formula lists them itself.
func (f *factor) load(s savedStep) error {
	if f.listed {
		return nil
	}
	return f.setLevels(slices.Clone(s.Levels))
}

// match returns the index of each value's level, or −1 if it has none. It looks up
// each of v's levels once, and not once for each row.
func (f *factor) match(v vector) []int32 {
	// Entry code + 1 translates a code, so that entry 0 serves for a missing value.
	translated := slices.Repeat([]int32{-1}, len(v.levels)+1)
	for code, level := range v.levels {
		if i, ok := f.index[level]; ok {
			translated[code+1] = i
		}
	}
	return mapSlice(v.codes, func(code int32) int32 { return translated[code+1] })
}
