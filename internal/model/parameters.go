package model

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
)

// IsOrdinal reports whether the model is of ordered classes, with thresholds in place of an intercept.
func (o *Outcome) IsOrdinal() bool { return o.Describe().Response == family.OrderedClasses }

// ParameterNames names the family's own parameters. A threshold is named after the
// classes that it parts, as "low|mid".
func (o *Outcome) ParameterNames() (names []string) {
	switch p := o.Describe().Parameters; {
	case p == nil:
		return nil
	case !p.Thresholds:
		return p.Names
	}
	for k := 1; k < len(o.Classes); k++ {
		names = append(names, o.Classes[k-1]+"|"+o.Classes[k])
	}
	return names
}

// ParameterRemarks returns what the family finds doubtful in an estimate of its own parameters, if anything.
func (o *Outcome) ParameterRemarks(values []float64) []string {
	if p := o.Describe().Parameters; p != nil && p.Remark != nil && len(values) > 0 && p.Remark(values) != "" {
		return []string{p.Remark(values)}
	}
	return nil
}

// checkOrder refuses an ordinal model of text whose order nobody has declared.
func (o *Outcome) checkOrder(y dataframe.Column, ranked bool) error {
	if !o.IsOrdinal() || y.Kind() != dataframe.Text || ranked {
		return nil
	}
	const shown = 8
	levels := Map(o.Classes[:min(len(o.Classes), shown)], strconv.Quote)
	if len(o.Classes) > shown {
		levels = append(levels, "…")
	}
	return BadOption("Formula", "an ordinal model needs the order of the classes of %s, and does not guess it; "+
		"write the response as %s, with the levels rearranged from lowest to highest", y.Name(),
		fmt.Sprintf("ordered(%s, levels = c(%s))", y.Name(), strings.Join(levels, ", ")))
}
