package workload

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
)

func TestEverySimulatedJobIsRepeatableAndFits(t *testing.T) {
	for _, j := range slices.Concat(Jobs(), ScalingJobs(), WeakJobs(), LargeJobs()) {
		if j.dataset != nil {
			continue
		}
		table, err := j.Table(t.Context(), 300/float64(j.rows))
		if err != nil {
			t.Fatalf("%s: %v", j.Name, err)
		}
		if again, _ := j.Table(t.Context(), 300/float64(j.rows)); !reflect.DeepEqual(table, again) {
			t.Errorf("%s differs from one call to the next", j.Name)
		}
		m := lariat.Model{Formula: j.Formula(), Weights: j.Weights, FoldColumn: FoldColumn}
		m.Path = glmpath.Options{NumLambda: 2, MinRatio: 0.9}
		m.Family, err = family.Parse(string(j.Family))
		if err == nil {
			_, err = m.Fit(t.Context(), table)
		}
		if err != nil {
			t.Errorf("%s: %v", j.Name, err)
		}
	}
}

func simulated(simulate func(*simulation), n int) map[string]dataframe.Column {
	s := &simulation{Rand: seeded("test"), n: n}
	simulate(s)
	columns := map[string]dataframe.Column{}
	for _, c := range s.columns {
		columns[c.Name()] = c
	}
	return columns
}

func TestPolicies(t *testing.T) {
	d := simulated(policies, 20_000)
	mean := func(name string) float64 { return stat.Mean(d[name].Floats(), nil) }
	near(t, "the mean age", mean("age"), 46, 0.4)
	near(t, "the mean bonus", mean("bonus"), 60, 0.3)
	near(t, "the mean exposure", mean("exposure"), 0.525, 0.01)
	paid := stat.Mean(d["cost"].Floats(), d["exposure"].Floats()) * mean("exposure")
	near(t, "the mean cost of a claim", paid/mean("claims"), 1.2, 0.08)
	counts := make([]float64, 6)
	for _, code := range d["area"].Codes() {
		counts[code]++
	}
	near(t, "the first area's count ÷ the fifth's", counts[0]/counts[4], 5, 0.4)
}

func TestRegistryIsCensoredAtAYear(t *testing.T) {
	d := simulated(registry, 2000)
	near(t, "the share of deaths", stat.Mean(d["died"].Floats(), nil), 1-math.Exp(-1), 0.05)
	for i, days := range d["days"].Floats() {
		if days < 1 || days > 365 || d["died"].Floats()[i] == 0 && days != 365 {
			t.Fatalf("row %d has %g days and status %g", i, days, d["died"].Floats()[i])
		}
	}
}
