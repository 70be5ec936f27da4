package model

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/solver/storage"
	"github.com/lariat-stats/lariat/internal/stats/leak"
	"github.com/lariat-stats/lariat/internal/stats/score"
)

// Leaks gathers the columns that are the response, or all but, from one or more batches of rows.
type Leaks struct {
	rows   int         // of the batches that could show one
	inRows map[int]int // by column, the rows of the batches in which it is one
}

// Add searches the rows of prob. Any other targets are what its response was computed from.
func (l *Leaks) Add(prob glmpath.Problem, others ...[]float64) error {
	_, err := storage.Guard(prob.X, func() (none struct{}, _ error) {
		l.search(leak.Search{X: storage.Of(prob.X), Weights: prob.Weights}, prob, others)
		return none, nil
	})
	return err
}

func (l *Leaks) search(s leak.Search, prob glmpath.Problem, others [][]float64) {
	var leaks []int
	judged := false
	note := func(found []int, ok bool) { leaks, judged = append(leaks, found...), judged || ok }
	if y := prob.Y; y.Labels() != nil && y.Width() > 2 {
		note(s.Classes(y.Labels(), y.Width()))
	} else {
		eachTarget(prob.Family, y, func(target []float64, slack float64) { note(s.Numbers(target, slack)) })
	}
	for _, target := range others {
		note(s.Numbers(target, leak.Rounded))
	}
	if !judged {
		return
	}
	if l.inRows == nil {
		l.inRows = map[int]int{}
	}
	l.rows += prob.Y.Len()
	for _, j := range slices.Compact(slices.Sorted(slices.Values(leaks))) {
		l.inRows[j] += prob.Y.Len()
	}
}

// Columns returns those that are leaks in most of the rows, in order.
func (l *Leaks) Columns() []int {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(l.inRows)), func(j int) bool { return 2*l.inRows[j] <= l.rows })
}

// eachTarget gives try each form in which y might be among the columns, with the share of
// its variance that a copy may miss.
func eachTarget(f family.Family, y family.Response, try func(target []float64, slack float64)) {
	withLog := func(values []float64) {
		try(values, leak.Rounded)
		if slices.Min(values) > 0 {
			try(Map(values, math.Log), leak.Rounded)
		}
	}
	switch totals := score.Totals(f, y); {
	case y.Events() != nil:
		_, stop := y.Times()
		withLog(stop)
		try(dataframe.Bools("status", y.Events()).Floats(), leak.Relabelled)
	case y.Labels() != nil:
		try(y.Column(1), leak.Relabelled)
	case totals != nil:
		for k := range y.Width() {
			// The number of trials is a fair predictor, and may be close to the commonest count.
			try(y.Column(k), leak.Exact)
			shares := slices.Clone(y.Column(k))
			for i := range shares {
				shares[i] /= cmp.Or(totals[i], 1)
			}
			try(shares, leak.Rounded)
		}
	default:
		for k := range y.Width() {
			withLog(y.Column(k))
		}
	}
}

// responseSource returns the one numeric column of the frame that the response is a function
// of, as price is for log(price), in the problem's rows. Otherwise it returns nothing.
func (t *Training) responseSource() (sources [][]float64) {
	for _, in := range t.Schema.Inputs() {
		if in.Predict || slices.Contains(t.Schema.Options().Reserved, in.Name) {
			continue
		}
		c, err := t.Frame.Column(in.Name)
		if err != nil || sources != nil || c.Kind() != dataframe.Number || slices.Contains(t.Responses, in.Name) {
			return nil
		}
		sources = [][]float64{Gather(c.Floats(), t.Rows, t.Frame.Len())}
	}
	return sources
}

// WarnOfLeaks names the listed columns, apart from any that the penalty factors exclude.
func (s *Spec) WarnOfLeaks(columns []int, factors []float64) {
	var names []string
	for _, j := range columns {
		if factors == nil || !math.IsInf(factors[j], 1) {
			names = append(names, s.Names[j])
		}
	}
	subject := "the column " + Listed(names) + " is"
	if len(names) > 1 {
		subject = "each of the columns " + Listed(names) + " is"
	}
	if names != nil {
		s.Warnings = append(s.Warnings, fmt.Sprintf("%s the response %s, or all but, so the fit will look perfect; "+
			"unless it is known before the response is, leave it out or give it a penalty factor of inf",
			subject, s.responseName()))
	}
}
