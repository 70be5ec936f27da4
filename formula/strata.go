package formula

import (
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

// compileStrata makes one factor of the arguments of all the calls, so that
// strata(a) + strata(b) is strata(a, b).
func (c *compiler) compileStrata(calls []*syntax.Node) {
	c.role = asStratum
	if len(calls) == 0 {
		return
	}
	all := &syntax.Node{Kind: syntax.Call, Pos: calls[0].Pos, Text: "strata"}
	for _, call := range calls {
		if len(call.Args) == 0 {
			c.fail(call, "strata needs a column")
		}
		c.refuseNames(call)
		all.Args = append(all.Args, mapSlice(call.Args, withoutFactorCall)...)
	}
	mark := len(c.used)
	args := mapSlice(all.Args, c.expr)
	arg := expr{node: all, kind: dataframe.Text, eval: func(b *batch) vector { return combinations(b, args) }}
	if len(args) == 1 {
		arg = args[0] // so that numbers sort by value
	}
	c.strata = addStep(c, all, all.String(), arg, mark, &factor{arg: arg, kind: arg.kind})
}

// combinations returns a level for each combination of the values of args that occurs.
// It takes in one argument at a time, by numbering the pairs of the combination so far
// and that argument's level. A row that lacks any of the values has no level.
func combinations(b *batch, args []expr) vector {
	out := vector{kind: dataframe.Text, codes: make([]int32, len(b.rows)), levels: []string{""}}
	for _, arg := range args {
		v := arg.eval(b).asText()
		index := map[[2]int32]int32{}
		var levels []string
		for i, code := range v.codes {
			pair := [2]int32{out.codes[i], code}
			if min(pair[0], pair[1]) < 0 {
				out.codes[i] = -1
				continue
			}
			if _, ok := index[pair]; !ok {
				index[pair] = int32(len(levels))
				levels = append(levels, joinLevels(out.levels[pair[0]], v.levels[code]))
			}
			out.codes[i] = index[pair]
		}
		out.levels = levels
	}
	return out
}

// joinLevels adds a level to a list. It quotes one that holds a comma or a quotation
// mark, so that different combinations never have the same name.
func joinLevels(joined, level string) string {
	if strings.ContainsAny(level, `,"`) {
		level = strconv.Quote(level)
	}
	if joined == "" {
		return level
	}
	return joined + ", " + level
}

// buildStrata returns each row's stratum. A prediction needs one only for a survival
// curve, so there a missing or unseen stratum is −1 and not an error.
func (s *Schema) buildStrata(b *batch) []int {
	toInt := func(code int32) int { return int(code) }
	if b.Predict {
		return mapSlice(s.strata.match(s.strata.arg.eval(b).asText()), toInt)
	}
	return mapSlice(s.strata.codes(b), toInt)
}
