package dataframe

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"
)

// mixedFile writes a table with a text identifier, two factors, a code and 46 short numbers,
// which are the quickest cells to read.
func mixedFile(b *testing.B, rows int) (path string) {
	random := rand.New(rand.NewPCG(1, 2))
	ids, regions, shops := make([]string, rows), make([]string, rows), make([]string, rows)
	customers := make([]float64, rows)
	for i, id := range random.Perm(rows) {
		ids[i], customers[i] = fmt.Sprintf("id%07d", id), float64(random.IntN(rows/10))
		regions[i], shops[i] = fmt.Sprint("region", random.IntN(10)), fmt.Sprint("shop", random.IntN(1000))
	}
	cols := []Column{Strings("id", ids), Strings("region", regions), Strings("shop", shops), Numbers("customer", customers)}
	for j := range 46 {
		x := make([]float64, rows)
		for i := range x {
			x[i] = math.Round(1e4*random.NormFloat64()) / 1e4
		}
		cols = append(cols, Numbers(fmt.Sprint("x", j), x))
	}
	path = filepath.Join(b.TempDir(), "mixed.csv")
	out, err := os.Create(path)
	if err != nil {
		b.Fatal(err)
	}
	defer out.Close()
	if err := must(New(cols...)).WriteCSV(out); err != nil {
		b.Fatal(err)
	}
	return path
}

// BenchmarkVerbs gives each operation's time on a million rows by fifty columns, over that of
// reading them from CSV. The aim is at most 2.
func BenchmarkVerbs(b *testing.B) {
	path := mixedFile(b, 1_000_000)
	f := must(Read(path))
	shuffled := f.take(rand.New(rand.NewPCG(3, 4)).Perm(f.rows))
	each := func(statistic func(string) Statistic) (all []Statistic) {
		for _, name := range f.Names()[4:] {
			all = append(all, statistic(name))
		}
		return all
	}
	customers := must(f.GroupBy("customer").Aggregate(Count(), Mean("x0"), First("region")))
	verbs := []struct {
		name string
		run  func() (*Frame, error)
	}{
		{"read", func() (*Frame, error) { return Read(path) }},
		{"sort-number", func() (*Frame, error) { return f.Sort(Desc("x0")) }},
		{"sort-3-keys", func() (*Frame, error) { return f.Sort(Asc("shop"), Desc("x0"), Asc("id")) }},
		{"group-means", func() (*Frame, error) { return f.GroupBy("region", "shop").Aggregate(each(Mean)...) }},
		{"group-medians", func() (*Frame, error) { return f.GroupBy("customer").Aggregate(each(Median)...) }},
		{"join-look-up", func() (*Frame, error) { return f.Join(customers, JoinOptions{On: []string{"customer"}}) }},
		{"join-whole", func() (*Frame, error) { return f.Join(shuffled, JoinOptions{On: []string{"id"}, Suffix: "_2"}) }},
	}
	spent := make([]time.Duration, len(verbs))
	for b.Loop() {
		for k, verb := range verbs {
			runtime.GC()
			start := time.Now()
			must(verb.run())
			spent[k] += time.Since(start)
		}
	}
	b.ReportMetric(spent[0].Seconds()/float64(b.N), "read-s")
	for k, verb := range verbs[1:] {
		b.ReportMetric(float64(spent[k+1])/float64(spent[0]), verb.name+"/read")
	}
}
