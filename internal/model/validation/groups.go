package validation

import (
	"math"
	"slices"
	"strconv"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/stats/score"
)

const deciles = 10

// A group is some outcomes under a name.
type group struct {
	name     string
	outcomes []score.Outcome
}

// groupColumns are the numbers of a table of groups.
var groupColumns = []string{
	"rows", "exposure", "actual", "expected", "ratio", "actual_mean", "expected_mean", "lower", "upper", "lift", "gain",
}

// Lift returns actual against expected in groups of equal exposure, from the lowest predicted rate up.
func (v *Rows) Lift(groups int) (*dataframe.Frame, error) {
	groups, err := groupsOr(groups, deciles)
	if err != nil {
		return nil, err
	}
	outcomes, err := v.outcomes()
	if err != nil {
		return nil, err
	}
	return v.tabulate("group", nil, outcomes, func(outcomes []score.Outcome) (named []group) {
		for k, run := range score.Groups(outcomes, groups) {
			named = append(named, group{strconv.Itoa(k + 1), run})
		}
		return named
	})
}

// ActualExpected returns actual against expected for each value of a column, or for ranges of it.
func (v *Rows) ActualExpected(column string, groups int) (*dataframe.Frame, error) {
	groups, err := groupsOr(groups, deciles)
	if err != nil {
		return nil, err
	}
	if v.frame == nil {
		return nil, model.ErrNoFrame
	}
	c, err := v.frame.Column(column)
	if err != nil {
		return nil, model.BadOption("Column", "the rows have %v", err)
	}
	outcomesOf, omitted := v.outcomes, []string{"lift", "gain"}
	if v.Result.IsSurvival() {
		// A row's expected events depend on its own time, so the interval of a mean does not apply.
		outcomesOf, omitted = v.eventOutcomes, append(omitted, "lower", "upper")
	}
	outcomes, err := outcomesOf()
	if err != nil {
		return nil, err
	}
	return v.tabulate("value", omitted, outcomes, func(outcomes []score.Outcome) []group {
		return v.groupBy(c, groups, outcomes)
	})
}

// groupBy sorts outcomes by a column. Each value is a group, unless they are numbers or times,
// and over twice as many as the groups asked for. Missing values come last.
func (v *Rows) groupBy(c dataframe.Column, groups int, outcomes []score.Outcome) (named []group) {
	row := func(o score.Outcome) int { return v.evaluation.Rows[v.kept[o.Row]] }
	rank := ranks(c)
	var present, missing []score.Outcome
	for _, o := range outcomes {
		if c.IsMissing(row(o)) {
			missing = append(missing, o)
		} else {
			o.Rank = rank(row(o))
			present = append(present, o)
		}
	}
	score.SortByRank(present)
	var runs [][]score.Outcome
	for start, i := 0, 1; i <= len(present); i++ {
		if i == len(present) || present[i].Rank != present[start].Rank {
			runs, start = append(runs, present[start:i]), i
		}
	}
	if c.Kind() != dataframe.Text && len(runs) > 2*groups {
		runs = score.Groups(present, groups)
	}
	for _, run := range runs {
		first, last := run[0], run[len(run)-1]
		name := c.Cell(row(first))
		if last.Rank != first.Rank {
			name = brief(c, row(first)) + " to " + brief(c, row(last))
		}
		named = append(named, group{name, run})
	}
	if missing != nil {
		named = append(named, group{"(missing)", missing})
	}
	return named
}

// ranks returns a function that orders the rows in which c is not missing.
func ranks(c dataframe.Column) func(row int) float64 {
	codes, values := c.Codes(), c.Floats()
	if c.Kind() != dataframe.Text {
		return func(row int) float64 { return values[row] }
	}
	levels, order := c.Levels(), c.Order()
	if order == nil {
		order = levels
	}
	place := model.IndexOf(order)
	return func(row int) float64 { return float64(place[levels[codes[row]]]) }
}

// brief spells the end of a range, with a number's fraction cut to six digits in all.
func brief(c dataframe.Column, row int) string {
	if c.Kind() != dataframe.Number {
		return c.Cell(row)
	}
	value := c.Floats()[row]
	if math.Abs(value) >= 1e5 {
		return model.Label(math.Round(value))
	}
	return strconv.FormatFloat(value, 'g', 6, 64)
}

// tabulate lays out the groups into which split puts each output's outcomes.
func (v *Rows) tabulate(
	label string, omitted []string, outcomes [][]score.Outcome, split func([]score.Outcome) []group,
) (*dataframe.Frame, error) {
	amounts := !slices.ContainsFunc(outcomes, hasNegative)
	if !amounts {
		omitted = append(omitted, "ratio", "lift", "gain")
	}
	heading, cells := v.outputLabels()
	t := newTable(append(heading, label), groupColumns...)
	for k := range outcomes {
		whole, gain := score.Summarise(outcomes[k], false), 1.0
		for _, g := range split(outcomes[k]) {
			s := score.Summarise(g.outcomes, v.classes() != nil)
			if amounts {
				s.Lower = max(s.Lower, 0)
			}
			actual := s.Weight * s.Observed
			t.add(append(slices.Clip(cells[k]), g.name), float64(len(g.outcomes)), s.Weight,
				snap(actual), s.Weight*s.Predicted, s.Observed/s.Predicted, s.Observed, s.Predicted, s.Lower, s.Upper,
				s.Observed/whole.Observed, max(gain, 0))
			gain -= actual / (whole.Weight * whole.Observed)
		}
	}
	return t.frame(omitted...)
}

// snap returns the whole number that a sum is but for rounding, or else the sum.
func snap(sum float64) float64 {
	if whole := math.Round(sum); math.Abs(sum-whole) < 1e-12*math.Abs(sum) {
		return whole
	}
	return sum
}

func hasNegative(outcomes []score.Outcome) bool {
	return slices.ContainsFunc(outcomes, func(o score.Outcome) bool { return o.Observed < 0 })
}

// Lorenz returns the share of the response against that of the exposure, from the lowest predicted rate up.
func (v *Rows) Lorenz() (*dataframe.Frame, error) {
	outcomes, err := v.outcomes()
	if err != nil {
		return nil, err
	}
	cuts := score.CutsOf(outcomes[0])
	all := cuts.All()
	if len(outcomes) > 1 || hasNegative(outcomes[0]) || all.Events == 0 {
		return nil, unsuited("a Lorenz curve needs one response that is never negative, and is above 0 in some row; " +
			"see the calibration")
	}
	t := newTable(nil, "predicted", "exposure", "actual")
	for k, c := range slices.Backward(cuts) {
		var above score.Cut
		if k > 0 {
			above = cuts[k-1]
		}
		t.add(nil, c.Predicted, 1-above.Weight/all.Weight, 1-above.Events/all.Events)
	}
	return t.frame()
}
