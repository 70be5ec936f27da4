package formula

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/dataframe"
)

// stepsOf learns a formula, and returns the schema as it is once saved and loaded.
func stepsOf(t *testing.T, text string, opts Options, columns ...dataframe.Column) *Schema {
	t.Helper()
	loaded := new(Schema)
	learned := must(must(Parse(text)).Learn(must(dataframe.New(columns...)), opts))
	if err := json.Unmarshal(must(json.Marshal(learned)), loaded); err != nil {
		t.Fatal(err)
	}
	return loaded
}

func TestStepsClimbFromEachValueAndKeepGapsApart(t *testing.T) {
	x := dataframe.Numbers("x", []float64{5, 1, 2.5, 2.5, math.NaN()})
	s := stepsOf(t, "~ steps(x)", Options{Missing: Indicate, Pool: 3}, x)
	if want := []string{"steps(x)[>=2.5]", "steps(x)[>=5]", "steps(x)[(missing)]"}; !slices.Equal(s.Names(), want) {
		t.Fatalf("the columns are %q", s.Names())
	}
	fresh := must(dataframe.New(dataframe.Numbers("x", []float64{-9, 2.49, 2.5, 5, 1e9, math.NaN()})))
	d := must(s.Build(fresh, BuildOptions{Predict: true}))
	want := mat.NewDense(6, 3, []float64{0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 1, 0, 1, 1, 0, 1, 0, 1})
	if !mat.Equal(d.X, want) || d.Warnings != nil {
		t.Errorf("got %v, with the warnings %q", mat.Formatted(d.X), d.Warnings)
	}
	if rising := must(s.Rising("x")); !slices.Equal(rising, []int{0, 1}) {
		t.Errorf("a monotone term would bound the columns %v", rising)
	}
}

func TestStepsCutAtReadableValues(t *testing.T) {
	const n = 20000
	random := rand.New(rand.NewPCG(1, 1))
	pay, place, days := make([]float64, n), make([]float64, n), make([]time.Time, n)
	for i := range n {
		pay[i], place[i] = float64(i%2)*math.Exp(10+random.NormFloat64()), -93.7+random.Float64()/10
		days[i] = time.Date(2015, 1, 1+random.IntN(3000), 0, 0, 0, 0, time.UTC)
	}
	s := stepsOf(t, "~ steps(.)", Options{},
		dataframe.Numbers("pay", pay), dataframe.Numbers("place", place), dataframe.Times("day", days),
		dataframe.Numbers("flag", slices.Repeat([]float64{0, 1}, n/2)))
	for _, name := range []string{"steps(pay)[>=50000]", "steps(place)[>=-93.65]", "steps(day)[>=2020-01-01]", "flag"} {
		if !slices.Contains(s.Names(), name) {
			t.Errorf("there is no column %s", name)
		}
	}
	for _, term := range s.Terms()[:3] {
		longest := slices.MaxFunc(s.Names()[term.Start:term.End], func(a, b string) int { return len(a) - len(b) })
		if cuts := term.End - term.Start; cuts < 55 || cuts > 70 || len(longest) > len(term.Name+"[>=2020-01-01]") {
			t.Errorf("%s has %d cuts, such as %s", term.Name, cuts, longest)
		}
	}
	// Half the pay is 0, which is a band of its own.
	low := must(dataframe.New(dataframe.Numbers("pay", []float64{0, slices.Min(slices.DeleteFunc(pay, isZero))})))
	x := must(s.Using([]int{0}).Build(low, BuildOptions{Predict: true})).X
	if x.At(0, 0) != 0 || x.At(1, 0) != 1 {
		t.Errorf("the first cut, %s, does not set 0 apart", s.Names()[0])
	}
}

func isZero(x float64) bool { return x == 0 }

func TestStepsNeedAnOrderAndPoolingKeepsIt(t *testing.T) {
	g := dataframe.Strings("g", strings.Fields("low low low mid high high high"))
	s := stepsOf(t, `~ steps(ordered(g, c("low", "mid", "high"))) - 1`, Options{Pool: 2}, g)
	v := s.Variables()[0][0]
	if got := v.ByLevel([]float64{1, 2}); !slices.Equal(got, []float64{0, 1, 3}) || v.Levels[1] != "mid" {
		t.Errorf("the levels %q have the effects %v", v.Levels, got)
	}
	if bands, _ := v.Bands(func(level int) bool { return level == 1 }); len(bands) != 2 || bands[0].Name != "low to mid" {
		t.Errorf("the bands are %v", bands)
	}
	for text, remedy := range map[string]string{
		"~ steps(g)": "steps(ordered(g, levels =", "~ steps(C(g))": "ordered(", "~ log(steps(g))": "term of its own",
	} {
		_, err := must(Parse(text)).Learn(must(dataframe.New(g)), Options{})
		if err == nil || !strings.Contains(err.Error(), remedy) {
			t.Errorf("%s: %v", text, err)
		}
	}
}
