package lariat

import (
	"context"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
)

// A Job is [Model.CV] cut into fits that may be made on different machines. It is
// [cv.Job] for a formula and a frame, and is safe for concurrent use.
type Job struct {
	job  *cv.Job
	data *training
}

// NewJob takes the arguments of [Model.CV]. Every machine calls it with the same.
func (m Model) NewJob(ctx context.Context, df *dataframe.Frame, opts cv.Options) (*Job, error) {
	t, err := m.bindFolds(df, opts)
	if err != nil {
		return nil, err
	}
	job, err := cv.NewJob(ctx, t.problem, t.options)
	if err != nil {
		return nil, t.explain(err)
	}
	return &Job{job, t}, nil
}

// Size returns the number of α values, and that of folds counting through any repeats.
func (j *Job) Size() (alphas, folds int) { return j.job.Size() }

// FitAll fits all the rows at the α of the given index.
func (j *Job) FitAll(ctx context.Context, alpha int) (*cv.Part, error) {
	part, err := j.job.FitAll(ctx, alpha)
	return part, j.data.explain(err)
}

// FitFold fits and scores one fold, at the α and the values of λ of all, which
// came from [Job.FitAll].
func (j *Job) FitFold(ctx context.Context, all *cv.Part, fold int) (*cv.Part, error) {
	part, err := j.job.FitFold(ctx, all, fold)
	return part, j.data.explain(err)
}

// Assemble returns what [Model.CV] would, from the parts of all the fits in any order.
func (j *Job) Assemble(parts []*cv.Part) (*Result, error) {
	validated, err := j.job.Assemble(parts)
	if err != nil {
		return nil, j.data.explain(err)
	}
	return j.data.cvResult(validated, describeFolds(j.data.options, validated.Folds), j.data)
}
