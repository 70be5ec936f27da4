package formula

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

func (c *compiler) compileResponse() (err error) {
	c.role = asResponse
	if c.formula.left == nil {
		return nil
	}
	switch n := c.formula.left.Bare(); {
	case n.IsCall("cbind"):
		c.response, err = c.cbind(n)
	case n.IsCall("Surv"):
		c.response, err = c.surv(n)
	case isFactorCall(n):
		if c.classes, err = c.factor(n); err == nil {
			c.response = []expr{c.classes.arg}
		}
	default:
		var y expr
		if y, err = c.expr(n); err == nil && y.kind == dataframe.Text {
			c.classes = c.factorOf(y, 0)
		}
		c.response = []expr{y}
	}
	return err
}

func (c *compiler) cbind(n *syntax.Node) ([]expr, error) {
	if len(n.Args) == 0 {
		return nil, n.Errorf("cbind needs a column")
	}
	return each(n.Args, c.numeric)
}

func (c *compiler) surv(n *syntax.Node) ([]expr, error) {
	a, err := c.bind(n, "time", "time2", "event")
	if err != nil {
		return nil, err
	}
	nodes := slices.DeleteFunc([]*syntax.Node{a.given["time"], a.given["time2"], a.given["event"]},
		func(n *syntax.Node) bool { return n == nil })
	if len(nodes) < 2 {
		return nil, n.Errorf("write Surv(time, status) or Surv(start, stop, status)")
	}
	last := len(nodes) - 1
	times, err := each(nodes[:last], c.numeric)
	if err != nil {
		return nil, err
	}
	status, err := c.expr(nodes[last])
	if err == nil && status.kind == dataframe.Text {
		err = status.node.Errorf(`the status is text; name the event, as in %s == "dead"`, status.node)
	}
	return append(times, status), err
}

func (s *Schema) buildResponse(b *batch) ([]dataframe.Column, error) {
	var columns []dataframe.Column
	for _, e := range s.response {
		v, err := b.evaluate(e)
		if s.classes != nil {
			v = vector{kind: dataframe.Text, levels: s.classes.levels}
			v.codes, err = s.classes.codes(b)
		}
		if err != nil {
			return nil, err
		}
		name := e.label()
		if s.formula.Form() == Cbind {
			name = cmp.Or(e.node.Key, name)
		}
		columns = append(columns, v.column(name))
	}
	return columns, nil
}

func (c *compiler) compileOffsets(calls []*syntax.Node) error {
	c.role = asOffset
	for _, call := range calls {
		arg, err := c.only(call)
		if err != nil {
			return err
		}
		if !arg.Bare().IsCall("cbind") {
			arg = &syntax.Node{Args: call.Args}
		}
		columns, err := c.cbind(arg.Bare())
		if err != nil {
			return err
		}
		if len(c.offsets) > 0 && len(columns) != len(c.offsets[0]) {
			return call.Errorf("this offset has %d columns, but the first has %d", len(columns), len(c.offsets[0]))
		}
		c.offsets = append(c.offsets, columns)
	}
	return nil
}

func (s *Schema) buildOffset(b *batch) ([][]float64, error) {
	if s.offsets == nil {
		return nil, nil
	}
	total := make([][]float64, len(s.offsets[0]))
	for k := range total {
		total[k] = make([]float64, len(b.rows))
		for _, columns := range s.offsets {
			for i, x := range columns[k].eval(b).floats {
				total[k][i] += x
			}
			if err := b.check(vector{floats: total[k]}, "offset("+columns[k].label()+")"); err != nil {
				return nil, err
			}
		}
	}
	return total, nil
}

func (c *compiler) compileStrata(calls []*syntax.Node) error {
	c.role = asStratum
	if len(calls) == 0 {
		return nil
	}
	all := &syntax.Node{Kind: syntax.Call, Pos: calls[0].Pos, Text: "strata"}
	for _, call := range calls {
		if len(call.Args) == 0 {
			return call.Errorf("strata needs a column")
		}
		if err := unnamed(call); err != nil {
			return err
		}
		for _, arg := range call.Args {
			if isFactorCall(arg) && len(arg.Args) == 1 {
				arg = arg.Args[0]
			}
			all.Args = append(all.Args, arg)
		}
	}
	mark := len(c.used)
	args, err := each(all.Args, c.expr)
	if err != nil {
		return err
	}
	arg := args[0]
	if len(args) > 1 {
		arg = expr{node: all, kind: dataframe.Text, eval: func(b *batch) vector { return combinations(b, args) }}
	}
	c.strata = addStep(c, all, all.String(), arg, mark, &factor{arg: arg})
	return nil
}

// combinations returns a level for each combination of the values of args.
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

func joinLevels(joined, level string) string {
	if strings.ContainsAny(level, `,"`) {
		level = strconv.Quote(level)
	}
	if joined == "" {
		return level
	}
	return joined + ", " + level
}

func (s *Schema) buildStrata(b *batch) ([]int, error) {
	var codes []int32
	var err error
	if b.Predict {
		codes = s.strata.match(s.strata.arg.eval(b).asText())
	} else if codes, err = s.strata.codes(b); err != nil {
		return nil, err
	}
	strata := make([]int, len(codes))
	for i, code := range codes {
		strata[i] = int(code)
	}
	return strata, nil
}
