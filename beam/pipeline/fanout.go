package pipeline

import (
	"context"
	"errors"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/matrix"
)

// FanOut adds the steps that cross-validate a model of any family, with a task
// for each α and then one for each α and fold. The model is that of
// [lariat.Model.CV].
//
// The formula's dot stands for the columns of matrixFile, which every worker
// opens with [matrix.Open], so it must be on a file system that they share. The
// table dataFile has the response, and any weights, offsets and folds.
func FanOut(s beam.Scope, spec Spec, dataFile, matrixFile string) error {
	packed, err := spec.pack()
	switch {
	case err != nil:
		return err
	case dataFile == "" || dataFile == "-" || matrixFile == "":
		return errors.New("pipeline: give the paths of a data file and a matrix file")
	case isRemote(matrixFile):
		return errors.New("pipeline: the matrix is mapped, not downloaded; " +
			"mount its store on every worker, and give that path")
	}
	s = s.Scope("lariat.FanOut")
	in := inputs{packed, dataFile, matrixFile}
	penalties := make([]int, spec.CV.Penalties())
	for at := range penalties {
		penalties[at] = at
	}
	// Each reshuffle keeps a runner from fusing the tasks into one worker.
	paths, tasks := beam.ParDo2(s, &fitAllFn{in}, beam.Reshuffle(s, beam.CreateList(s, penalties)))
	scores := beam.ParDo(s, &fitFoldFn{in}, beam.Reshuffle(s, tasks))
	beam.ParDo0(s, &assembleFn{in}, beam.GroupByKey(s, beam.AddFixedKey(s, beam.Flatten(s, paths, scores))))
	return nil
}

func init() {
	beam.RegisterType(reflect.TypeFor[foldTask]())
	register.DoFn4x1[context.Context, int, func([]byte), func(foldTask), error](&fitAllFn{})
	register.DoFn2x2[context.Context, foldTask, []byte, error](&fitFoldFn{})
	register.DoFn3x1[context.Context, int, func(*[]byte) bool, error](&assembleFn{})
	register.Emitter1[[]byte]()
	register.Emitter1[foldTask]()
	register.Iter1[[]byte]()
}

// inputs are what every task needs to make the same job.
type inputs struct {
	Spec         []byte
	Data, Matrix string
}

// withJob calls use while the matrix is open.
func (in inputs) withJob(ctx context.Context, use func(*lariat.Job, Spec) error) error {
	spec, err := unpack(in.Spec)
	if err != nil {
		return err
	}
	x, err := matrix.Open(in.Matrix)
	if err != nil {
		return err
	}
	defer x.Close()
	spec.Model.Matrix = x
	if spec.Model.MatrixNames == nil {
		spec.Model.MatrixNames = x.Names()
	}
	var df *dataframe.Frame
	err = withLocal(ctx, in.Data, func(local string) (err error) {
		df, err = dataframe.Read(local, spec.readOptions(spec.columns())...)
		return err
	})
	if err != nil {
		return err
	}
	job, err := spec.Model.NewJob(ctx, df, spec.CV)
	if err != nil {
		return err
	}
	return use(job, spec)
}

// A foldTask is one fold, with the fit of all rows that settles its penalty and λ values.
type foldTask struct {
	All  []byte
	Fold int
}

// fitAllFn fits all the rows under one penalty, and gives the tasks of its folds.
type fitAllFn struct{ In inputs }

func (f *fitAllFn) ProcessElement(ctx context.Context, alpha int,
	emitPart func([]byte), emitTask func(foldTask)) error {
	return f.In.withJob(ctx, func(job *lariat.Job, _ Spec) error {
		all, err := encoded(job.FitAll(ctx, alpha))
		if err != nil {
			return err
		}
		emitPart(all)
		_, folds := job.Size()
		for fold := range folds {
			emitTask(foldTask{all, fold})
		}
		return nil
	})
}

// fitFoldFn fits and scores one fold.
type fitFoldFn struct{ In inputs }

func (f *fitFoldFn) ProcessElement(ctx context.Context, task foldTask) (scores []byte, err error) {
	var all cv.Part
	if err := all.UnmarshalBinary(task.All); err != nil {
		return nil, err
	}
	err = f.In.withJob(ctx, func(job *lariat.Job, _ Spec) (err error) {
		scores, err = encoded(job.FitFold(ctx, &all, task.Fold))
		return err
	})
	return scores, err
}

func encoded(part *cv.Part, err error) ([]byte, error) {
	if err != nil {
		return nil, err
	}
	return part.MarshalBinary()
}

// assembleFn chooses among the models, and saves the result.
type assembleFn struct{ In inputs }

func (f *assembleFn) ProcessElement(ctx context.Context, _ int, nextPart func(*[]byte) bool) error {
	var parts []*cv.Part
	for data := []byte(nil); nextPart(&data); {
		part := new(cv.Part)
		if err := part.UnmarshalBinary(data); err != nil {
			return err
		}
		parts = append(parts, part)
	}
	return f.In.withJob(ctx, func(job *lariat.Job, spec Spec) error {
		res, err := job.Assemble(parts)
		if err != nil {
			return err
		}
		return save(ctx, res, spec.Output)
	})
}
