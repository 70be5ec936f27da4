package formula

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/formula/internal/basis"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
	"github.com/lariat-stats/lariat/internal/text/document"
	"github.com/lariat-stats/lariat/internal/text/textsafe"
)

// warn adds a warning to the schema. Names come from the data, so it escapes them.
func (t *trainer) warn(format string, args ...any) {
	t.warnings = append(t.warnings, textsafe.Terminal(fmt.Sprintf(format, args...)))
}

// review notes what is allowed but is probably a mistake, and what was not done as asked.
func (t *trainer) review() {
	if _, dot := t.formula.Columns(); dot && len(t.dot) == 0 && !t.opts.Matrix {
		t.warn("the dot stands for no columns, since the data have no others")
	}
	for _, n := range t.model.Powers {
		t.warn("%q is the same term as %q; for the power, write it inside I()", n, n.Args[0])
	}
	for _, v := range t.variables {
		if v != nil {
			t.reviewVariable(v)
		}
	}
	t.reviewReferences()
}

// reviewReferences notes the factors whose reference level is rare. A penalty shrinks every other
// level towards the reference, and that few rows then say little about where it lies.
func (t *trainer) reviewReferences() {
	const most = 3
	rare := slices.DeleteFunc(slices.Clone(t.variables), func(v *variable) bool {
		return v == nil || v.factor == nil || !v.factor.hasRareReference(t.first.kept)
	})
	if len(rare) == 0 {
		return
	}
	rows := func(v *variable) int { return v.factor.rows[v.factor.levels[0]] }
	slices.SortStableFunc(rare, func(u, v *variable) int { return cmp.Compare(rows(u), rows(v)) })
	list := strings.Join(mapSlice(rare[:min(len(rare), most)], func(v *variable) string {
		return fmt.Sprintf("%s (%q, %s)", v.label, v.factor.levels[0], document.Plural(rows(v), "row"))
	}), ", ")
	if len(rare) > most {
		list += " and " + document.Plural(len(rare)-most, "more factor")
	}
	f := rare[0].factor
	t.notes = append(t.notes, textsafe.Terminal(fmt.Sprintf("the reference level is rare in %s. A penalised fit "+
		"depends on that choice: C(%s, onehot) treats all levels alike, and C(%[2]s, ref = %q) takes the commonest",
		list, f.arg.node, commonest(f.rows))))
}

// hasRareReference reports whether the reference has under a twentieth of the rows, and under a
// fifth of the commonest level's. With two levels the choice makes no difference.
func (f *factor) hasRareReference(rows int) bool {
	if f.coding != treatment || f.listed || len(f.levels) < 3 {
		return false
	}
	reference := f.rows[f.levels[0]]
	return 20*reference < rows && 5*reference < f.rows[commonest(f.rows)]
}

// reviewVariable warns of an exposure that the dot has made a predictor, of knots that
// were moved, and of a factor with one level or with nearly one for each row.
func (t *trainer) reviewVariable(v *variable) {
	const remedy = "to leave it out, add - %s to the formula"
	in := v.number.column
	if v.shape != nil {
		arg, _ := v.shape.scant()
		in = arg.column
	}
	if in != nil && in.roles&asOffset != 0 && slices.Contains(t.dot, in.name) {
		name := &syntax.Node{Kind: syntax.Name, Text: in.name}
		t.warn("%q is in the offset, and the dot makes it a predictor too; "+remedy, in.name, name)
	}
	if v.basis != nil && basis.TiedKnots(v.basis.Basis) {
		t.warn("%q has so many tied values that its quantiles coincide; "+
			"its knots were placed among the distinct values, at %.4g", v.label, v.basis.State().Knots)
	}
	if v.factor == nil || v.factor.listed {
		return
	}
	// An identifier is taken to be a factor with a level for over nine rows in ten.
	levels, rows := len(v.factor.levels), t.first.kept
	if v.factor.coding == aboutMean {
		levels-- // for newLevel
	}
	switch {
	case levels == 1 && v.factor.hasOther():
		t.warn("every level of %q has under %d rows, so it has no effect to estimate", v.label, v.factor.pool)
	case levels == 1:
		only := v.factor.levels[len(v.factor.levels)-1]
		t.warn("%q has only the level %q, so it has no effect to estimate", v.label, only)
	case levels > 2 && v.factor.coding != cumulative && 10*levels > 9*rows:
		t.warn("%q looks like an identifier, with %d levels in %d rows; "+remedy, v.label, levels, rows, v.node)
	}
}
