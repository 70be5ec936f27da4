package cv

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"hash/fnv"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/solver/storage"
)

// A Job is [Run] cut into fits that may be made anywhere: one of all rows for each
// penalty, and then one for each penalty and fold. Every machine makes its own Job from the
// same problem and options, and only the small parts travel. It is safe for
// concurrent use.
type Job struct {
	x           mat.Matrix // as given, so that a file can be guarded
	data        *dataset
	search      search
	fingerprint uint64
}

// NewJob checks the problem and assigns the folds. It ignores opts.Path.Progress,
// and refuses KeepPredictions.
func NewJob(ctx context.Context, prob glmpath.Problem, opts Options) (*Job, error) {
	if opts.KeepPredictions {
		return nil, badOption("KeepPredictions", "a job's parts hold no predictions; leave it out")
	}
	s, err := newSearch(prob, opts)
	if err != nil {
		return nil, err
	}
	return storage.Guard(prob.X, func() (*Job, error) {
		d, err := newDataset(ctx, prob, opts)
		if err != nil {
			return nil, err
		}
		d.moments = d.momentFolds(ctx)
		s.folds, s.splits, s.progress = d.Folds, d.Folds*len(d.FoldOf), newProgress(nil, 0)
		s.keepBytes = d.keptBytes()
		n, p := prob.X.Dims()
		// Machines that were given other data or options are caught by their parts' fingerprints.
		fingerprint := fnv.New64a()
		fmt.Fprint(fingerprint, n, p, d.FoldOf, opts.Alphas, opts.Concavities, s.gammas, s.measure.String())
		return &Job{prob.X, d, *s, fingerprint.Sum64()}, ctx.Err()
	})
}

// Size returns the number of penalties, as [Options.Penalties] does, and that of folds counting
// through any repeats.
func (j *Job) Size() (alphas, folds int) { return len(j.search.trials), j.search.splits }

// A Part is the outcome of one of a [Job]'s fits.
type Part struct{ content partContent }

// partContent has its fields exported for gob.
type partContent struct {
	Version     int
	Job         uint64
	Alpha, Fold int
	Path        *glmpath.Path // of all rows, without its family
	// Of a fold: its scores, which models converged, and the solutions that are kept.
	Units     []unit
	Converged []bool
	Kept      []glmpath.Solution
}

// partVersion changes with the layout of partContent.
const partVersion = 3

var errForeignPart = errors.New("cv: a part is not of this job; make every job from the same data and options")

// FitAll fits all the rows under the penalty of the given index.
func (j *Job) FitAll(ctx context.Context, alpha int) (*Part, error) {
	if alpha < 0 || alpha >= len(j.search.trials) {
		return nil, fmt.Errorf("cv: there is no α of index %d; the job has %d", alpha, len(j.search.trials))
	}
	return storage.Guard(j.x, func() (*Part, error) {
		t := j.search.trials[alpha]
		if err := j.search.fitAll(ctx, j.data, &t, j.search.path.Threads); err != nil {
			return nil, err
		}
		t.path.Family = nil
		return &Part{partContent{
			Version: partVersion, Job: j.fingerprint, Alpha: alpha, Fold: allRows, Path: t.path,
		}}, nil
	})
}

// FitFold fits and scores one fold, with the penalty and the values of λ of all, which
// came from [Job.FitAll].
func (j *Job) FitFold(ctx context.Context, all *Part, fold int) (*Part, error) {
	if fold < 0 || fold >= j.search.splits {
		return nil, fmt.Errorf("cv: there is no fold of index %d; the job has %d", fold, j.search.splits)
	}
	t, err := j.trial(all)
	if err != nil {
		return nil, err
	}
	return storage.Guard(j.x, func() (*Part, error) {
		f, err := j.data.open(ctx, fold)
		if err == nil {
			err = j.search.fitFold(ctx, f, fold, &t, j.search.path.Threads)
		}
		if err != nil {
			return nil, &FoldError{fold, err}
		}
		c := partContent{
			Version: partVersion, Job: j.fingerprint, Alpha: all.content.Alpha, Fold: fold,
			Units: t.units[fold], Converged: t.converged[fold],
		}
		if fold < len(t.kept) {
			c.Kept = t.kept[fold]
		}
		return &Part{c}, nil
	})
}

// owns reports whether p came from a job like j, and has a place in it.
func (j *Job) owns(p *Part) bool {
	if p == nil {
		return false
	}
	c := &p.content
	return c.Job == j.fingerprint && 0 <= c.Alpha && c.Alpha < len(j.search.trials) &&
		allRows <= c.Fold && c.Fold < j.search.splits
}

// trial starts one from the fit of all rows.
func (j *Job) trial(all *Part) (trial, error) {
	if !j.owns(all) {
		return trial{}, errForeignPart
	}
	if all.content.Path == nil {
		return trial{}, errors.New("cv: a fold needs the part that FitAll gave, not another fold's")
	}
	t, path := j.search.trials[all.content.Alpha], *all.content.Path
	t.path, path.Family = &path, j.data.scaled
	return t, j.search.makeRoom(&t)
}

// Assemble returns what [Run] would, from the parts of all the fits in any order.
func (j *Job) Assemble(parts []*Part) (*Result, error) {
	byPlace := map[[2]int]*Part{}
	for _, p := range parts {
		if !j.owns(p) {
			return nil, errForeignPart
		}
		byPlace[[2]int{p.content.Alpha, p.content.Fold}] = p
	}
	s := j.search
	if want := len(s.trials) * (1 + s.splits); len(byPlace) != want {
		return nil, fmt.Errorf("cv: there are %d of the job's %d parts; "+
			"give one for each α, and one for each α and fold", len(byPlace), want)
	}
	s.trials = nil
	for alpha := range j.search.trials {
		t, err := j.trial(byPlace[[2]int{alpha, allRows}])
		for fold := 0; fold < s.splits && err == nil; fold++ {
			c := &byPlace[[2]int{alpha, fold}].content
			t.units[fold], t.converged[fold] = c.Units, c.Converged
			if fold < len(t.kept) {
				t.kept[fold] = c.Kept
			}
			err = c.check(len(s.gammas) * len(t.path.Solutions))
		}
		if err != nil {
			return nil, err
		}
		s.trials = append(s.trials, t)
	}
	res, err := s.result()
	if err == nil {
		res.FoldOf = j.data.FoldOf
	}
	return res, err
}

// check refuses a fold's part unless it scores so many models.
func (c *partContent) check(models int) error {
	if len(c.Converged) != models ||
		slices.ContainsFunc(c.Units, func(u unit) bool { return len(u.Scores) != models }) {
		return errForeignPart
	}
	return nil
}

// MarshalBinary encodes the part for its journey between machines that run the
// same release. It is not a format for storage.
func (p *Part) MarshalBinary() ([]byte, error) {
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(p.content)
	return data.Bytes(), err
}

// UnmarshalBinary replaces p with what [Part.MarshalBinary] encoded.
func (p *Part) UnmarshalBinary(data []byte) error {
	var c partContent
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&c); err != nil || c.Version != partVersion {
		return errors.New("cv: the part is damaged, or from another release; make it again")
	}
	p.content = c
	return nil
}
