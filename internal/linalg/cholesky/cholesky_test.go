package cholesky

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// gram returns the Gram matrix of n random vectors of length k.
func gram(rng *rand.Rand, n, k int) *mat.SymDense {
	var a mat.SymDense
	a.SymOuterK(1/float64(k), mat.NewDense(n, k, normals(rng, n*k)))
	return &a
}

func normals(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

// extend grows f to the factor of the given rows and columns of a.
func extend(f *Factor, a mat.Symmetric, members []int, floor float64) (raised int) {
	fresh := members[f.Len():]
	return f.Extend(len(fresh), floor, func(i int, dst []float64) {
		for j := range dst {
			dst[j] = a.At(fresh[i], members[j])
		}
	})
}

func checkAgainstGonum(t *testing.T, rng *rand.Rand, f *Factor, a *mat.SymDense, members []int) {
	t.Helper()
	n := len(members)
	if f.Len() != n {
		t.Fatalf("Len = %d, want %d", f.Len(), n)
	}
	x := normals(rng, n+1)
	want := slices.Clone(x)
	f.Solve(x)
	if n > 0 {
		var part mat.SymDense
		var reference mat.Cholesky
		part.SubsetSym(a, members)
		reference.Factorize(&part)
		v := mat.NewVecDense(n, want[:n])
		if err := reference.SolveVecTo(v, v); err != nil {
			t.Fatal(err)
		}
	}
	if !floats.EqualApprox(x, want, 1e-12) {
		t.Fatalf("order %d: the solution is out by %g", n, floats.Distance(x, want, math.Inf(1)))
	}
}

func TestEveryOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	a := gram(rng, 600, 1200)
	var f Factor
	for _, n := range append(rng.Perm(110), 600) {
		f.Reset()
		members := rng.Perm(600)[:n]
		if raised := extend(&f, a, members, 1e-10); raised != 0 {
			t.Errorf("order %d: raised %d pivots", n, raised)
		}
		checkAgainstGonum(t, rng, &f, a, members)
	}
}

func TestRowsComeAndGo(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	a := gram(rng, 150, 300)
	var f Factor
	var members []int
	for range 60 {
		for _, j := range rng.Perm(150)[:1<<rng.IntN(8)] {
			if !slices.Contains(members, j) {
				members = append(members, j)
			}
		}
		extend(&f, a, members, 1e-10)
		checkAgainstGonum(t, rng, &f, a, members)
		for range rng.IntN(len(members) + 1) {
			i := rng.IntN(len(members))
			f.Remove(i)
			members = slices.Delete(members, i, i+1)
		}
		checkAgainstGonum(t, rng, &f, a, members)
	}
}

func TestPivotsAreFloored(t *testing.T) {
	var f Factor
	a := mat.NewSymDense(3, []float64{4, 4, 0, 4, 4, 0, 0, 0, 0})
	if raised := extend(&f, a, []int{0, 1, 2}, 0.25); raised != 2 {
		t.Errorf("raised %d pivots, want 2", raised)
	}
	// The factor is that of [4 4 0; 4 5 0; 0 0 1].
	x := []float64{12, 14, 3}
	f.Solve(x)
	if !slices.Equal(x, []float64{1, 2, 3}) {
		t.Errorf("x = %v, want [1 2 3]", x)
	}
}

func TestSingularMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 1))
	a, members := gram(rng, 70, 20), rng.Perm(70)
	var f Factor
	if raised := extend(&f, a, members, 1e-8); raised != 50 {
		t.Errorf("raised %d pivots, want 50", raised)
	}
	x := normals(rng, 70)
	f.Solve(x)
	if math.IsNaN(floats.Sum(x) * 0) {
		t.Errorf("x = %v", x)
	}
}

func TestResetForgetsNaN(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 1))
	var f Factor
	f.Extend(40, 1e-10, func(_ int, dst []float64) { floats.AddConst(math.NaN(), dst) })
	f.Reset()
	a, members := gram(rng, 21, 60), rng.Perm(21)
	extend(&f, a, members, 1e-10)
	f.Remove(0)
	checkAgainstGonum(t, rng, &f, a, members[1:])
}

// dominant fills a row of a diagonally dominant matrix.
func dominant(_ int, dst []float64) {
	copy(dst, offDiagonal)
	dst[len(dst)-1] = 1
}

var offDiagonal = slices.Repeat([]float64{1e-4}, 2000)

func TestSteadyStateDoesNotAllocate(t *testing.T) {
	var f Factor
	if n := testing.AllocsPerRun(3, func() {
		var x [100]float64
		f.Reset()
		f.Extend(100, 1e-10, dominant)
		f.Remove(3)
		f.Solve(x[:])
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkFactor(b *testing.B) {
	for _, n := range []int{30, 100, 200, 500, 2000} {
		var f Factor
		x := make([]float64, n)
		f.Extend(n, 1e-10, dominant)
		run := func(name string, op func()) {
			b.Run(fmt.Sprintf("%s/n=%d", name, n), func(b *testing.B) {
				for b.Loop() {
					op()
				}
			})
		}
		run("Extend", func() { f.Reset(); f.Extend(n, 1e-10, dominant) })
		run("Solve", func() { copy(x, offDiagonal); f.Solve(x) })
		run("ReplaceLast", func() { f.Remove(n - 1); f.Extend(1, 1e-10, dominant) })
		run("ReplaceMiddle", func() { f.Remove(n / 2); f.Extend(1, 1e-10, dominant) })
	}
}
