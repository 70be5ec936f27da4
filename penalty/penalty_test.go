package penalty_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/penalty/penaltytest"
)

func Example() {
	b := []float64{3, 4}
	fmt.Printf("%.3f\n", penalty.Group{}.Value(b))
	penalty.Group{}.Prox(b, 1)
	fmt.Printf("%.3f\n", b)
	// Output:
	// 7.071
	// [2.151 2.869]
}

func TestBuiltInPenaltiesConform(t *testing.T) {
	groups := []int{0, 1, 1, 2, 2, 2}
	for _, p := range []penalty.Penalty{
		penalty.Lasso{}, penalty.Ridge{}, penalty.ElasticNet{Alpha: 0.3},
		penalty.Group{}, penalty.Group{Of: groups, NoOrthonormalize: true},
		penalty.GroupElasticNet{Of: groups, Alpha: 0.6}, penalty.GroupElasticNet{NoOrthonormalize: true},
		penalty.SparseGroup{Sparsity: 0.4}, penalty.SparseGroup{Of: groups, Sparsity: 1},
		penalty.MCP{}, penalty.MCP{Concavity: 1.5, Alpha: 0.7}, penalty.GroupMCP{Of: groups, Alpha: 0.4},
		penalty.SCAD{}, penalty.SCAD{Concavity: 2.2, Alpha: 0.7}, penalty.GroupSCAD{Concavity: 5, NoOrthonormalize: true},
	} {
		if err := penaltytest.TestPenalty(p); err != nil {
			t.Error(err)
		}
	}
}

// The kit shows that a penalty agrees with itself. These values show that it is the one documented.
func TestValues(t *testing.T) {
	for _, c := range []struct {
		penalty penalty.Penalty
		want    float64
	}{
		{penalty.Lasso{}, 5},
		{penalty.Ridge{}, 12.5},
		{penalty.ElasticNet{Alpha: 0.25}, 0.25*5 + 0.75*12.5},
		{penalty.Group{}, 2 * 5},
		{penalty.GroupElasticNet{Alpha: 0.25}, 2 * (0.25*5 + 0.75*12.5)},
		{penalty.SparseGroup{Sparsity: 0.25}, 0.75*2*5 + 0.25*7},
		{penalty.MCP{}, 1.5},
		{penalty.MCP{Concavity: 10}, 5 - 25.0/20},
		{penalty.SCAD{Concavity: 9}, (2*9*5 - 25 - 1) / 16.0},
		{penalty.GroupMCP{Concavity: 10, Alpha: 0.5}, 5 - 25.0/20 + 12.5},
		{penalty.GroupSCAD{Concavity: 2.5}, 3.5 * 4 / 2},
	} {
		if got := c.penalty.Value([]float64{3, 0, -4, 0}); math.Abs(got-c.want) > 1e-15*c.want {
			t.Errorf("%v is %v, want %v", c.penalty, got, c.want)
		}
	}
}
