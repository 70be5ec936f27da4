package glmpath_test

import (
	"iter"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/dev/oracle"
)

// inChunks yields a problem's rows so many at a time, with row i in fold i mod 3.
func inChunks(prob glmpath.Problem, size int) iter.Seq2[glmpath.Chunk, error] {
	x := mat.DenseCopyOf(prob.X)
	n, p := x.Dims()
	var chunks []glmpath.Chunk
	for lo := 0; lo < n; lo += size {
		hi := min(n, lo+size)
		cols := make([][]float64, p)
		for j := range cols {
			cols[j] = mat.Col(nil, j, x.Slice(lo, hi, 0, p))
		}
		c := glmpath.Chunk{X: dense(cols), Y: prob.Y.Slice(lo, hi)}
		if len(chunks)%2 == 1 {
			c.X = sparse(cols)
		}
		if prob.Weights != nil {
			c.Weights = prob.Weights[lo:hi]
		}
		for output := range slices.Chunk(prob.Offset, n) {
			c.Offset = append(c.Offset, output[lo:hi]...)
		}
		for i := lo; i < hi; i++ {
			c.FoldOf = append(c.FoldOf, i%3)
		}
		chunks = append(chunks, c)
	}
	return func(yield func(glmpath.Chunk, error) bool) {
		for _, c := range chunks {
			if !yield(c, nil) {
				return
			}
		}
	}
}

func TestStreamedFitsPassTheChecker(t *testing.T) {
	for seed := *stressFirst; seed < *stressFirst+*stressCount/5; seed++ {
		d := newDraw(seed)
		p, opts := d.awkward()
		if p.Event != nil {
			continue
		}
		prob, unconverged := problemOf(p), 0
		paths, err := glmpath.FitStream(t.Context(), inChunks(prob, 1+prob.Y.Len()/3), prob, glmpath.StreamFit{Options: opts})
		if err == nil {
			unconverged, err = judge(p, paths[0], 1e-4)
		}
		if err != nil || unconverged > 0 {
			t.Errorf("seed %d (%s): %d did not converge; error %v", seed, strings.Join(d.notes, ", "), unconverged, err)
		}
	}
}

// With so many columns, the Hessian takes passes of its own.
func TestStreamedFitsDoNotDependOnTheirCompany(t *testing.T) {
	p, _ := newDraw(1).ordinary(oracle.Binomial, 900, 130, 0.3)
	prob, opts := problemOf(p), glmpath.Options{Lambda: []float64{0.05, 0.02}, Tol: 1e-10}
	chunks, last := inChunks(prob, 600), glmpath.StreamFit{Without: []int{2}, Options: opts}
	together, err := glmpath.FitStream(t.Context(), chunks, prob, glmpath.StreamFit{Options: opts}, last)
	if err != nil {
		t.Fatal(err)
	}
	last.Options.Threads = 1
	alone, err := glmpath.FitStream(t.Context(), chunks, prob, last)
	if err != nil {
		t.Fatal(err)
	}
	prob.Weights = slices.Repeat([]float64{1, 1, 0}, 300)
	got := together[1].Solutions[1].Coef(0)
	if !slices.Equal(got, alone[0].Solutions[1].Coef(0)) || !near(got, mustFit(t, prob, opts).Solutions[1].Coef(0), 1e-8) {
		t.Error("a fit without one fold differs from the same fit alone, or in memory")
	}
}

func TestBadStreams(t *testing.T) {
	problem := func(f oracle.Family, n, p int) glmpath.Problem {
		prob, _ := newDraw(2).ordinary(f, n, p, 0)
		return problemOf(prob)
	}
	prob, passes := problem(oracle.Poisson, 30, 3), 0
	for want, chunks := range map[string]iter.Seq2[glmpath.Chunk, error]{
		"Cox":          inChunks(problem(oracle.Cox, 30, 3), 10),
		"no row":       func(func(glmpath.Chunk, error) bool) {},
		"X: it is nil": func(yield func(glmpath.Chunk, error) bool) { yield(glmpath.Chunk{}, nil) },
		"for each row": func(yield func(glmpath.Chunk, error) bool) {
			yield(glmpath.Chunk{X: prob.X, Y: prob.Y, FoldOf: []int{0}}, nil)
		},
		"read again": func(yield func(glmpath.Chunk, error) bool) {
			passes++
			inChunks(problem(oracle.Poisson, 30+passes, 3), 10)(yield)
		},
		"of one design": func(yield func(glmpath.Chunk, error) bool) {
			_ = yield(glmpath.Chunk{X: prob.X, Y: prob.Y}, nil) && yield(glmpath.Chunk{X: problem(oracle.Poisson, 30, 4).X, Y: prob.Y}, nil)
		},
	} {
		if _, err := glmpath.FitStream(t.Context(), chunks, prob, glmpath.StreamFit{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
