package workload

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
)

// Tweedie is the family with variance μ^1.5 and the log link. Only a [Job] may have it.
const Tweedie Family = "tweedie:1.5"

// FoldColumn names the column of a job's table that holds each row's fold, from 1.
const FoldColumn = "fold"

// A Job is a table, and a model to cross-validate on it. Its formulas are in the notation that
// Lariat and R share.
type Job struct {
	Name            string
	Response, Terms string
	Exposure        string // a column whose logarithm is the offset
	Weights         string
	Family          Family
	Alphas          []float64
	Folds           int
	HeldOut         float64 // the share of the rows that are kept for scoring the model
	Relax, Group    bool
	Sparse          bool // a model matrix is best stored sparsely

	rows     int
	simulate func(*simulation)
	dataset  *dataset // replaces rows and simulate
}

// Formula returns the whole of the job's formula.
func (j Job) Formula() string {
	if j.Exposure != "" {
		return fmt.Sprintf("%s ~ %s + offset(log(%s))", j.Response, j.Terms, j.Exposure)
	}
	return j.Response + " ~ " + j.Terms
}

// Arguments returns those with which the lariat command does the job, on the table in a file.
func (j Job) Arguments(file string) []string {
	var alphas []string
	for _, alpha := range j.Alphas {
		alphas = append(alphas, strconv.FormatFloat(alpha, 'g', -1, 64))
	}
	args := []string{"cv", file, j.Formula(), "--family", string(j.Family), "--fold-column", FoldColumn, "--json"}
	if j.Group {
		args = append(args, "--penalty", "group")
	} else {
		args = append(args, "--alpha", strings.Join(alphas, ","))
	}
	if j.Weights != "" {
		args = append(args, "--weights", j.Weights)
	}
	if j.Relax {
		args = append(args, "--relax")
	}
	return args
}

// Table returns the job's data and folds, with the given share of the rows, which is at most 1
// for real data. The same job and share always give the same table.
func (j Job) Table(ctx context.Context, share float64) (*dataframe.Frame, error) {
	rng := seeded(j.Name)
	table, err := j.data(ctx, share, rng)
	if err != nil {
		return nil, err
	}
	folds := make([]float64, table.Len())
	for i, fold := range evenFolds(table.Len(), j.Folds, rng) {
		folds[i] = float64(fold + 1)
	}
	return table.With(dataframe.Numbers(FoldColumn, folds))
}

// data simulates the table, or samples the real one.
func (j Job) data(ctx context.Context, share float64, rng *rand.Rand) (*dataframe.Frame, error) {
	const fewestRows = 100 // so that every fold has every common class
	scaled := func(rows int) int { return max(int(share*float64(rows)), fewestRows) }
	if j.dataset == nil {
		s := &simulation{Rand: rng, n: scaled(j.rows)}
		j.simulate(s)
		return dataframe.New(s.columns...)
	}
	table, err := j.dataset.table(ctx)
	if err != nil || scaled(table.Len()) >= table.Len() {
		return table, err
	}
	table, err = table.Take(rng.Perm(table.Len())[:scaled(table.Len())])
	if err != nil {
		return nil, err
	}
	// R refuses a factor that the sample has left with one level.
	return table.Select(slices.DeleteFunc(table.Names(), func(name string) bool {
		column, _ := table.Column(name)
		return len(column.Levels()) == 1
	})...)
}
