package formula

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
)

// policyFrame has factors of several sizes, a whole-numbered age and a continuous x.
func policyFrame(n int) *dataframe.Frame {
	random := rand.New(rand.NewPCG(1, 2))
	number := func(name string, draw func() float64) dataframe.Column {
		v := make([]float64, n)
		for i := range v {
			v[i] = draw()
		}
		return numbers(name, v...)
	}
	factor := func(name string, levels int) dataframe.Column {
		v := make([]string, n)
		for i := range v {
			v[i] = name + strconv.Itoa(random.IntN(1+random.IntN(levels)))
		}
		return texts(name, v...)
	}
	age := number("age", func() float64 { return float64(18 + random.IntN(12)) })
	return frame(number("y", random.Float64), number("x", random.NormFloat64), age,
		factor("a", 2), factor("b", 6), factor("c", 9), factor("zip", 400))
}

func TestTablesHoldTheSameValuesAsThePlainForms(t *testing.T) {
	df := policyFrame(2000)
	for text, byTerms := range map[string]bool{
		"y ~ zip + a + b + c + x":                  true,
		"y ~ a * b * c":                            true,
		"y ~ 0 + C(b, sum) * C(c, sum) + zip:a":    true,
		"y ~ ns(age, 4) * b + poly(age, 3) + c":    true,
		"y ~ x * c + b:poly(x, 2):c + a:x + zip":   true,
		"y ~ bs(age, 5):zip + x:age:b + ns(x, 3)":  true,
		"y ~ a + x + age + ns(x, 5) + poly(x, 10)": false,
	} {
		s, training := mustTrain(t, text, df, Options{})
		plain := must(s.Build(df, BuildOptions{Predict: true}))
		store := (*columns.Matrix)(training.X).Store()
		equal(t, text+": by terms", columns.ByTerms(store), byTerms)
		identical(t, text, training.X, plain.X)
		for j := range s.Names() {
			var got, want []float64
			training.X.DoColNonZero(j, func(i, _ int, v float64) { got = append(got, float64(i), v) })
			plain.X.DoColNonZero(j, func(i, _ int, v float64) { want = append(want, float64(i), v) })
			equal(t, text+": "+s.Names()[j], got, want)
		}
	}
}

func TestTableNamesTheRowThatOverflows(t *testing.T) {
	df := policyFrame(2000)
	x := make([]float64, df.Len())
	x[1500] = 1e200
	_, _, err := train("y ~ zip + big:I(big):c", must(df.With(numbers("big", x...))), Options{})
	wantError(t, err, "row 1501", "overflows")
}
