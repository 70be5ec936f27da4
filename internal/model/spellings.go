package model

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/text/spelling"
)

// MergedSetting is the setting of a model whose levels were merged, and so must be in new rows too.
const MergedSetting = "levels merged"

// mostSpellings bounds what a [Merger] remembers of one column, which on a stream may be an identifier.
const mostSpellings = 1 << 20

// A Merger gives one spelling to levels that differ only in case or blanks. A nil Merger changes nothing.
type Merger struct {
	choices map[string]spelling.Choices // by column
	known   map[[2]string]bool          // the columns and levels of a schema, which stay as they are

	// In training, new levels are learned. A spelling that the model names is preferred, and then the commonest.
	learns  func(column string) bool
	named   map[string][]string // by column
	weights string
}

// formulaToken matches a string, a name, a bracket, or an operator that parts variables.
var formulaToken = regexp.MustCompile(`"[^"]*"|'[^']*'|` + "`[^`]*`" + `|[\pL\pN_.]+|[()~+*:]`)

// namedLevels returns, for each name in a formula, the strings in the same variable, as "york" is
// in C(city, ref = "york"). The event goes with the response.
func namedLevels(text, event string) map[string][]string {
	named := map[string][]string{}
	names, levels, depth := []string(nil), []string{event}, 0
	for _, token := range formulaToken.FindAllString(text+"+", -1) {
		switch token[0] {
		case '(':
			depth++
		case ')':
			depth--
		case '"', '\'':
			levels = append(levels, token[1:len(token)-1])
		case '~', '+', '*', ':':
			if depth == 0 {
				for _, name := range names {
					named[name] = append(named[name], levels...)
				}
				names, levels = nil, nil
			}
		default:
			names = append(names, strings.Trim(token, "`"))
		}
	}
	return named
}

// Merger returns the merger of m's training rows, which remembers its choices from one frame to the next.
func (m Definition) Merger() *Merger {
	f, err := formula.Parse(m.Formula)
	if !m.MergeLevels || err != nil { // whoever learns the formula reports its fault
		return nil
	}
	g := &Merger{choices: map[string]spelling.Choices{}, named: namedLevels(m.Formula, m.Event), weights: m.Weights}
	columns, dot := f.Columns()
	written, reserved := IndexOf(columns), m.FormulaOptions().Reserved
	g.learns = func(column string) bool {
		_, ok := written[column]
		return ok || dot && !slices.Contains(reserved, column)
	}
	return g
}

// MergesLevels reports whether the model was fitted with MergeLevels.
func (s *Spec) MergesLevels() bool { return slices.Contains(s.Settings, MergedSetting) }

// Merger returns the merger that spells levels as the schema does.
func (s *Spec) Merger() *Merger {
	if !s.MergesLevels() {
		return nil
	}
	g := &Merger{choices: map[string]spelling.Choices{}, known: map[[2]string]bool{}}
	for _, in := range s.Schema.Inputs() {
		for _, level := range in.Levels {
			g.known[[2]string{in.Name, level}] = true
		}
		if in.Levels != nil {
			g.choices[in.Name] = spelling.Choices{}
			g.choices[in.Name].Add(in.Levels, func(int) int { return 0 })
		}
	}
	return g
}

// Merge returns df with its levels respelled.
func (g *Merger) Merge(df *dataframe.Frame) *dataframe.Frame {
	if g == nil || df == nil || len(df.Names()) == 0 {
		return df
	}
	merged, _ := dataframe.New(Map(df.Names(), func(name string) dataframe.Column {
		c, _ := df.Column(name)
		if c.Kind() == dataframe.Text && g.learns != nil && g.learns(name) {
			g.learn(c, df)
		}
		choices := g.choices[name]
		if c.Kind() != dataframe.Text || choices == nil {
			return c
		}
		return c.Recode(func(level string) string {
			if g.known[[2]string{name, level}] {
				return level
			}
			return choices.Of(level)
		})
	})...) // the names and lengths are those of a frame
	return merged
}

// learn chooses spellings for those of c's levels that have none. Rows of weight 0 have no say.
func (g *Merger) learn(c dataframe.Column, df *dataframe.Frame) {
	choices := g.choices[c.Name()]
	if choices == nil {
		choices = spelling.Choices{}
		g.choices[c.Name()] = choices
		named := slices.DeleteFunc(g.named[c.Name()], func(level string) bool { return level == "" })
		// Of two in one variable, as in a == "yes" & b == "Yes", the column's is the one that it holds.
		choices.Add(named, func(i int) int { return min(0, slices.Index(c.Levels(), named[i])) })
	}
	if len(choices) > mostSpellings {
		return
	}
	var weights []float64
	if g.weights != "" {
		w, _ := df.Column(g.weights) // If it is absent, the fit fails.
		weights = w.Floats()
	}
	counts := make([]int, len(c.Levels()))
	for i, code := range c.Codes() {
		if code >= 0 && (weights == nil || weights[i] != 0) {
			counts[code]++
		}
	}
	var levels []string
	var scores []int
	for code, level := range c.Levels() {
		if counts[code] > 0 {
			levels, scores = append(levels, level), append(scores, counts[code])
		}
	}
	choices.Add(levels, func(i int) int { return scores[i] })
}

// WarnOfSpellings names the columns with levels that differ only in case or blanks. It looks at the
// given rows of df, which show levels that were pooled or are only compared, or without df at the schema.
func (s *Spec) WarnOfSpellings(df *dataframe.Frame, rows []int) {
	if s.MergesLevels() {
		return
	}
	var columns, example []string
	reserved := s.Schema.Options().Reserved
	for _, in := range s.Schema.Inputs() {
		if in.Kind != dataframe.Text || !in.Predict && slices.Contains(reserved, in.Name) {
			continue
		}
		sets := spelling.Variants(in.Levels)
		if df != nil && sets == nil {
			c, _ := df.Column(in.Name)
			sets = variantsIn(c, rows, in.Levels)
		}
		if sets != nil && columns == nil {
			example = sets[0]
		}
		if sets != nil {
			columns = append(columns, in.Name)
		}
	}
	if columns != nil {
		s.Warnings = append(s.Warnings, fmt.Sprintf("levels of %s differ only in case or blanks, such as %q and %q; "+
			"to make them one, %s", Quoted(columns), example[0], example[1], Remedies.MergeLevels))
	}
}

// variantsIn returns the variants among the levels of some rows, unless all of c's have been checked.
func variantsIn(c dataframe.Column, rows []int, checked []string) [][]string {
	if slices.Equal(c.Levels(), checked) || spelling.Variants(c.Levels()) == nil {
		return nil
	}
	alone, _ := dataframe.New(c)
	kept, _ := alone.Take(rows)
	c, _ = kept.Column(c.Name())
	return spelling.Variants(c.Levels())
}
