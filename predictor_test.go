package lariat_test

import (
	"database/sql"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
)

// rowAsMap returns a row of df with nil for its gaps.
func rowAsMap(df *dataframe.Frame, i int) map[string]any {
	row := map[string]any{}
	for _, name := range df.Names() {
		switch c := must(df.Column(name)); {
		case c.IsMissing(i):
			row[name] = nil
		case c.Kind() == dataframe.Text:
			row[name] = c.Cell(i)
		default:
			row[name] = c.Floats()[i]
		}
	}
	return row
}

// agrees checks every kind of prediction of the rows against that of the whole frame, bit for bit.
func agrees[T any](t *testing.T, res *lariat.Result, rows []T, df *dataframe.Frame, opts ...lariat.Option) {
	t.Helper()
	p := must(lariat.NewPredictor[T](res, opts...))
	for kind := lariat.Response; !strings.HasPrefix(kind.String(), "unknown"); kind++ {
		want, refused := res.PredictFrame(df, kind, opts...)
		for i, row := range rows {
			values, err := p.Append(nil, row, kind)
			got := []string{}
			for _, v := range values {
				got = append(got, num("", v).Cell(0))
			}
			if kind == lariat.Class {
				got = []string{""}
				got[0], err = p.Class(row)
			}
			if (err == nil) != (refused == nil) {
				t.Fatalf("%v of row %d: got the error %v, want %v", kind, i, err, refused)
			}
			if refused != nil {
				break
			}
			var cells []string
			for _, name := range want.Names() {
				cells = append(cells, must(want.Column(name)).Cell(i))
			}
			if !slices.Equal(got, cells) {
				t.Fatalf("%v of row %d: got %v, want %v", kind, i, got, cells)
			}
		}
	}
}

func TestAPredictorAgreesWithPredictForEveryKindOfModel(t *testing.T) {
	fits := everyKind()
	delete(fits, "matrix")
	for name, m := range needsVersion2 {
		m.Path = glmpath.Options{NumLambda: 3, MinRatio: 0.01}
		fits[name] = func() *lariat.Result { return must(m.Fit(ctx, untidy())) }
	}
	fits["threshold"] = func() *lariat.Result {
		return must(must(lariat.Model{Formula: "outcome ~ x1 + x2", Path: grid(0.01)}.Fit(ctx, tall())).WithThreshold(lariat.Threshold{Probability: 0.2}))
	}
	fits["logarithm"] = func() *lariat.Result {
		return must(lariat.Model{Formula: "cbind(log(cost), amount) ~ x1 + region"}.CV(ctx, tall(), cv.Options{Folds: 3}))
	}
	fits["merged"] = func() *lariat.Result {
		return must(lariat.Model{Formula: "amount ~ region", MergeLevels: true, Path: grid(0.001)}.Fit(ctx, tall()))
	}
	fits["sparse"] = func() *lariat.Result {
		return must(lariat.Model{Formula: "kind ~ cut(x1, quantiles = 20):C(region, sum) + x2", Path: grid(0.02)}.Fit(ctx, tall()))
	}
	df := withLevel(withValue(rowRange(untidy(), 0, 21), "exposure", 0, 5), "region", "new", 0)
	df = withLevel(df, "region", strings.ToUpper(must(tall().Column("region")).Cell(1)), 1)
	var rows []map[string]any
	for i := range df.Len() {
		rows = append(rows, rowAsMap(df, i))
	}
	for name, fit := range fits {
		t.Run(name, func(t *testing.T) {
			res := fit()
			agrees(t, res, rows, df, lariat.UnseenAsAverage())
			agrees(t, reloaded(res), rows, df, lariat.UnseenAsReference())
		})
	}
}

type grade int

func (g grade) String() string { return [...]string{"low", "mid", "high"}[g] }

type Address struct {
	Zip string `dataframe:"zip"`
}

type applicant struct {
	*Address
	Age    *int            `dataframe:"age"`
	Income sql.NullFloat64 `dataframe:"income"`
	Job    sql.Null[string]
	Grade  grade
	Since  time.Time
	Wait   time.Duration
	Owner  bool
	Share  float32
	Y      float64
	Notes  []string `dataframe:"-"`
}

func applicants() []applicant {
	rng := rand.New(rand.NewPCG(3, 4))
	rows := make([]applicant, 80)
	for i := range rows {
		rows[i] = applicant{
			&Address{fmt.Sprint("0", i%3)}, new(20 + rng.IntN(50)), sql.NullFloat64{Float64: rng.ExpFloat64(), Valid: i%7 > 0},
			sql.Null[string]{V: "ab"[i%2:], Valid: i%9 > 0}, grade(rng.IntN(3)), time.Unix(int64(rng.IntN(1e9)), 5),
			time.Duration(rng.IntN(1e10)), i%4 == 0, rng.Float32(), rng.NormFloat64(), nil,
		}
	}
	rows[1].Address, rows[2].Age, rows[3].Since = nil, nil, time.Time{}
	return rows
}

func TestAPredictorReadsFieldsAsAFrameDoes(t *testing.T) {
	rows := applicants()
	df := must(dataframe.FromStructs(rows))
	pointers := []*applicant{nil}
	for i := range rows {
		pointers = append(pointers, &rows[i])
	}
	for _, missing := range []formula.Missing{formula.Drop, formula.Indicate} {
		res := must(lariat.Model{Formula: "Y ~ .", Missing: missing, Path: grid(1e-4)}.Fit(ctx, df))
		agrees(t, res, rows, df)
		agrees(t, res, pointers, must(dataframe.FromStructs(pointers)))
		p := must(lariat.NewPredictor[applicant](res))
		for _, i := range []int{0, 1, 2, 3, 4} {
			noAllocations(t, func() { must(p.Predict(rows[i])) })
		}
	}

	// Values of other kinds are converted: the number 1 finds the level 01, and text is parsed.
	res := must(lariat.Model{Formula: "Y ~ zip + age + Since", Path: grid(1e-4)}.Fit(ctx, df))
	type loose struct {
		Zip   int    `dataframe:"zip"`
		Age   string `dataframe:"age"`
		Since string
		Other chan int
	}
	later := frame(text("zip", "01"), num("age", 40), dataframe.Times("Since", []time.Time{time.Date(2020, 1, 2, 0, 0, 0, 0, time.UTC)}))
	agrees(t, res, []loose{{1, "40", "2020-01-02", nil}}, later)
	type mixed struct {
		Zip   string  `dataframe:"zip"`
		Age   float64 `dataframe:"age"`
		Since string
	}
	agrees(t, res, []mixed{{"01", 40, "2020-01-02"}}, later)
	agrees(t, res, []map[string]string{{"zip": "01", "age": "40", "Since": "2020-01-02"}}, later)
}

// noAllocations takes the least of several runs, since a pool may drop what it holds.
func noAllocations(t *testing.T, f func()) {
	t.Helper()
	least := math.Inf(1)
	for i := 0; i < 50 && least > 0; i++ {
		least = min(least, testing.AllocsPerRun(1, f))
	}
	if least > 0 {
		t.Errorf("it takes %v allocations", least)
	}
}

func TestAPredictorsErrorsAndWarnings(t *testing.T) {
	res := must(lariat.Model{Formula: "amount ~ bs(x1, 4) + log(cost) + region", Path: grid(0)}.Fit(ctx, tall()))
	var warned []string
	p := must(lariat.NewPredictor[map[string]any](res, lariat.OnWarning(func(w string) { warned = append(warned, w) })))
	with := func(name string, value any) error {
		row := rowAsMap(tall(), 0)
		row[name] = value
		return errorOf(p.Predict(row))
	}
	fails(t, with("cost", -1), "log(cost)", "not a number")
	fails(t, with("cost", "much"), `"much" is not a number`)
	fails(t, with("cost", []int{1}), "cost", "[]int")
	fails(t, with("cost", int64(1)<<60), "cost", "more digits")
	if err := with("region", "new"); !errors.Is(err, formula.ErrUnseenLevel) || with("x1", 0.1) != nil || warned != nil {
		t.Errorf("got %v and %q", err, warned)
	}
	must(0, with("x1", 99))
	mentions(t, strings.Join(warned, "\n"), "extrapolated")
	fails(t, errorOf(p.Predict(map[string]any{"X1": 0})), `no column "x1"`, `did you mean "X1"`)
	fails(t, errorOf(p.Class(rowAsMap(tall(), 0))), "no classes")

	fails(t, errorOf(lariat.NewPredictor[struct{ X1, Cost float64 }](res)), `"x1", "cost", "region"`, "the field X1 `dataframe:\"x1\"`")
	fails(t, errorOf(lariat.NewPredictor[[]float64](res)), "use a struct")
	fails(t, errorOf(lariat.NewPredictor[map[string]any](everyKind()["matrix"]())), "Matrix", "Result.Predict")
	several := must(lariat.NewPredictor[map[string]any](everyKind()["multinomial"]()))
	fails(t, errorOf(several.Predict(rowAsMap(tall(), 0))), "outputs", "Append")
}

type policy struct {
	A, B, C, D, E, F, G, H, I, J, K, L float64
	Age                                int
	Region, Make, Fuel, Use, Channel   string
	Garage                             bool
	Years, Claims                      float64
}

// pricing returns a model of 20 terms, all in use: 3 splines, 6 factors, 9 numbers and 2 products.
func pricing() (*lariat.Result, []policy) {
	rng := rand.New(rand.NewPCG(5, 6))
	n, level := rng.NormFloat64, func(k int) string { return fmt.Sprint("level ", rng.IntN(k)) }
	rows := make([]policy, 1000)
	for i := range rows {
		rows[i] = policy{
			n(), n(), n(), n(), n(), n(), n(), n(), n(), n(), n(), rng.ExpFloat64(), 18 + rng.IntN(60),
			level(22), level(40), level(2), level(5), level(8), rng.IntN(2) == 0, 0.5 + rng.Float64(), float64(rng.IntN(4)),
		}
	}
	m := lariat.Model{
		Formula: "Claims ~ ns(Age, 5) + ns(A, 4) + bs(B, 5) + Region + Make + Fuel + Use + Channel + Garage + " +
			"C + D + E + F + G + H + I + I(J * K) + log(L) + Fuel:C + Use:Garage + offset(log(Years))",
		Family: family.Poisson{}, Path: glmpath.Options{Lambda: []float64{1e-5}},
	}
	return must(m.Fit(ctx, must(dataframe.FromStructs(rows)))), rows
}

func TestAPredictorIsConcurrentAndDoesNotAllocate(t *testing.T) {
	res, rows := pricing()
	if terms := len(res.Schema().Using(res.Solution().Support).Terms()); terms != 20 {
		t.Fatalf("the model uses %d terms", terms)
	}
	p, want := must(lariat.NewPredictor[policy](res)), must(res.Predict(must(dataframe.FromStructs(rows))))
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			for i, row := range rows {
				if got, err := p.Predict(row); got != want[i] || err != nil {
					t.Errorf("row %d: got %v and %v, want %v", i, got, err, want[i])
				}
			}
		})
	}
	group.Wait()
	noAllocations(t, func() { must(p.Predict(rows[0])) })

	averaging, row := must(lariat.NewPredictor[policy](res, lariat.UnseenAsAverage())), rows[0]
	row.Use = "new"
	noAllocations(t, func() { must(averaging.Predict(row)) })

	classes, values := must(lariat.NewPredictor[map[string]any](everyKind()["multinomial"]())), rowAsMap(tall(), 0)
	room := make([]float64, 0, 8)
	noAllocations(t, func() {
		must(classes.Class(values))
		must(classes.Append(room, values, lariat.Response))
	})
}

func TestAServiceLinksNoPlottingArrowOrWorkbookCode(t *testing.T) {
	heavy := []string{"gonum.org/v1/plot", "/fpdf", "golang.org/x/image", "/apache/", "/excelize"}
	linked := func(program string) (found []string) {
		packages := string(must(exec.Command("go", "list", "-deps", program).Output()))
		return slices.DeleteFunc(slices.Clone(heavy), func(path string) bool { return !strings.Contains(packages, path) })
	}
	if service, command := linked("./examples/serve"), linked("./cmd/lariat"); len(service) > 0 || !slices.Equal(command, heavy) {
		t.Errorf("the service links %v, and the command, which needs them all, %v", service, command)
	}
}

func BenchmarkPredictor(b *testing.B) {
	res, rows := pricing()
	p := must(lariat.NewPredictor[policy](res))
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		must(p.Predict(rows[i%len(rows)]))
	}
}

func ExamplePredictor() {
	type house struct {
		Area     float64 `dataframe:"area"`
		District string  `dataframe:"district"`
		Price    float64 `dataframe:"price"`
	}
	sold := []house{{50, "north", 100}, {80, "north", 160}, {60, "south", 150}, {90, "south", 210}}
	res := must(lariat.Model{Formula: "price ~ area + district", Path: grid(0)}.Fit(ctx, must(dataframe.FromStructs(sold))))

	p := must(lariat.NewPredictor[house](res, lariat.UnseenAsAverage()))
	for _, district := range []string{"south", "east"} {
		price, err := p.Predict(house{Area: 70, District: district})
		fmt.Printf("%s %.0f %v\n", district, price, err)
	}
	// Output:
	// south 170 <nil>
	// east 155 <nil>
}
