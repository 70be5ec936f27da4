package pipeline_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/gob"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/memfs"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/beam/pipeline"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/matrix"
	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/screen"
)

const tall = "../../testdata/reference/data/tall.csv"

func TestMain(m *testing.M) {
	beam.Init()
	m.Run()
}

func Example() {
	output := filepath.Join(must(os.MkdirTemp("", "")), "model.json")
	defer os.RemoveAll(filepath.Dir(output))

	p, s := beam.NewPipelineWithRoot()
	spec := pipeline.Spec{Model: lariat.Model{Formula: "amount ~ x1 + region"}, CV: cv.Options{Folds: 5}, Output: output}
	if err := pipeline.Moments(s, spec, []string{tall}); err != nil {
		log.Fatal(err)
	}
	if _, err := prism.Execute(context.Background(), p); err != nil {
		log.Fatal(err)
	}
	res := must(lariat.Load(output))
	fmt.Println(res.Family(), res.CV().Folds)
	// Output: gaussian 5
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func run(t *testing.T, add func(beam.Scope) error) error {
	p, s := beam.NewPipelineWithRoot()
	if err := add(s); err != nil {
		return err
	}
	_, err := prism.Execute(t.Context(), p)
	return err
}

func write(t *testing.T, name, contents string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(contents), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// shards cuts tall.csv into files of 37, 64, 0 and 49 rows.
func shards(t *testing.T) (paths []string) {
	lines := strings.SplitAfter(string(must(os.ReadFile(tall))), "\n")
	for i, rows := range [][]string{lines[1:38], lines[38:102], nil, lines[102:]} {
		paths = append(paths, write(t, fmt.Sprintf("part%d.csv", i), lines[0]+strings.Join(rows, "")))
	}
	return paths
}

func numbers(res *lariat.Result) (all []float64) {
	for _, s := range res.Path().Solutions {
		all = slices.Concat(all, []float64{s.Lambda}, s.Intercept, s.Coef(0))
	}
	for _, c := range res.CV().Curves {
		all = slices.Concat(all, c.Mean, c.SE)
	}
	return append(all, res.Solution().Lambda)
}

func sameModel(t *testing.T, got, want *lariat.Result) {
	t.Helper()
	if !slices.EqualFunc(numbers(got), numbers(want), func(g, w float64) bool { return math.Abs(g-w) <= 1e-8*max(1, math.Abs(w)) }) {
		t.Errorf("got %v\nwant %v", numbers(got), numbers(want))
	}
}

func TestMomentsEqualOneMachine(t *testing.T) {
	paths := shards(t)
	spec := pipeline.Spec{
		Model:  lariat.Model{Formula: "amount ~ x1 + x2 + x6 + region", Weights: "w", Path: glmpath.Options{NumLambda: 10, Tol: 1e-11, Screen: screen.Strong}},
		CV:     cv.Options{Alphas: []float64{0, 1}, Seed: 7, Measure: cv.MSE},
		Output: filepath.Join(t.TempDir(), "model.json"),
	}
	if err := run(t, func(s beam.Scope) error { return pipeline.Moments(s, spec, paths) }); err != nil {
		t.Fatal(err)
	}
	sameModel(t, must(lariat.Load(spec.Output)), must(spec.Model.CVStream(t.Context(), lariat.Files([]string{tall}), spec.CV)))

	// Given folds, and files that only Beam can reach.
	spec.Model.FoldColumn, spec.Output = "fold", "memfs://model.json"
	for i, path := range paths {
		paths[i] = "memfs://" + filepath.Base(path)
		memfs.Write(paths[i], must(os.ReadFile(path)))
	}
	if err := run(t, func(s beam.Scope) error { return pipeline.Moments(s, spec, paths) }); err != nil {
		t.Fatal(err)
	}
	saved := must(filesystem.Read(t.Context(), memfs.New(t.Context()), spec.Output))
	sameModel(t, must(lariat.Decode(bytes.NewReader(saved))), must(spec.Model.CV(t.Context(), must(dataframe.Read(tall)), spec.CV)))
}

// matrixFile writes three columns of tall.csv as a column-major .npy file.
func matrixFile(t *testing.T) string {
	df := must(dataframe.Read(tall))
	header := fmt.Sprintf("%-117s\n", fmt.Sprintf("{'descr': '<f8', 'fortran_order': True, 'shape': (%d, 3), }", df.Len()))
	data := []byte("\x93NUMPY\x01\x00\x76\x00" + header)
	for _, name := range []string{"x1", "x2", "x3"} {
		data = must(binary.Append(data, binary.LittleEndian, must(df.Column(name)).Floats()))
	}
	return write(t, "x.npy", string(data))
}

func TestFanOutEqualsOneMachine(t *testing.T) {
	path := matrixFile(t)
	x := must(matrix.Open(path))
	defer x.Close()
	for _, m := range []lariat.Model{
		{Formula: "outcome ~ .", Family: family.Binomial{Link: family.Probit}, Weights: "w"},
		{Formula: "Surv(time, status) ~ .", Penalty: penalty.Group{Of: []int{0, 0, 1}}},
		{Formula: "amount ~ .", PenaltyFactor: map[string]float64{"V1": 0, "V3": math.Inf(1)}},
		{Formula: "amount ~ .", Penalty: penalty.SCAD{}},
	} {
		m.Path.NumLambda = 8
		spec := pipeline.Spec{Model: m, CV: cv.Options{Folds: 3, Alphas: []float64{0.5, 1}}, Output: filepath.Join(t.TempDir(), "model.json")}
		if penalty.Describe(m.Penalty).WithConcavity != nil {
			spec.CV.Concavities = []float64{3, 9}
		}
		if err := run(t, func(s beam.Scope) error { return pipeline.FanOut(s, spec, tall, path) }); err != nil {
			t.Fatal(err)
		}
		var want bytes.Buffer
		m.Matrix = x
		if err := must(m.CV(t.Context(), must(dataframe.Read(tall)), spec.CV)).Encode(&want); err != nil {
			t.Fatal(err)
		}
		if got := must(os.ReadFile(spec.Output)); !bytes.Equal(got, want.Bytes()) {
			t.Errorf("%s: saved\n%s\nwant\n%s", m.Formula, got, &want)
		}
	}
}

func TestUnreadableFileFailsTheJobByName(t *testing.T) {
	sound, dir := shards(t), t.TempDir()
	spec := pipeline.Spec{Model: lariat.Model{Formula: "amount ~ x1 + x2"}, Output: filepath.Join(dir, "model.json")}
	with := func(bad string) func(beam.Scope) error {
		return func(s beam.Scope) error { return pipeline.Moments(s, spec, append(slices.Clip(sound), bad)) }
	}
	memfs.Write("memfs://ragged.csv", []byte("amount,x1,x2\n1,2,3\n4,5,6\n7,8,9,10\n"))
	for want, add := range map[string]func(beam.Scope) error{
		"absent.csv":               with(filepath.Join(dir, "absent.csv")),
		"cut.parquet":              with(write(t, "cut.parquet", "PAR1\x15\x00\x15")),
		"word.csv, row 2":          with(write(t, "word.csv", "amount,x1,x2\n1,2,3\n4,oops,6\n7,8,9\n1,1,1\n2,2,2\n3,3,3\n")),
		"unnamed.csv":              with(write(t, "unnamed.csv", "a,x1,x2\n1,2,3\n")),
		"memfs://ragged.csv, row ": with("memfs://ragged.csv"),
		"memfs://absent.csv":       with("memfs://absent.csv"),
		"short.npy": func(s beam.Scope) error {
			spec := spec
			spec.Model.Formula = "amount ~ ."
			return pipeline.FanOut(s, spec, tall, write(t, "short.npy", string(must(os.ReadFile(matrixFile(t)))[:900])))
		},
	} {
		if err := run(t, add); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
		if left := must(os.ReadDir(dir)); len(left) > 0 {
			t.Fatalf("%s: the job left %v", want, left)
		}
	}
}

// A hidden penalty has a field that gob drops.
type hidden struct {
	penalty.Lasso
	scale float64
}

func (h hidden) Value(b []float64) float64   { return h.scale * h.Lasso.Value(b) }
func (h hidden) Prox(b []float64, t float64) { h.Lasso.Prox(b, h.scale*t) }

type (
	familyForwarder  struct{ family.Family }
	penaltyForwarder struct{ penalty.Penalty }
)

func TestPointersAndForwardersSaveTheBuiltInsModel(t *testing.T) {
	gob.Register(familyForwarder{})
	x := matrixFile(t)
	for name, add := range map[string]func(beam.Scope, pipeline.Spec) error{
		"amount ~ x1 + x2": func(s beam.Scope, spec pipeline.Spec) error { return pipeline.Moments(s, spec, []string{tall}) },
		"amount ~ .":       func(s beam.Scope, spec pipeline.Spec) error { return pipeline.FanOut(s, spec, tall, x) },
	} {
		var models []string
		for _, m := range []lariat.Model{
			{Family: family.Gaussian{}, Penalty: penalty.ElasticNet{Alpha: 0.5}},
			{Family: &family.Gaussian{}, Penalty: &penalty.ElasticNet{Alpha: 0.5}},
			{Family: familyForwarder{family.Gaussian{}}, Penalty: penaltyForwarder{penalty.ElasticNet{Alpha: 0.5}}},
		} {
			m.Formula, m.Path.NumLambda = name, 5
			spec := pipeline.Spec{Model: m, CV: cv.Options{Folds: 3}, Output: filepath.Join(t.TempDir(), "model.json")}
			if err := run(t, func(s beam.Scope) error { return add(s, spec) }); err != nil {
				t.Fatalf("%s, %T: %v", name, m.Family, err)
			}
			models = append(models, string(must(os.ReadFile(spec.Output))))
		}
		if len(slices.Compact(models)) != 1 {
			t.Errorf("%s: the models differ:\n%s", name, strings.Join(models, "\n"))
		}
	}
}

func TestSpecsThatCannotTravel(t *testing.T) {
	gob.Register(hidden{})
	for want, change := range map[string]func(*pipeline.Spec){
		"no Output":         func(s *pipeline.Spec) { s.Output = "" },
		"matrix in memory":  func(s *pipeline.Spec) { s.Model.Matrix = must(matrix.ColMajor(1, 1, []float64{1})) },
		"needs the rows":    func(s *pipeline.Spec) { s.CV.Measure = cv.MAE },
		"register your own": func(s *pipeline.Spec) { s.Model.Family = struct{ family.Poisson }{} },
		"export its fields": func(s *pipeline.Spec) { s.Model.Penalty = hidden{scale: 2} },
	} {
		spec := pipeline.Spec{Model: lariat.Model{Formula: "y ~ x"}, Output: "model.json"}
		change(&spec)
		if err := pipeline.Moments(beam.NewPipeline().Root(), spec, []string{tall}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
