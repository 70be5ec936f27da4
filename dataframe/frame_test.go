package dataframe

import (
	"bytes"
	"encoding/csv"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func mustNew(t rapid.TB, cols ...Column) *Frame {
	f, err := New(cols...)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestFrameOperations(t *testing.T) {
	x, g := Numbers("age", []float64{1, 2, math.NaN()}), Strings("g", []string{"b", "a", ""})
	f := mustNew(t, x, g)

	got, err := f.Select("g", "age")
	wantFrame(t, got, err, "g:text=b|a| age:number=1|2|")
	got, err = f.With(Bools("age", []bool{true, false, true}))
	wantFrame(t, got, err, "age:bool=true|false|true g:text=b|a|")
	got, err = f.Take([]int{2, 0, 0})
	wantFrame(t, got, err, "age:number=|1|1 g:text=|b|b")
	if levels := f.Filter(func(i int) bool { return i != 1 }).cols[1].Levels(); !slices.Equal(levels, []string{"b"}) {
		t.Errorf("levels after Filter = %q", levels)
	}
	wantFrame(t, f, nil, "age:number=1|2| g:text=b|a|")

	_, err = f.Select("Age")
	wantError(t, err, `did you mean "age"`)
	if !errors.Is(err, ErrNoColumn) {
		t.Error("the error does not wrap ErrNoColumn")
	}
	_, err = f.With(Numbers("z", nil))
	wantError(t, err, `"z" has 0 rows`)
	_, err = f.Take([]int{3})
	wantError(t, err, "index 3")
	_, err = New(x, x)
	wantError(t, err, "two columns")
}

func TestSplit(t *testing.T) {
	v := make([]float64, 100)
	for i := range v {
		v[i] = float64(i)
	}
	f := mustNew(t, Numbers("i", v))
	train, test, _ := f.Split(0.8, 1)
	again, _, _ := f.Split(0.8, 1)
	other, _, _ := f.Split(0.8, 2)
	if train.Len() != 80 || dump(train) != dump(again) || dump(train) == dump(other) {
		t.Errorf("splits: %v\n%v\n%v", dump(train), dump(again), dump(other))
	}
	if all := slices.Concat(train.cols[0].floats, test.cols[0].floats); !slices.Equal(slices.Sorted(slices.Values(all)), v) {
		t.Error("the parts do not make up the whole")
	}
	for _, share := range []float64{0, 1, 0.001, math.NaN()} {
		_, _, err := f.Split(share, 1)
		wantError(t, err, "share")
	}
}

func TestPrinting(t *testing.T) {
	f := mustNew(t, Strings("\x1b[2Jname", []string{"東京", "a\nb\u202e"}), Numbers("x", []float64{1234567.8, 1.0 / 3}))
	want := `\x1b[2Jname         x` + "\n東京          1234568\n" + `a\nb\u202e   0.333333`
	if got := f.String(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	long := mustNew(t, Numbers("x", make([]float64, 1000))).String()
	if strings.Count(long, "\n") != 22 || !strings.HasSuffix(long, "(1000 rows, 1 column)") {
		t.Errorf("got\n%s", long)
	}
	_, err := Read(save(t, "x\n1\n2\n\x1b[2J\n"))
	wantError(t, err, `\x1b[2J`)
}

func TestWriteCSVIsInertAndReadsBack(t *testing.T) {
	levels := []string{"=1+1", "+cmd", "-x", "@SUM(A1)", "\t=1", "\r=1", " =1", "'=1", "'tis", "a;=1", "NA", " a ", `"`, "x\ny", ""}
	times, numbers := make([]time.Time, len(levels)), make([]float64, len(levels))
	times[1] = time.Date(2024, 1, 2, 3, 4, 5, 6, time.UTC)
	copy(numbers, []float64{-1.0 / 3, 1e-300, math.Inf(-1), math.NaN(), 1 << 60, 1.234})
	f := mustNew(t, Strings("=name", levels), Numbers("-x", numbers), Times("t", times), Bools("0.5", make([]bool, len(levels))))
	var out bytes.Buffer
	if err := f.WriteCSV(&out); err != nil {
		t.Fatal(err)
	}
	got, err := Read(save(t, out.String()))
	wantFrame(t, got, err, dump(f))

	records, err := csv.NewReader(&out).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range append(records, records[0][1:]) {
		if strings.ContainsAny(strings.TrimLeft(record[0], " ")[:1], "=+-@\t\r") {
			t.Errorf("%q would run as a formula", record[0])
		}
	}
}

func TestWriteCSVRoundTrip(t *testing.T) {
	pieces := rapid.SampledFrom([]string{"a", "é", ",", ";", "|", "\t", `"`, "'", "=", "-", " ", "\n", "\r", "NA", "1"})
	texts := rapid.Custom(func(t *rapid.T) string { return strings.Join(rapid.SliceOfN(pieces, 0, 4).Draw(t, "pieces"), "") })
	for seed := range 300 {
		levels := rapid.SliceOfN(texts, 0, 6).Example(seed)
		numbers := rapid.SliceOfN(rapid.Float64(), len(levels), len(levels)).Example(seed)
		f := mustNew(t, Strings("g", levels), Numbers("x", numbers))
		var out bytes.Buffer
		if err := f.WriteCSV(&out); err != nil {
			t.Fatal(err)
		}
		got, err := Read(save(t, out.String()), AsText("g"))
		wantFrame(t, got, err, dump(f))
	}
}
