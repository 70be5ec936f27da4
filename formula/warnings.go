package formula

import (
	"fmt"
	"slices"

	"github.com/lariat-stats/lariat/formula/internal/basis"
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
}

// reviewVariable warns of an exposure that the dot has made a predictor, of knots that
// were moved, and of a factor with one level or with nearly one for each row.
func (t *trainer) reviewVariable(v *variable) {
	const remedy = "to leave it out, add - %s to the formula"
	if in := v.number.column; in != nil && in.roles&asOffset != 0 && slices.Contains(t.dot, in.name) {
		t.warn("%q is in the offset, and the dot makes it a predictor too; "+remedy, in.name, v.node)
	}
	if v.basis != nil && basis.TiedKnots(v.basis.Basis) {
		t.warn("%q has so many tied values that its quantiles coincide; "+
			"its knots were placed among the distinct values, at %.4g", v.label, v.basis.State().Knots)
	}
	if v.factor == nil || v.factor.listed {
		return
	}
	// An identifier is taken to be a factor with a level for over nine rows in ten.
	switch levels, rows := len(v.factor.levels), t.first.kept; {
	case levels == 1:
		t.warn("%q has only the level %q, so it has no effect to estimate", v.label, v.factor.levels[0])
	case levels > 2 && 10*levels > 9*rows:
		t.warn("%q looks like an identifier, with %d levels in %d rows; "+remedy, v.label, levels, rows, v.node)
	}
}
