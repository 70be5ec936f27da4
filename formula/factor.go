package formula

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

// A coding is a way to turn a factor into columns.
type coding uint8

const (
	treatment coding = iota // a column for each level but the reference
	sumToZero               // the same, but the reference is −1 in all of them
	oneHot                  // a column for each level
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
	arg    expr
	coding coding
	ref    string // the reference level, if one was chosen
	listed bool   // the levels need no learning

	seen      map[string]bool  // while learning
	levels    []string         // in the model's order
	index     map[string]int32 // the inverse of levels
	reference int32            // an index into levels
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
	// The mean of a column that makes a factor would be a new level, so it is imputed by its mode.
	if arg.kind != dataframe.Bool && arg.kind != dataframe.Text {
		x.Walk(func(n *syntax.Node) {
			if in := c.byName[n.Text]; n.Kind == syntax.Name && in != nil {
				in.discrete = true
			}
		})
	}
	if len(a.given) == 1 {
		return c.factorOf(arg, mark)
	}
	return addStep(c, n, n.String(), arg, mark, newFactor(arg, a))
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
	f := &factor{arg: arg}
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
	if len(levels) == 0 && arg.kind == dataframe.Bool {
		levels = []string{"false", "true"}
	}
	f.listed = arg.kind == dataframe.Bool || a.given["levels"] != nil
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
	for i, level := range levels {
		f.index[level] = int32(i)
		// The index fails to grow only if the level was in it already.
		if len(f.index) <= i {
			return fmt.Errorf("the level %q is listed twice", level)
		}
	}
	return nil
}

func (f *factor) ready() bool { return f.levels != nil }

// observe gathers the levels that occur. A vector may list others, which no row has.
func (f *factor) observe(v vector) error {
	v = v.asText()
	if f.seen == nil {
		f.seen = map[string]bool{}
	}
	used := make([]bool, len(v.levels))
	for _, code := range v.codes {
		if !used[code] {
			used[code], f.seen[v.levels[code]] = true, true
		}
	}
	if len(f.seen) > maxColumns {
		return fmt.Errorf("it has more than %d levels; leave it out", maxColumns)
	}
	return nil
}

// endPass sorts the levels: text by its bytes, and numbers and dates by value.
func (f *factor) endPass() error {
	levels := slices.Sorted(maps.Keys(f.seen))
	f.seen = nil
	if f.arg.kind != dataframe.Text {
		values := make(map[string]float64, len(levels))
		for _, level := range levels {
			values[level], _ = parseValue(f.arg.kind, level)
		}
		slices.SortStableFunc(levels, func(a, b string) int { return cmp.Compare(values[a], values[b]) })
	}
	return f.setLevels(levels)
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

// codes returns the index of the level of each row of the batch. An unseen level is
// an error or a warning, as the batch's options say, and gets the reference's index.
func (f *factor) codes(b *batch) []int32 {
	v := b.evaluate(f.arg).asText()
	codes := f.match(v)
	first := slices.Index(codes, -1)
	unseen := 0
	for i, code := range codes {
		if code < 0 {
			codes[i] = f.reference
			unseen++
		}
	}
	if unseen == 0 || b.err != nil {
		return codes
	}
	level := v.levels[v.codes[first]]
	if b.UnseenAsReference {
		b.warn("%q has an unseen level, such as %q, in %d of %d rows; it is treated as %q",
			f.arg.label(), level, unseen, len(codes), f.levels[f.reference])
	} else {
		b.fail(first, f.arg.label(), fmt.Errorf("%w %q; the model knows %s", ErrUnseenLevel, level, someOf(f.levels)))
	}
	return codes
}
