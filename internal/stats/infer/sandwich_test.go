package infer

import (
	"math"
	"slices"
	"testing"

	"github.com/lariat-stats/lariat/family"
)

var sixClusters = []int{1, 1, 2, 3, 3, 3, 4, 4, 5, 5, 6, 6}

func within(tolerance, got, want float64) bool { return math.Abs(got/want-1) < tolerance }

// The values are those of coef_test in R's clubSandwich. Its CR2 weights the rows of a GLM
// in another way, so the counts are compared under CR3.
func TestSandwichEqualsBellAndMcCaffrey(t *testing.T) {
	for _, c := range []struct {
		opts      Options
		se, df, p float64
	}{
		{Options{Sandwich: HC2}, 0.814064417068, 5.16267917213, 0.010417848159},
		{Options{Sandwich: HC3}, 0.913724818294, 4.78492144, 0.0185912444588},
		{Options{Sandwich: HC2, Cluster: sixClusters}, 0.717242067185, 2.71033230534, 0.0259499529077},
		{Options{Sandwich: HC3, Cluster: sixClusters}, 0.794167486045, 2.28895202564, 0.0449189828953},
	} {
		prob := twelveCounts(family.Gaussian{})
		prob.Weights = nil
		table := classical(t, prob, c.opts)
		e := table.Estimates[1]
		if test := table.Test(e, 0.95); !within(1e-8, e.SE, c.se) || !within(1e-8, test.DF, c.df) || !within(1e-8, test.P, c.p) {
			t.Errorf("got %+v and %+v, want %+v", e, test, c)
		}
	}
	prob := twelveCounts(family.Poisson{})
	prob.Weights = nil
	table := classical(t, prob, Options{Sandwich: HC3, Cluster: sixClusters})
	if se := table.Estimates[1].SE; !within(1e-7, se, 0.161059723627) || table.DF != 5 {
		t.Errorf("the SE of counts is %v, on at most %v df", se, table.DF)
	}
}

// Between two sets of five equal clusters, CR2 is the t test on their means, on 8 df.
// So is every other kind once its bias is allowed for, and so is the cheaper formula.
func TestSandwichOfBalancedGroups(t *testing.T) {
	for _, nuisance := range []int{0, 20} {
		const clusters, each = 10, 4
		n := clusters * each
		opts := Options{Cluster: make([]int, n)}
		prob, byColumn := simulated(1, n, 1)
		if nuisance > 0 {
			// Many single rows, with many columns of their own, make the exact formula too costly.
			n = clusters*each + mostOverlapWork/(nuisance*nuisance)
			prob, byColumn = simulated(1, n, 2+nuisance)
			prob.NoIntercept, opts.Cluster = true, make([]int, n)
			for j := 1; j < 2+nuisance; j++ {
				clear(byColumn.RawRowView(j)[:clusters*each])
			}
			clear(byColumn.RawRowView(1))
			copy(byColumn.RawRowView(1), slices.Repeat([]float64{1}, clusters*each))
		}
		clear(byColumn.RawRowView(0))
		for i := range n {
			opts.Cluster[i] = i
			if i < clusters*each {
				opts.Cluster[i] = i / each
				byColumn.Set(0, i, float64(i/each%2))
			}
		}
		opts.Columns = []int{0}
		var widths []float64
		for _, opts.Sandwich = range []Sandwich{HC2, HC1, HC0} {
			table := classical(t, prob, opts)
			test := table.Test(table.Estimates[0], 0.95)
			widths = append(widths, test.Upper-test.Lower)
			if opts.Sandwich == HC2 && !within(1e-9, test.DF, 8) || !within(1e-6, test.Upper-test.Lower, widths[0]) {
				t.Errorf("%d rows, sandwich %d: %v df, and the widths %v", n, opts.Sandwich, test.DF, widths)
			}
		}
	}
}

func TestSandwichDoesNotTestALevelOfOneRow(t *testing.T) {
	for _, fam := range []family.Family{family.Gaussian{}, family.Poisson{}, family.Gamma{}, family.Cox{}} {
		for _, rows := range []int{1, 30} {
			prob := withFlag(3, 200, rows, fam)
			for kind := HC0; kind <= HC3; kind++ {
				for name, method := range methods {
					table, err := method(t.Context(), prob, Options{Sandwich: kind, Columns: []int{1}})
					if err != nil && (name == "debiased" || kind > HC1 && prob.Y.Events() != nil) {
						continue
					}
					if err != nil {
						t.Fatal(err)
					}
					if e := table.Estimates[0]; math.IsNaN(table.Test(e, 0.95).P) != (rows == 1) {
						t.Errorf("%v, %s, sandwich %d, %d rows: %+v", fam, name, kind, rows, e)
					}
				}
			}
		}
	}
}

// Without a hat matrix, G equal clusters must still leave (G − 1)/G of the variance, on G − 1 df.
func TestSandwichOfACoupledLoss(t *testing.T) {
	m := meat{kind: HC0, scale: 1, mostDF: 100, clusters: []cluster{{rows: []int{0}}, {rows: []int{1}}, {rows: []int{2}}}}
	ones := []float64{1, 1, 1}
	if r := m.variance(ones, ones, ones); !within(1e-12, r.bias, 2.0/3) || !within(1e-12, r.df, 2) {
		t.Errorf("got %+v", r)
	}
}
