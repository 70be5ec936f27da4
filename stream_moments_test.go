package lariat_test

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"slices"
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
)

func ExampleModel_CVStream() {
	files := lariat.Files([]string{"testdata/reference/data/tall.csv"})
	res, err := lariat.Model{Formula: "amount ~ x1 + x2 + x3"}.CVStream(ctx, files, cv.Options{Alphas: []float64{0.5, 1}})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(res.CV().Folds, "folds and", len(res.CV().Curves), "values of α in", res.Passes(), "pass")
	// Output: 10 folds and 2 values of α in 1 pass
}

func savedAs[T any](t *testing.T, res *lariat.Result) (v T) {
	if err := json.Unmarshal(encoded(res), &v); err != nil {
		t.Fatal(err)
	}
	return v
}

func succeeds(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestMomentsTravelAndAddUp(t *testing.T) {
	df := withValue(tall(), "x1", nan, 4, 120)
	m, opts := lariat.Model{Formula: "amount ~ x1 + region", Weights: "w", Path: closely}, cv.Options{Folds: 5, Seed: 2}
	data := sharded(df, 60, 25)
	blank := must(must(m.NewMoments(ctx, data, opts)).MarshalBinary())
	var total lariat.Moments
	for at, shard := range slices.Backward(data) {
		var part, arrived lariat.Moments
		succeeds(t, part.UnmarshalBinary(blank))
		succeeds(t, part.Read(ctx, shard, int64(60*at)))
		succeeds(t, arrived.UnmarshalBinary(must(part.MarshalBinary())))
		succeeds(t, total.Add(&arrived))
	}
	m.Penalty = penalty.Ridge{}
	sameFit(t, must(m.CVMoments(ctx, &total, opts)), must(m.CVStream(ctx, data, opts)))
	sameFit(t, must(m.FitMoments(ctx, &total)), must(m.Fit(ctx, df)))

	fails(t, total.Read(ctx, sharded(withValue(df, "w", -1, 140), 150, 25)[0], 0), "row 141")
	fails(t, total.Add(must(m.NewMoments(ctx, data, cv.Options{Folds: 5}))), "differ")
	if total.Rows() != 148 {
		t.Errorf("after two failures there are %d rows, want 148", total.Rows())
	}
	fails(t, errorOf(lariat.Model{Formula: "amount ~ x2", Weights: "w"}.FitMoments(ctx, &total)), "Formula", "x1 + region")
	fails(t, errorOf(lariat.Model{Formula: m.Formula}.FitMoments(ctx, &total)), "other weights")
	fails(t, errorOf(m.FitMoments(ctx, new(lariat.Moments))), "NewMoments")
	fails(t, errorOf(lariat.Model{Formula: "outcome ~ x1"}.NewMoments(ctx, data, opts)), "binomial", "Gaussian")
}

var smallModel = lariat.Model{Formula: "amount ~ x1 + plan", Weights: "w", Path: glmpath.Options{NumLambda: 3}}

func smallMoments(t testing.TB) []byte {
	data := sharded(tall(), 150, 150)
	sums := must(smallModel.NewMoments(ctx, data, cv.Options{Folds: 2}))
	succeeds(t, sums.Read(ctx, data[0], 0))
	return must(sums.MarshalBinary())
}

func TestDamagedMomentsAreRefused(t *testing.T) {
	sound := smallMoments(t)
	for at := range sound {
		flipped := slices.Clone(sound)
		flipped[at] ^= 4
		if new(lariat.Moments).UnmarshalBinary(flipped) == nil || new(lariat.Moments).UnmarshalBinary(sound[:at]) == nil {
			t.Fatalf("a change or a cut at byte %d passed", at)
		}
	}
	fails(t, new(lariat.Moments).UnmarshalBinary(bytes.Replace(sound, []byte(`"version":1`), []byte(`"version":2`), 1)), "version 2", "newer")
}

// FuzzMoments adds the checksum, so as to reach what lies behind it.
func FuzzMoments(f *testing.F) {
	sound, shard := smallMoments(f), sharded(rowRange(tall(), 0, 8), 8, 8)[0]
	f.Add(sound[:len(sound)-crc32.Size])
	f.Fuzz(func(t *testing.T, data []byte) {
		var sums, again lariat.Moments
		if sums.UnmarshalBinary(binary.LittleEndian.AppendUint32(slices.Clone(data), crc32.ChecksumIEEE(data))) != nil {
			return
		}
		succeeds(t, again.UnmarshalBinary(must(sums.MarshalBinary())))
		succeeds(t, sums.Add(&again))
		_ = sums.Read(ctx, shard, 0) // It may fail, but must not panic.
		if res, err := smallModel.CVMoments(ctx, &sums, cv.Options{}); err == nil {
			reloaded(res)
		}
	})
}

func TestJobEqualsCV(t *testing.T) {
	for _, formula := range []string{"amount ~ x1 + x2 + region", "kind ~ x1 + x2", "Surv(time, status) ~ x1 + x3"} {
		m := lariat.Model{Formula: formula, Path: glmpath.Options{NumLambda: 6}}
		opts := cv.Options{Folds: 3, Repeats: 2, Alphas: []float64{0.5, 1}, Gammas: []float64{0.5, 1}}
		newJob := func() *lariat.Job { return must(m.NewJob(ctx, tall(), opts)) }
		sent := func(p *cv.Part, err error) *cv.Part {
			arrived := new(cv.Part)
			succeeds(t, arrived.UnmarshalBinary(must(must(p, err).MarshalBinary())))
			return arrived
		}
		var parts []*cv.Part
		alphas, folds := newJob().Size()
		for alpha := range alphas {
			all := sent(newJob().FitAll(ctx, alpha))
			for fold := range folds {
				parts = append(parts, sent(newJob().FitFold(ctx, all, fold)))
			}
			parts = append(parts, all)
		}
		if got, want := encoded(must(newJob().Assemble(parts))), encoded(must(m.CV(ctx, tall(), opts))); !bytes.Equal(got, want) {
			t.Errorf("%s: the job saved\n%s\nwant\n%s", formula, got, want)
		}
		fails(t, errorOf(newJob().Assemble(append(slices.Clone(parts[1:]), parts[1]))), "13 of the job's 14 parts")
		fails(t, errorOf(newJob().FitFold(ctx, parts[0], 0)), "FitAll")
		fails(t, errorOf(newJob().FitAll(ctx, 2)), "no α of index 2")
		fails(t, new(cv.Part).UnmarshalBinary([]byte("junk")), "damaged")
		opts.Seed++
		fails(t, errorOf(newJob().Assemble(parts)), "not of this job")
	}
}

func TestMomentsAddEveryCountOfRows(t *testing.T) {
	// Each shard has a row of weight 0, a row without a response and a value to impute.
	df := withValue(withValue(withValue(tall(), "w", 0, 3, 90), "amount", nan, 5, 91), "x1", nan, 7, 92)
	m := lariat.Model{Formula: "amount ~ x1", Weights: "w", Missing: formula.Impute, Path: closely}
	data := sharded(df, 75, 75)
	sums := must(m.NewMoments(ctx, data, cv.Options{}))
	for at, shard := range data {
		succeeds(t, sums.Read(ctx, shard, int64(75*at)))
	}
	sameFit(t, must(m.FitMoments(ctx, sums)), must(m.Fit(ctx, df)))
}

func TestNearlyExactStreamIsScoredFromRows(t *testing.T) {
	x1 := floatsOf(tall(), "x1")
	df := altered(tall(), "amount", func(i int, y float64) float64 { return y + 1e8*x1[i] })
	m := lariat.Model{Formula: "amount ~ x1 + x2", FoldColumn: "fold", Path: grid(0)}
	got, want := must(m.CVStream(ctx, sharded(df, 80, 30), cv.Options{})), must(m.CV(ctx, tall(), cv.Options{}))
	near(t, "error", 1e-5, got.CV().Curves[0].Mean, want.CV().Curves[0].Mean...)
	if got.CV().Imprecise {
		t.Error("the scores are from moments")
	}
	mentions(t, got.Summary().String(), "150")
}
