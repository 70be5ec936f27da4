package lariat

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"iter"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
)

const (
	defaultFolds = 10
	mostFolds    = 1000
)

// A dealer gives each row of a stream its fold, knowing nothing of the other rows.
type dealer struct {
	FoldColumn  string `json:"fold_column,omitempty"`
	GroupColumn string `json:"group_column,omitempty"`
	Folds       int    `json:"folds"` // unless there is a fold column
	Seed        uint64 `json:"seed"`
}

func (m Model) dealer(opts cv.Options) (dealer, error) {
	for _, option := range []struct {
		field string
		set   bool
	}{
		{"LeaveOneOut", opts.LeaveOneOut}, {"Holdout", opts.Holdout != 0}, {"TimeOrdered", opts.TimeOrdered},
		{"Repeats", opts.Repeats != 0 && opts.Repeats != 1}, {"FoldOf", opts.FoldOf != nil}, {"GroupOf", opts.GroupOf != nil},
		{"Rebuild", opts.Rebuild != nil}, {"KeepPredictions", opts.KeepPredictions},
	} {
		if option.set {
			return dealer{}, badOption(option.field, "it needs the rows in memory; leave it out, and split a stream at random or by a column of folds or groups")
		}
	}
	switch {
	case opts.Folds < 0 || opts.Folds == 1 || opts.Folds > mostFolds:
		return dealer{}, badOption("Folds", "it is %d; give from 2 to %d for a stream", opts.Folds, mostFolds)
	case m.FoldColumn != "" && m.GroupColumn != "":
		return dealer{}, badOption("FoldColumn", "given folds leave nothing for groups to decide; ask for one or the other")
	case m.FoldColumn != "":
		return dealer{FoldColumn: m.FoldColumn}, nil
	}
	return dealer{GroupColumn: m.GroupColumn, Folds: cmp.Or(opts.Folds, defaultFolds), Seed: opts.Seed}, nil
}

// deal returns the folds of a design's rows as indices into their labels, or −1.
// So many rows of the stream come before its frame.
//
// Each run of as many rows as there are folds is dealt round them from a random
// start, which keeps the folds even. A hash of a row's values would put all equal
// rows in one fold, and so ruin the scores of discrete data.
func (d dealer) deal(design *formula.Design, before int64) (foldOf []int, labels []string) {
	if d.FoldColumn != "" {
		return codesOf(reserved(design, d.FoldColumn))
	}
	for fold := range d.Folds {
		labels = append(labels, strconv.Itoa(fold))
	}
	foldOf, folds := make([]int, len(design.Rows)), uint64(d.Folds)
	if d.GroupColumn != "" {
		groups := reserved(design, d.GroupColumn)
		for i := range foldOf {
			group := fnv.New64a()
			group.Write([]byte(groups.Cell(i)))
			foldOf[i] = int(d.hash(group.Sum64()) % folds)
		}
		return foldOf, labels
	}
	for i, row := range design.Rows {
		position := uint64(before) + uint64(row)
		foldOf[i] = int((d.hash(position/folds)%folds + position%folds) % folds)
	}
	return foldOf, labels
}

func (d dealer) hash(key uint64) uint64 { return rand.NewPCG(d.Seed, key).Uint64() }

// codesOf numbers the distinct values of a fold column, keeping −1.
func codesOf(c dataframe.Column) (codes []int, labels []string) {
	if c.Kind() == dataframe.Text {
		return rank(c), c.Levels()
	}
	return rank(c), labelsOf(slices.DeleteFunc(sortedDistinct(c.Floats()), func(v float64) bool { return v == -1 }))
}

// sortedLabels lists the folds that are held out, in the order that a frame's would have.
func sortedLabels(all iter.Seq[string]) []string {
	labels := slices.DeleteFunc(slices.Sorted(all), func(label string) bool { return label == neverHeld })
	values := map[string]float64{}
	for _, label := range labels {
		var err error
		if values[label], err = strconv.ParseFloat(label, 64); err != nil {
			return labels
		}
	}
	slices.SortStableFunc(labels, func(a, b string) int { return cmp.Compare(values[a], values[b]) })
	return labels
}

// checkFoldCount refuses more folds, each with a square matrix, than can be held.
func checkFoldCount(folds, columns int) error {
	const limit = 16 << 30
	if folds > mostFolds {
		return badOption("FoldColumn", "it has over %d different values, too many for a stream's folds; to keep the rows of each value together, give it as GroupColumn", mostFolds)
	}
	if bytes := 8 * float64(2*folds+2) * float64(columns) * float64(columns); bytes > limit {
		return errorf("streaming %d columns would take %.0f GB; use fewer columns or folds, or fit without streaming", columns, bytes/1e9)
	}
	return nil
}

// checkFolds compares the number of folds that have rows with what was asked for.
func (d dealer) checkFolds(folds int, opts cv.Options) error {
	switch {
	case folds < 2 && d.FoldColumn != "":
		return badOption("FoldColumn", "a stream needs at least two folds besides −1, and it has %d", folds)
	case folds < 2:
		return badOption("Folds", "there are too few rows or groups of positive weight to split; give more, or fit without cross-validation")
	case opts.Folds != 0 && opts.Folds != folds:
		return badOption("Folds", "it is %d, but the rows fall in %d folds; leave it out", opts.Folds, folds)
	}
	return nil
}

func (d dealer) describe(folds int) string {
	switch {
	case d.FoldColumn != "":
		return describeFolds(cv.Options{FoldOf: []int{}}, folds)
	case d.GroupColumn != "":
		return describeFolds(cv.Options{GroupOf: []int{}}, folds)
	}
	return fmt.Sprintf("%d folds, not stratified", folds)
}
