package score_test

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/stats/score"
)

func Example() {
	rows, err := score.New(family.Binomial{}, family.Classes([]int{0, 1, 0, 1}), nil)
	if err != nil {
		log.Fatal(err)
	}
	link := []float64{-1, 2, 1, 0.5}
	fmt.Println(rows.AUC(link), rows.Misclassification(link))
	// Output: 0.75 0.25
}

func TestAUCCountsPairs(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	wins, losses, weights, link := make([]float64, 40), make([]float64, 40), make([]float64, 40), make([]float64, 40)
	for i := range link {
		wins[i], losses[i], weights[i], link[i] = float64(r.IntN(3)), float64(1+r.IntN(3)), r.Float64(), float64(r.IntN(7))
	}
	var agree, all float64
	for i := range link {
		for j := range link {
			pair := weights[i] * wins[i] * weights[j] * losses[j]
			agree, all = agree+pair*(1+max(-1, min(1, link[i]-link[j])))/2, all+pair
		}
	}
	rows, err := score.New(family.Binomial{}, family.Columns(wins, losses), weights)
	if err != nil {
		t.Fatal(err)
	}
	if got := rows.AUC(link); math.Abs(got-agree/all) > 1e-13 {
		t.Errorf("got %g, want %g", got, agree/all)
	}
}

// The shapes span several tiles and several batches of models.
func TestPredictorAgreesWithTheDefinition(t *testing.T) {
	const n, p, outputs = 3000, 60, 2
	r := rand.New(rand.NewPCG(2, 2))
	values, narrow, offset := make([]float64, n*p), make([]int8, n*p), make([]float64, n*outputs)
	start, row, stored := []int{0}, []int32{}, []float64{}
	for at := range values {
		narrow[at] = int8(r.IntN(3))
		if narrow[at] != 0 {
			values[at], row, stored = float64(narrow[at]), append(row, int32(at%n)), append(stored, float64(narrow[at]))
		}
		offset[at%len(offset)] = r.Float64()
		if at%n == n-1 {
			start = append(start, len(row))
		}
	}
	models := make([]glmpath.Solution, 300)
	for m := range models {
		models[m] = glmpath.Solution{Columns: p, Intercept: []float64{r.Float64(), 1}, Slopes: make([][]float64, outputs)}
		for j := m % 70; j < p; j += 19 {
			s := &models[m]
			s.Support, s.Slopes[0], s.Slopes[1] = append(s.Support, j), append(s.Slopes[0], r.Float64()), append(s.Slopes[1], -1)
		}
	}
	for _, x := range []columns.Store{columns.NewDense(n, p, n, values), columns.NewDense(n, p, n, narrow), columns.NewSparse(n, p, start, row, stored)} {
		for _, count := range []int{1, 1001, 1600, n} {
			rows, seen := r.Perm(n)[:count], 0
			predictor := score.Predictor{X: x, Offset: offset, Rows: rows}
			if count == n {
				slices.Sort(rows)
				predictor.Rows = nil
			}
			err := predictor.Each(t.Context(), models, func(m int, link []float64) error {
				seen++
				for at, got := range link {
					k, i := at/count, rows[at%count]
					want := models[m].Intercept[k] + offset[k*n+i]
					for place, j := range models[m].Support {
						want += models[m].Slopes[k][place] * values[j*n+i]
					}
					if math.Abs(got-want) > 1e-13 {
						return fmt.Errorf("model %d, row %d: got %g, want %g", m, i, got, want)
					}
				}
				return nil
			})
			if err != nil || seen != len(models) {
				t.Errorf("%T, %d rows: %d models, %v", x, count, seen, err)
			}
		}
	}
}

// countedStore counts the values that are read one at a time.
type countedStore struct {
	columns.Store
	reads *int
}

func (s countedStore) At(i, j int) float64 {
	*s.reads++
	return s.Store.At(i, j)
}

func TestModelsShareOneReadOfTheHeldOutRows(t *testing.T) {
	var reads int
	x := countedStore{columns.NewDense(100, 4, 100, make([]float64, 400)), &reads}
	model := glmpath.Solution{Columns: 4, Intercept: []float64{0}, Support: []int{1, 3}, Slopes: [][]float64{{1, 2}}}
	predictor := score.Predictor{X: x, Rows: []int{5, 50, 70}}
	err := predictor.Each(t.Context(), slices.Repeat([]glmpath.Solution{model}, 30), func(int, []float64) error { return nil })
	if err != nil || reads != 3*2 {
		t.Errorf("%d reads for three rows of two columns, and the error %v", reads, err)
	}
}

// countedCox counts the gradients that are taken of a Cox loss.
type countedCox struct {
	coxLoss
	gradients *int
}

type coxLoss interface {
	family.Loss
	LossAlone(eta []float64) float64
}

func (l countedCox) Gradient(grad, eta []float64) float64 {
	*l.gradients++
	return l.coxLoss.Gradient(grad, eta)
}

func TestCoxIsValuedWithoutAGradient(t *testing.T) {
	loss, err := family.Cox{}.Loss(family.Survival([]float64{1, 2, 3}, []bool{true, true, false}), nil)
	if err != nil {
		t.Fatal(err)
	}
	gradients, eta := 0, []float64{0.3, -1, 2}
	want := loss.Gradient(make([]float64, 3), eta)
	got := score.Valuer(countedCox{loss.(coxLoss), &gradients})(eta)
	plain := score.Valuer(struct{ family.Loss }{loss})(eta)
	if got != want || plain != want || gradients > 0 {
		t.Errorf("got %v after %d gradients, and %v from a plain loss; want %v", got, gradients, plain, want)
	}
}
