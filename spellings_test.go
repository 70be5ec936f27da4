package lariat_test

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/glmpath"
)

// cityRows has the response 1 in Leeds and 5 in York, however they are spelled.
func cityRows(t *testing.T, cities ...string) *dataframe.Frame {
	y := make([]float64, len(cities))
	for i, city := range cities {
		y[i] = 1
		if strings.Contains(strings.ToLower(city), "york") {
			y[i] = 5
		}
	}
	df, err := dataframe.New(dataframe.Numbers("y", y), dataframe.Strings("city", cities))
	if err != nil {
		t.Fatal(err)
	}
	return df
}

func shardOf(df *dataframe.Frame) lariat.Shard {
	return lariat.Shard{Chunks: func(yield func(*dataframe.Frame, error) bool) { yield(df, nil) }}
}

func warnsOfSpelling(res *lariat.Result) bool {
	return slices.ContainsFunc(res.Warnings(), func(w string) bool { return strings.Contains(w, "case or blanks") })
}

func TestLevelsThatDifferInCaseDrawAWarning(t *testing.T) {
	messy, clean := cityRows(t, "Leeds", "York", "leeds ", "York"), cityRows(t, "Leeds", "York", "Leeds", "York")
	for _, text := range []string{"y ~ .", `y ~ I(city == "York")`, "city ~ y"} {
		m := lariat.Model{Formula: text, Path: glmpath.Options{Lambda: []float64{0.1}}}
		for df, want := range map[*dataframe.Frame]bool{messy: true, clean: false} {
			res, err := m.Fit(t.Context(), df)
			if err != nil || warnsOfSpelling(res) != want {
				t.Errorf("%s: error %v; want a warning: %v", text, err, want)
			}
		}
	}
	shards := []lariat.Shard{shardOf(clean), shardOf(cityRows(t, "LEEDS", "York"))}
	res, err := lariat.Model{Formula: "y ~ city"}.FitStream(t.Context(), shards)
	if err != nil || !warnsOfSpelling(res) {
		t.Errorf("a stream gave the error %v, or no warning", err)
	}
}

func TestMergedLevelsHoldInStreamsAndSavedModels(t *testing.T) {
	first, second := []string{"Leeds", "York", "leeds", "Leeds", "York"}, []string{"YORK", "LEEDS ", "YORK", "york"}
	shards := []lariat.Shard{shardOf(cityRows(t, first...)), shardOf(cityRows(t, second...))}
	for text, want := range map[string]string{
		"y ~ .":                     "city[YORK]", // of the commonest, the first
		`y ~ C(city, ref = "york")`: "[Leeds]",
		`y ~ I(city == "york")`:     "york",
	} {
		m := lariat.Model{Formula: text, MergeLevels: true, Path: glmpath.Options{Lambda: []float64{0}}}
		res, err := m.Fit(t.Context(), cityRows(t, slices.Concat(first, second)...))
		if err != nil {
			t.Fatal(err)
		}
		if names := res.Schema().Names(); len(names) != 1 || !strings.Contains(names[0], want) {
			t.Errorf("%s has the columns %q, want %s", text, names, want)
		}
		checkMerged(t, res)
		res, err = m.FitStream(t.Context(), shards)
		if err != nil {
			t.Fatal(err)
		}
		checkMerged(t, res)
	}
}

func TestMomentsMergeLevelsAfterTravelling(t *testing.T) {
	m := lariat.Model{Formula: "y ~ city", MergeLevels: true, Path: glmpath.Options{Lambda: []float64{0}}}
	blank, err := m.NewMoments(t.Context(), []lariat.Shard{shardOf(cityRows(t, "Leeds", "York"))}, cv.Options{})
	if err != nil {
		t.Fatal(err)
	}
	encoded, err := blank.MarshalBinary()
	var sums lariat.Moments
	if err != nil || sums.UnmarshalBinary(encoded) != nil {
		t.Fatal("the moments did not travel:", err)
	}
	if err := sums.Read(t.Context(), shardOf(cityRows(t, "LEEDS", "york", "leeds", "YORK")), 0); err != nil || sums.Rows() != 4 {
		t.Fatal(err, sums.Rows())
	}
}

// checkMerged predicts new spellings from a saved copy of res.
func checkMerged(t *testing.T, res *lariat.Result) {
	t.Helper()
	var saved bytes.Buffer
	if err := res.Encode(&saved); err != nil || warnsOfSpelling(res) {
		t.Fatal(err, res.Warnings())
	}
	if !bytes.Contains(saved.Bytes()[:60], []byte(`"version":2`)) {
		t.Error("a reader of version 1 would take the model, and not merge")
	}
	loaded, err := lariat.Decode(&saved)
	if err != nil {
		t.Fatal(err)
	}
	got, err := loaded.Predict(cityRows(t, " lEEds", "Y o r k", "York"))
	if err != nil {
		t.Fatal(err)
	}
	if !slices.EqualFunc(got, []float64{1, 5, 5}, func(a, b float64) bool { return math.Abs(a-b) < 1e-3 }) {
		t.Errorf("%s predicts %v", res.Schema().Formula(), got)
	}
}
