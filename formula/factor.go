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

var codings = map[string]coding{
	"treatment": treatment, "contr.treatment": treatment,
	"sum": sumToZero, "contr.sum": sumToZero,
	"onehot": oneHot, "one-hot": oneHot,
}

// A factor gives each value of an expression the index of its level.
type factor struct {
	arg    expr
	coding coding
	ref    string // the reference level, if one was chosen
	listed bool   // the levels need no learning

	seen      map[string]bool // while learning
	levels    []string
	index     map[string]int32
	reference int32
}

func isFactorCall(n *syntax.Node) bool {
	return n.IsCall("C") || n.IsCall("factor") || n.IsCall("as.factor")
}

// factorOf makes a factor of an expression with the default coding. The steps
// within it are c.used[mark:].
func (c *compiler) factorOf(arg expr, mark int) *factor {
	f := &factor{arg: arg}
	if arg.kind == dataframe.Bool {
		f.listed = true
		f.levels, f.index = []string{"false", "true"}, map[string]int32{"false": 0, "true": 1}
	}
	return addStep(c, arg.node, "C("+arg.node.String()+")", arg, mark, f)
}

// factor compiles a call of C or factor.
func (c *compiler) factor(n *syntax.Node) (*factor, error) {
	params := []string{"x", "levels", "ref", "coding"}
	if n.Text == "C" {
		params = []string{"x", "coding", "ref", "levels"}
	}
	a, err := c.bind(n, params...)
	if err != nil {
		return nil, err
	}
	x := a.given["x"].Bare()
	if isFactorCall(x) && len(x.Args) == 1 { // R needs C(factor(x), ...)
		x = x.Args[0]
	}
	mark := len(c.used)
	arg, err := c.expr(x)
	if err != nil {
		return nil, err
	}
	if arg.kind != dataframe.Bool && arg.kind != dataframe.Text {
		x.Walk(func(n *syntax.Node) {
			if in := c.byName[n.Text]; n.Kind == syntax.Name && in != nil {
				in.discrete = true
			}
		})
	}
	if len(a.given) == 1 {
		return c.factorOf(arg, mark), nil
	}
	f, err := newFactor(arg, a)
	if err != nil {
		return nil, err
	}
	return addStep(c, n, n.String(), arg, mark, f), nil
}

func newFactor(arg expr, a *arguments) (*factor, error) {
	f := &factor{arg: arg}
	if n := a.given["coding"]; n != nil {
		var ok bool
		if f.coding, ok = codings[n.Text]; !ok || len(n.Args) > 0 {
			return nil, n.Errorf(`the coding must be "treatment", "sum" or "onehot"; choose the reference with ref = "level"`)
		}
	}
	if ref := a.list("ref", arg.kind); len(ref) == 1 && ref[0].text != "" {
		f.ref = ref[0].text
	} else if ref != nil {
		a.fail("ref", "ref must be one level")
	}
	var levels []string
	for _, k := range a.list("levels", arg.kind) {
		levels = append(levels, k.text)
	}
	if levels == nil && arg.kind == dataframe.Bool {
		levels = []string{"false", "true"}
	}
	if f.listed = levels != nil || a.given["levels"] != nil; f.listed && a.err == nil {
		if err := f.setLevels(levels); err != nil {
			return nil, cmp.Or(a.given["levels"], a.given["ref"]).Errorf("%w", err)
		}
	}
	return f, a.err
}

// setLevels puts the reference first, or last under sum coding, as R has it.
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
		if f.index[level] = int32(i); len(f.index) <= i {
			return fmt.Errorf("the level %q is listed twice", level)
		}
	}
	return nil
}

func (f *factor) ready() bool { return f.levels != nil }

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

func (f *factor) load(s savedStep) error {
	if f.listed {
		return nil
	}
	return f.setLevels(slices.Clone(s.Levels))
}

// match returns the index of each value's level, or −1 if it has none.
func (f *factor) match(v vector) []int32 {
	translated := make([]int32, len(v.levels)+1)
	translated[0] = -1
	for code, level := range v.levels {
		i, ok := f.index[level]
		if !ok {
			i = -1
		}
		translated[code+1] = i
	}
	codes := make([]int32, len(v.codes))
	for i, code := range v.codes {
		codes[i] = translated[code+1]
	}
	return codes
}

// codes returns the index of the level of each row of the batch.
func (f *factor) codes(b *batch) ([]int32, error) {
	v, err := b.evaluate(f.arg)
	if err != nil {
		return nil, err
	}
	v = v.asText()
	codes := f.match(v)
	first := slices.Index(codes, -1)
	if first < 0 {
		return codes, nil
	}
	level := v.levels[v.codes[first]]
	if !b.UnseenAsReference {
		return nil, b.errorAt(first, f.arg.label(), fmt.Errorf("%w %q; the model knows %s", ErrUnseenLevel, level, someOf(f.levels)))
	}
	unseen := 0
	for i, code := range codes {
		if code < 0 {
			codes[i] = f.reference
			unseen++
		}
	}
	b.warn("%q has an unseen level, such as %q, in %d of %d rows; it is treated as %q",
		f.arg.label(), level, unseen, len(codes), f.levels[f.reference])
	return codes, nil
}
