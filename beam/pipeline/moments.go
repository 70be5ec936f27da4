package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
)

// Moments adds the steps that cross-validate a Gaussian model of the rows in some
// CSV or Parquet files. The model is that of [lariat.Model.CVStream] for the same
// files in the same order, to rounding.
//
// One worker learns the formula, which reads every shard if there are levels,
// knots or imputed values to learn. Each shard then becomes its folds' moments,
// a combiner adds them, and one worker makes all the fits. Random folds need each
// shard's rows counted first; a fold or group column saves that pass.
func Moments(s beam.Scope, spec Spec, shards []string) error {
	packed, err := spec.pack()
	switch {
	case err != nil:
		return err
	case len(shards) == 0 || slices.Contains(shards, "-"):
		return errors.New("pipeline: give the path of at least one shard, and not standard input")
	case spec.CV.Measure != nil && spec.CV.Measure != cv.Deviance && spec.CV.Measure != cv.MSE:
		return fmt.Errorf("pipeline: the measure %v needs the rows; with moments use mse or deviance", spec.CV.Measure)
	}
	s = s.Scope("lariat.Moments")
	list := make([]shard, len(shards))
	for i, path := range shards {
		list[i] = shard{Index: i, Path: path}
	}
	blank := beam.ParDo(s, &learnFn{packed, shards}, beam.Impulse(s))
	files := beam.Reshuffle(s, beam.CreateList(s, list))
	counted := beam.ParDo(s, &countFn{packed}, files)
	// A row's random fold depends on its position, so each shard sees the counts of all.
	parts := beam.ParDo(s, &readFn{packed}, beam.Reshuffle(s, counted),
		beam.SideInput{Input: blank}, beam.SideInput{Input: counted})
	beam.ParDo0(s, &fitFn{packed}, beam.Combine(s, addMoments, parts))
	return nil
}

func init() {
	beam.RegisterType(reflect.TypeFor[shard]())
	register.DoFn2x2[context.Context, []byte, []byte, error](&learnFn{})
	register.DoFn2x2[context.Context, shard, shard, error](&countFn{})
	register.DoFn4x2[context.Context, shard, []byte, func(*shard) bool, []byte, error](&readFn{})
	register.DoFn2x1[context.Context, []byte, error](&fitFn{})
	register.Function2x2(addMoments)
	register.Iter1[shard]()
}

// A shard is one file, with its place among the others.
type shard struct {
	Index int
	Path  string
	Rows  int64 // 0 unless they were counted
}

// learnFn gives the moments of no rows, which fix the columns and the folds.
type learnFn struct {
	Spec  []byte
	Paths []string
}

func (f *learnFn) ProcessElement(ctx context.Context, _ []byte) ([]byte, error) {
	spec, err := unpack(f.Spec)
	if err != nil {
		return nil, err
	}
	var shards []lariat.Shard
	opts := spec.readOptions(spec.columns())
	for _, path := range f.Paths {
		shards = append(shards, shardAt(ctx, path, opts))
	}
	blank, err := spec.Model.NewMoments(ctx, shards, spec.CV)
	if err != nil {
		return nil, err
	}
	return blank.MarshalBinary()
}

// countFn counts a shard's rows if the folds depend on their positions.
type countFn struct{ Spec []byte }

func (f *countFn) ProcessElement(ctx context.Context, s shard) (shard, error) {
	spec, err := unpack(f.Spec)
	if err != nil || spec.Model.FoldColumn != "" || spec.Model.GroupColumn != "" {
		return s, err
	}
	names, _ := spec.columns()
	for df, err := range shardAt(ctx, s.Path, spec.readOptions(names[:1], false)).Chunks {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return s, err
		}
		s.Rows += int64(df.Len())
	}
	return s, nil
}

// readFn gives a shard's moments.
type readFn struct{ Spec []byte }

func (f *readFn) ProcessElement(ctx context.Context, s shard, blank []byte,
	nextShard func(*shard) bool) ([]byte, error) {
	var sums lariat.Moments
	spec, err := unpack(f.Spec)
	if err := cmp.Or(err, sums.UnmarshalBinary(blank)); err != nil {
		return nil, err
	}
	var before int64
	for other := (shard{}); nextShard(&other); {
		if other.Index < s.Index {
			before += other.Rows
		}
	}
	if err := sums.Read(ctx, shardAt(ctx, s.Path, spec.readOptions(spec.columns())), before); err != nil {
		return nil, err
	}
	return sums.MarshalBinary()
}

// addMoments is the combiner. Addition is associative but for rounding, so a runner may group
// the shards in any way.
func addMoments(a, b []byte) ([]byte, error) {
	var sum, more lariat.Moments
	if err := cmp.Or(sum.UnmarshalBinary(a), more.UnmarshalBinary(b), sum.Add(&more)); err != nil {
		return nil, err
	}
	return sum.MarshalBinary()
}

// fitFn cross-validates from the moments of all the rows, and saves the model.
type fitFn struct{ Spec []byte }

func (f *fitFn) ProcessElement(ctx context.Context, total []byte) error {
	var sums lariat.Moments
	spec, err := unpack(f.Spec)
	if err := cmp.Or(err, sums.UnmarshalBinary(total)); err != nil {
		return err
	}
	res, err := spec.Model.CVMoments(ctx, &sums, spec.CV)
	if err != nil {
		return err
	}
	return save(ctx, res, spec.Output)
}
