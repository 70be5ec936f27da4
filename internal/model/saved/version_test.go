package saved

import "testing"

func TestAFileHasTheLeastVersionThatItNeeds(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*modelFile)
		want   int
	}{
		"plain":          {func(*modelFile) {}, 1},
		"optional key":   {func(f *modelFile) { f.Notes = []string{"a note"} }, 1},
		"parameter":      {func(f *modelFile) { f.Family.Name = "negbin:2" }, 1},
		"user's family":  {func(f *modelFile) { f.Family = fileFamily{Name: "huber", Custom: true} }, 1},
		"user's measure": {func(f *modelFile) { f.CV = &fileCV{Measure: fileMeasure{Name: "gini", Custom: true}} }, 1},
		"first measure":  {func(f *modelFile) { f.CV = &fileCV{Measure: fileMeasure{Name: "auc"}} }, 1},
		"later schema":   {func(f *modelFile) { f.Schema = []byte(`{"version":2}`) }, 2},
		"later family":   {func(f *modelFile) { f.Family.Name = "huber:1" }, 2},
		"no parameter":   {func(f *modelFile) { f.Family.Name = "negbin" }, 2},
		"later measure":  {func(f *modelFile) { f.CV = &fileCV{Measure: fileMeasure{Name: "gini"}} }, 2},
		"later status":   {func(f *modelFile) { f.Table = &fileTable{Estimates: []fileTested{{Status: "few_rows"}}} }, 2},
	} {
		f := modelFile{Family: fileFamily{Name: "binomial:probit"}, Schema: []byte(`{"version":1}`)}
		c.change(&f)
		if got := f.leastVersion(); got != c.want {
			t.Errorf("%s: got version %d, want %d", name, got, c.want)
		}
	}
}
