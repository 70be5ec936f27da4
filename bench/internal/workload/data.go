package workload

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/matrix"
	"github.com/lariat-stats/lariat/penalty"
)

// Data is a workload in memory, as the plain slices that a caller would hold.
type Data struct {
	Spec

	// X is the matrix by column, or if Start is set, the values of its
	// compressed sparse column form.
	X     []float64
	Start []int
	Row   []int32

	// Y holds numbers, classes from 0, or times, which only Fine-Gray censors.
	Y []float64

	GroupOf []int // each column's group, if there is a GroupSize
	FoldOf  []int // each row's fold, if there are Folds
}

// Generate makes the workload's data. Real data need R the first time.
func (s Spec) Generate(ctx context.Context) (*Data, error) {
	if s.N < 2 || s.P < 1 {
		return nil, fmt.Errorf("%s: the size is %d × %d; give at least 2 rows and a column", s.Name, s.N, s.P)
	}
	rng := seeded(s.Name)
	d := &Data{Spec: s}
	if s.dataset == nil {
		s.design(d, rng)
		d.Y = s.response(d, rng)
	} else if err := s.dataset.load(ctx, d); err != nil {
		return nil, err
	}
	if s.GroupSize > 0 {
		for j := range s.P {
			d.GroupOf = append(d.GroupOf, j/s.GroupSize)
		}
	}
	if s.Folds > 0 {
		d.FoldOf = evenFolds(s.N, s.Folds, rng)
	}
	return d, nil
}

// seeded keeps a workload's data the same whichever others are run.
func seeded(name string) *rand.Rand {
	seed := fnv.New64a()
	seed.Write([]byte(name))
	return rand.New(rand.NewPCG(seed.Sum64(), 0))
}

// evenFolds returns a random fold for each of n rows, counting from 0.
func evenFolds(n, folds int, rng *rand.Rand) []int {
	foldOf := rng.Perm(n)
	for i := range foldOf {
		foldOf[i] %= folds
	}
	return foldOf
}

// Sparse reports whether the matrix is in compressed sparse column form.
func (d *Data) Sparse() bool { return d.Start != nil }

// Bytes returns the size of the matrix.
func (d *Data) Bytes() int { return 8*len(d.X) + 8*len(d.Start) + 4*len(d.Row) }

// Outputs returns the number of coefficients that each column has.
func (d *Data) Outputs() int {
	if d.Family == Multinomial {
		return int(slices.Max(d.Y)) + 1
	}
	return 1
}

// Problem states the workload for Lariat, without copying the matrix.
func (d *Data) Problem() (glmpath.Problem, error) {
	x, matrixErr := d.matrix()
	f, familyErr := family.Parse(string(d.Family))
	prob := glmpath.Problem{X: x, Y: family.Values(d.Y), Family: f, Penalty: penalty.Lasso{}}
	switch d.Family {
	case Cox:
		prob.Y = family.Survival(d.Y, d.events())
	case FineGray:
		prob.Y = family.CompetingRisks(d.Y, d.statuses(), 1)
	case Multinomial, Ordinal:
		prob.Y = family.Classes(d.labels())
	}
	switch {
	case d.Concave():
		prob.Penalty = d.concavePenalty()
	case d.GroupOf != nil:
		prob.Penalty = penalty.Group{Of: d.GroupOf}
	case d.Alpha != 1:
		prob.Penalty = penalty.ElasticNet{Alpha: d.Alpha}
	}
	return prob, errors.Join(matrixErr, familyErr)
}

func (d *Data) matrix() (*matrix.Matrix, error) {
	if d.Sparse() {
		return matrix.CSC(d.N, d.P, d.Start, d.Row, d.X)
	}
	return matrix.ColMajor(d.N, d.P, d.X)
}

func (d *Data) events() []bool { return slices.Repeat([]bool{true}, d.N) }

func (d *Data) labels() []int {
	labels := make([]int, d.N)
	for i, y := range d.Y {
		labels[i] = int(y)
	}
	return labels
}
