package dataframe

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

var keyNames = []string{"number", "text", "grade", "time", "bool"}

// randomFrame has a column of each kind, with many ties and gaps, a column x of distinct numbers, and each row's index.
func randomFrame(t *testing.T, random *rand.Rand, n int) *Frame {
	draw := func(size int) (rows []int) {
		rows = []int{}
		for range n {
			rows = append(rows, random.IntN(size+1)-1)
		}
		return rows
	}
	grade, err := Strings("grade", []string{"low", "mid", "high"}).AsOrdered("low", "unused", "mid", "high")
	if err != nil {
		t.Fatal(err)
	}
	day := time.Date(2024, 1, 2, 0, 0, 0, 0, time.UTC)
	index, x := make([]float64, n), make([]float64, n)
	for i := range index {
		index[i], x[i] = float64(i), random.NormFloat64()
	}
	return mustNew(t, Numbers("row", index), Numbers("x", x),
		Numbers("number", []float64{math.Inf(-1), -2.5, math.Copysign(0, -1), 0, 5e-324, 1, 1 + 1e-15, math.Inf(1)}).take(draw(8)),
		Strings("text", []string{"b", "a", "é"}).take(draw(3)), grade.take(draw(3)),
		Times("time", []time.Time{day.Add(1), day, day.AddDate(-400, 0, 0), day.In(time.FixedZone("", 3600))}).take(draw(4)),
		Bools("bool", []bool{true, false}).take(draw(2)))
}

func (f *Frame) col(name string) Column { return f.cols[f.index[name]] }

// compareCells is the order of [Frame.Sort], by comparing two values directly.
func compareCells(c Column, i int, d Column, j, sign int) int {
	switch {
	case c.IsMissing(i) || d.IsMissing(j):
		return int(indicator(c.IsMissing(i)) - indicator(d.IsMissing(j)))
	case c.kind == Time:
		return sign * c.times[i].Compare(d.times[j])
	case c.kind == Text:
		return sign * cmp.Or(slices.Index(c.order, c.Cell(i))-slices.Index(c.order, d.Cell(j)), strings.Compare(c.Cell(i), d.Cell(j)))
	}
	return sign * cmp.Compare(c.floats[i], d.floats[j])
}

func compareRows(f *Frame, i int, g *Frame, j int, keys []string) (order int) {
	for _, key := range keys {
		order = cmp.Or(order, compareCells(f.col(key), i, g.col(key), j, 1))
	}
	return order
}

// eachCase runs a check on random frames and keys, and sees that the declared order survives.
func eachCase(t *testing.T, check func(random *rand.Rand, f *Frame, keys []string) *Frame) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		keys := numeric.Pick(keyNames, random.Perm(5)[:1+random.IntN(3)])
		result := check(random, randomFrame(t, random, random.IntN(60)), keys)
		if c, err := result.Column("grade"); err == nil && (!c.ordered || len(c.order) != 4) {
			t.Fatalf("the order became %q", c.order)
		}
	}
}

func TestSortAgreesWithComparing(t *testing.T) {
	eachCase(t, func(random *rand.Rand, f *Frame, names []string) *Frame {
		var keys []SortKey
		for _, name := range append(names, "x")[:len(names)+random.IntN(2)] {
			keys = append(keys, SortKey{name, random.IntN(2) == 0})
		}
		rows := numeric.Sequence(f.rows)
		slices.SortStableFunc(rows, func(i, j int) (order int) {
			for _, key := range keys {
				c := f.col(key.column)
				order = cmp.Or(order, compareCells(c, i, c, j, 1-2*int(indicator(key.descending))))
			}
			return order
		})
		sorted, err := f.Sort(keys...)
		wantFrame(t, sorted, err, dump(f.take(rows)))
		return sorted
	})
}

func TestAggregateAgreesWithFiltering(t *testing.T) {
	eachCase(t, func(_ *rand.Rand, f *Frame, keys []string) *Frame {
		last := func(v []float64) float64 { return v[len(v)-1] }
		table, err := f.GroupBy(keys...).Aggregate(Count(), Mean("x"), SD("x"), Median("x"), Reduce("last", "row", last),
			Sum("bool"), Distinct("text"), Min("grade"), Max("time"), Max("number"), First("text"))
		if err != nil {
			t.Fatal(err)
		}
		total := 0
		for g := range table.rows {
			if g > 0 && compareRows(table, g-1, table, g, keys) >= 0 {
				t.Fatalf("the groups are out of order:\n%v", table)
			}
			group := f.Filter(func(i int) bool { return compareRows(f, i, table, g, keys) == 0 })
			total += group.rows
			x, truth := group.col("x").describe(), group.col("bool").describe()
			for name, want := range map[string]float64{
				"count": float64(group.rows), "mean_x": stat.Mean(group.col("x").floats, nil), "sd_x": x[3], "median_x": x[5],
				"last": last(group.col("row").floats), "sum_bool": truth[2] * (float64(group.rows) - truth[0]),
				"distinct_text": float64(len(group.col("text").levels)), "max_number": group.col("number").describe()[6],
			} {
				if got := table.col(name).floats[g]; math.Abs(got-want) > 1e-12 || math.IsNaN(got) != math.IsNaN(want) {
					t.Fatalf("%s is %v, want %v, in\n%v", name, got, want, group)
				}
			}
			lowest, _ := group.Sort(Asc("grade"))
			latest, _ := group.Sort(Desc("time"))
			got := []string{table.col("min_grade").Cell(g), table.col("max_time").Cell(g), table.col("first_text").Cell(g)}
			want := []string{lowest.col("grade").Cell(0), latest.col("time").Cell(0), cmp.Or(group.col("text").cells()...)}
			if !slices.Equal(got, want) {
				t.Fatalf("got %q, want %q", got, want)
			}
		}
		if total != f.rows {
			t.Fatalf("the groups hold %d of %d rows", total, f.rows)
		}
		return table
	})
}

func TestMedianOfManyValues(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for n := 1; n < 400; n++ {
		v := make([]float64, n)
		for i := range v {
			v[i] = float64(random.IntN(1 + n%7*n))
		}
		if want := Numbers("v", v).describe()[5]; median(v) != want {
			t.Fatalf("got %v, want %v", median(v), want)
		}
	}
}

func TestJoinAgreesWithTwoLoops(t *testing.T) {
	eachCase(t, func(random *rand.Rand, left *Frame, keys []string) *Frame {
		right, kind := randomFrame(t, random, random.IntN(20)), InnerJoin+JoinKind(random.IntN(3))
		complete := func(i int) bool {
			return !slices.ContainsFunc(keys, func(key string) bool { return left.col(key).IsMissing(i) })
		}
		if kind == InnerJoin {
			left = left.Filter(complete)
		}
		leftRows, rightRows := []int{}, []int{}
		for i := range left.rows {
			for j := range right.rows {
				if complete(i) && compareRows(left, i, right, j, keys) == 0 {
					leftRows, rightRows = append(leftRows, i), append(rightRows, j)
				}
			}
			if kind != InnerJoin && !slices.Contains(leftRows, i) {
				leftRows, rightRows = append(leftRows, i), append(rightRows, noRow)
			}
		}
		for j := range right.rows {
			if kind == FullJoin && !slices.Contains(rightRows, j) {
				leftRows, rightRows = append(leftRows, noRow), append(rightRows, j)
			}
		}
		joined, err := left.Join(right, JoinOptions{On: keys, Kind: kind, Many: true, Suffix: "_2"})
		if err != nil {
			t.Fatal(err)
		}
		wantLeft, wantRight := left.take(leftRows), right.take(rightRows)
		if !slices.Equal(joined.col("row").cells(), wantLeft.col("row").cells()) ||
			!slices.Equal(joined.col("row_2").cells(), wantRight.col("row").cells()) {
			t.Fatalf("want the rows %v and %v in\n%v", leftRows, rightRows, joined)
		}
		for k, i := range leftRows {
			if from := map[bool]*Frame{true: wantRight, false: wantLeft}[i == noRow]; compareRows(joined, k, from, k, keys) != 0 {
				t.Fatalf("row %d has the wrong keys in\n%v", k, joined)
			}
		}
		return joined
	})
}

func TestJoinLosesAndRepeatsNoRowUnasked(t *testing.T) {
	ids := func(v ...string) *Frame { return mustNew(t, Strings("id", v)) }
	on := func(kind JoinKind) JoinOptions { return JoinOptions{On: []string{"id"}, Kind: kind} }
	valued := mustNew(t, Strings("id", []string{"7"}), Numbers("v", []float64{1}))
	for _, c := range []struct {
		left, right *Frame
		opts        JoinOptions
		says        []string
	}{
		{ids("a", "b"), ids("a"), on(StrictJoin), says(`row 2 with id = "b"`, "LeftJoin")},
		{ids("a"), ids("a", "b", "a"), on(LeftJoin), says("first 1 and 3", "Many")},
		{ids("a", ""), ids("a", ""), on(InnerJoin), says("missing in row 2")},
		{ids("007"), mustNew(t, Numbers("id", []float64{7})), on(LeftJoin), says("text on the left", "AsNumber")},
		{ids("1", "007"), ids("1", "7"), on(InnerJoin), says(`"007"`, `"7"`, "Exact")},
		{ids("7"), ids("7.0"), on(LeftJoin), says(`"7.0"`)},
		{ids("Leeds", ""), ids("LEEDS "), on(FullJoin), says(`"LEEDS "`)},
		{valued, valued, on(LeftJoin), says(`a column "v"`, "Suffix")},
		{ids("a"), ids("a"), JoinOptions{On: []string{"id"}, RightOn: []string{"ID"}}, says("right frame has no column")},
		{ids("a"), ids("a"), JoinOptions{}, says("needs keys")},
		{ids("a"), nil, on(LeftJoin), says("nil")},
	} {
		_, err := c.left.Join(c.right, c.opts)
		wantError(t, err, c.says...)
	}
	renamed, _ := valued.Rename("id", "code")
	f, err := ids("007", "7").Join(renamed, JoinOptions{On: []string{"id"}, RightOn: []string{"code"}, Kind: LeftJoin, Exact: true})
	wantFrame(t, f, err, "id:text=007|7 v:number=|1")
	if left := ids("7", "7"); &must(left.Join(valued, on(StrictJoin))).cols[0].codes[0] != &left.cols[0].codes[0] {
		t.Error("a look-up copied the left frame")
	}
}

func must(f *Frame, err error) *Frame {
	if err != nil {
		panic(err)
	}
	return f
}

func TestTransposeIsItsOwnInverse(t *testing.T) {
	labels := Strings("gene", []string{"g2", "g1"})
	for _, f := range []*Frame{
		mustNew(t, labels, Numbers("b", []float64{1, math.NaN()}), Numbers("a", []float64{3, 4}), Numbers("c", []float64{5, 6})),
		mustNew(t, labels, Strings("b", []string{"AA", ""}), Strings("a", []string{"GG", "AG"}), Strings("c", []string{"AA", "CC"})),
	} {
		back, err := must(f.Transpose("gene", "sample")).Transpose("sample", "gene")
		wantFrame(t, back, err, dump(f))
	}
	x := Numbers("x", []float64{1, 2})
	f, err := mustNew(t, x).Transpose("", "name")
	wantFrame(t, f, err, "name:text=x V1:number=1 V2:number=2")
	for phrase, f := range map[string]*Frame{
		"rows 1 and 2":     mustNew(t, Strings("gene", []string{"g", "g"}), x),
		"row 2: the label": mustNew(t, Strings("gene", []string{"g", ""}), x),
		`"note" is text`:   mustNew(t, labels, Strings("note", []string{"a", "b"}), x),
		`AsText("V1")`:     mustNew(t, x),
		"no columns":       mustNew(t, labels),
	} {
		_, err := f.Transpose("gene", "sample")
		wantError(t, err, phrase)
	}
}

func TestSplitsKeepTheirPromises(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for seed := range uint64(30) {
		f, share := randomFrame(t, random, 200), 0.1+0.8*random.Float64()
		count := func(f *Frame, grade string) float64 {
			return float64(f.Filter(func(i int) bool { return f.col("grade").Cell(i) == grade }).rows)
		}
		train, test, err := f.SplitStratified(share, seed, "grade")
		if err != nil || train.rows != int(math.Round(200*share)) || train.rows+test.rows != 200 {
			t.Fatal(err, train.rows, test.rows)
		}
		for _, grade := range []string{"", "low", "mid", "high"} {
			if want := count(f, grade) * float64(train.rows) / 200; math.Abs(count(train, grade)-want) >= 1 {
				t.Errorf("%q has %v rows to train on, want %v", grade, count(train, grade), want)
			}
		}
		train, _, _ = f.SplitStratified(0.5, seed, "row")
		again, _, _ := f.SplitStratified(0.5, seed, "row")
		other, _, _ := f.SplitStratified(0.5, seed+1, "row")
		if rows := train.col("row").floats; rows[9] >= 20 || rows[10] < 20 || dump(train) != dump(again) || dump(train) == dump(other) {
			t.Errorf("the deciles gave the rows %v", rows)
		}

		f = must(Derive(f, "site", func(r *Row) string { return fmt.Sprint("day", int(r.Number("row"))*7%40) }))
		train, test, err = f.SplitGrouped(share, seed, "site")
		if err != nil || len(train.col("site").levels)+len(test.col("site").levels) != 40 || math.Abs(float64(train.rows)-200*share) > 3 {
			t.Errorf("groups gave %d rows for a share of %v, and %v", train.rows, share, err)
		}
		train, test, err = f.SplitByTime(share, "site")
		days := train.rows / 5
		if err != nil || math.Abs(float64(train.rows)-200*share) > 3 ||
			!slices.Contains(train.col("site").levels, fmt.Sprint("day", days-1)) || !slices.Contains(test.col("site").levels, fmt.Sprint("day", days)) {
			t.Errorf("time gave the days %v, and %v", train.col("site").levels, err)
		}
	}
}

func TestVerbsNameTheirFaults(t *testing.T) {
	f := mustNew(t, Strings("term", []string{"spring", "autumn"}), Numbers("x", []float64{1, math.NaN()}), Bools("b", []bool{true, true}))
	one := func(_ *Frame, err error) error { return err }
	two := func(_, _ *Frame, err error) error { return err }
	for phrase, err := range map[string]error{
		`did you mean "term"`:     one(f.Drop("terms")),
		"two columns are named":   one(f.Rename("x", "b")),
		"nothing to sort by":      one(f.Sort()),
		"needs numbers":           one(f.GroupBy("b").Aggregate(Mean("term"))),
		"Statistic.As":            one(f.GroupBy().Aggregate(Count(), Count())),
		"statistic is empty":      one(f.GroupBy().Aggregate(Statistic{})),
		"is of kind text":         one(Derive(f, "y", func(r *Row) float64 { return r.Number("term") })),
		`deriving "y": no column`: one(Derive(f, "y", func(r *Row) bool { return r.IsMissing("z") })),
		"AsOrdered":               two(f.SplitByTime(0.5, "term")),
		"row 2: the value":        two(f.SplitGrouped(0.5, 1, "x")),
		"has one value":           two(f.SplitGrouped(0.5, 1, "b")),
		"nothing to split by":     two(f.SplitStratified(0.5, 1)),
	} {
		wantError(t, err, phrase)
	}
}

func TestDescribeShowsEveryColumn(t *testing.T) {
	wide := must(randomFrame(t, rand.New(rand.NewPCG(1, 1)), 80).Select("x"))
	if text := must(wide.Transpose("", "name")).Describe().String(); strings.Count(text, "\nV") != 80 {
		t.Error(text)
	}
}
