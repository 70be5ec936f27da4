package cv_test

import (
	"iter"
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/matrix"
)

// The moments are taken before any fit reports progress. X is overwritten at the
// first report, so that any later read of it shows in the result.
func TestQuadraticLossReadsXOnce(t *testing.T) {
	s, opts := simulate(200, 5, 70), cv.Options{Alphas: []float64{0.5, 1}, Path: glmpath.Options{Threads: 1}}
	want := run(t, s.gaussian(), opts)
	for _, f := range []family.Family{nil, &family.Gaussian{}, forwardedFamily{family.Gaussian{}}} {
		byColumn := mat.DenseCopyOf(s.x.T())
		opts.Path.Progress = func(int, int) { byColumn.Scale(math.NaN(), byColumn) }
		prob := glmpath.Problem{X: must(matrix.ColMajor(200, 5, byColumn.RawMatrix().Data)), Y: family.Values(s.y), Family: f}
		if !reflect.DeepEqual(run(t, prob, opts).Curves, want.Curves) {
			t.Errorf("%T: X was read again", f)
		}
	}
}

// chunked streams the rows of prob in two chunks, and counts the passes.
func chunked(prob glmpath.Problem, foldOf []int, passes *int) iter.Seq2[glmpath.Chunk, error] {
	n, p := prob.X.Dims()
	return func(yield func(glmpath.Chunk, error) bool) {
		*passes++
		for _, r := range [][2]int{{0, n / 3}, {n / 3, n}} {
			x := prob.X.(*mat.Dense).Slice(r[0], r[1], 0, p)
			if !yield(glmpath.Chunk{X: x, Y: prob.Y.Slice(r[0], r[1]), FoldOf: foldOf[r[0]:r[1]]}, nil) {
				return
			}
		}
	}
}

func TestFoldsOfAStreamShareTheirPasses(t *testing.T) {
	prob, foldOf := simulate(200, 4, 71).binomial(), cycle(200, 10)
	var ofFit, ofCV int
	must(glmpath.FitStream(t.Context(), chunked(prob, foldOf, &ofFit), glmpath.Problem{}, glmpath.StreamFit{Options: tight()}))
	opts := cv.Options{Alphas: []float64{0.5, 1}, Path: tight()}
	got := must(cv.RunStream(t.Context(), chunked(prob, foldOf, &ofCV), glmpath.Problem{}, opts))
	if ofCV > 3*ofFit {
		t.Errorf("22 paths took %d passes, and one takes %d", ofCV, ofFit)
	}
	opts.FoldOf = foldOf
	sameCurves(t, got, run(t, prob, opts))
}

func TestJobEqualsRun(t *testing.T) {
	prob, opts := simulate(60, 4, 72).binomial(), cv.Options{Folds: 3, Path: tight()}
	job := must(cv.NewJob(t.Context(), prob, opts))
	parts := []*cv.Part{must(job.FitAll(t.Context(), 0))}
	for fold := range 3 {
		sent, received := must(job.FitFold(t.Context(), parts[0], fold)), new(cv.Part)
		parts = append(parts, must(received, received.UnmarshalBinary(must(sent.MarshalBinary()))))
	}
	sameCurves(t, must(job.Assemble(parts)), run(t, prob, opts))
}
