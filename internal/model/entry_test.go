package model_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/screen"
)

var kindsOfTerm = []string{"I", "s", "steps", "shrink"}

// noiseModel binds a model with so many terms of each kind to n rows of noise.
func noiseModel(t *testing.T, random *rand.Rand, n, each int) *model.Training {
	draw := func(name string, f func() float64) dataframe.Column {
		values := make([]float64, n)
		for i := range values {
			values[i] = f()
		}
		return dataframe.Numbers(name, values)
	}
	columns, terms := []dataframe.Column{draw("y", random.NormFloat64)}, []string{}
	for k := range each {
		for _, kind := range kindsOfTerm {
			name, f := fmt.Sprint(kind, k), random.NormFloat64
			if kind == "shrink" {
				f = func() float64 { return math.Floor(math.Pow(25, random.Float64())) }
			}
			columns, terms = append(columns, draw(name, f)), append(terms, kind+"("+name+")")
		}
	}
	df, _ := dataframe.New(columns...)
	training, err := model.Definition{Formula: "y ~ " + strings.Join(terms, " + ")}.Bind(df)
	if err != nil {
		t.Fatal(err)
	}
	return training
}

func TestOnNoiseEachKindOfTermIsAsLikelyToEnterFirst(t *testing.T) {
	const n, draws = 400, 240
	for _, each := range []int{1, 8} {
		random := rand.New(rand.NewPCG(7, uint64(each)))
		training := noiseModel(t, random, n, each)
		for _, fam := range []family.Family{family.Gaussian{}, family.Binomial{}} {
			first := map[string]int{}
			for range draws {
				y := make([]float64, n)
				for i := range y {
					y[i] = random.NormFloat64()
					if !family.Describe(fam).Quadratic {
						y[i] = float64(random.IntN(3) / 2)
					}
				}
				prob := training.Problem
				prob.Y, prob.Family = family.Columns(y), fam
				opts := glmpath.Options{NumLambda: 2, MinRatio: 0.995, Screen: screen.Strong, Threads: 1}
				path, err := glmpath.Fit(context.Background(), prob, opts)
				if err != nil {
					t.Fatal(err)
				}
				// Among several that enter at once, none is favoured.
				entered := slices.Compact(model.Map(path.Solutions[1].Support, func(j int) string {
					name, _, _ := strings.Cut(training.Names[j], ")")
					return name
				}))
				kind, _, _ := strings.Cut(entered[random.IntN(len(entered))], "(")
				first[kind]++
			}
			t.Log(each, fam, first)
			// A share of 1/4 has the standard error 0.03 here.
			for _, kind := range kindsOfTerm {
				if share := float64(first[kind]) / draws; math.Abs(share-0.25) > 0.11 {
					t.Errorf("%T, %d of each kind: the first to enter are %v", fam, each, first)
				}
			}
		}
	}
}
