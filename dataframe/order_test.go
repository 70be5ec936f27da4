package dataframe_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/dataframe"
)

func TestADeclaredOrderOutlivesItsRows(t *testing.T) {
	want := []string{"low", "mid", "high"}
	c, err := dataframe.Strings("g", []string{"high", "", "low", "mid"}).AsOrdered(want...)
	if err != nil {
		t.Fatal(err)
	}
	df, _ := dataframe.New(c)
	c, _ = df.Filter(func(i int) bool { return i < 3 }).Column("g")
	if !slices.Equal(c.Order(), want) || !c.IsOrdered() || !slices.Equal(c.Levels(), []string{"high", "low"}) {
		t.Errorf("the order is %v (ranked: %v), and the levels %v", c.Order(), c.IsOrdered(), c.Levels())
	}
}

func TestNumbersBecomeAFactorInOrderOfValue(t *testing.T) {
	c, err := dataframe.Numbers("n", []float64{10, 2, math.NaN(), 2, -1}).AsFactor()
	if err != nil || !slices.Equal(c.Order(), []string{"-1", "2", "10"}) || c.IsOrdered() || !c.IsMissing(2) {
		t.Errorf("the order is %v, and the error %v", c.Order(), err)
	}
}

func TestFaultyLevelsAreRefused(t *testing.T) {
	c := dataframe.Strings("g", []string{"a", "b"})
	for want, levels := range map[string][]string{
		`row 2: "b" is not among`: {"a"}, "listed twice": {"a", "b", "a"}, "is empty": {"a", "b", ""},
	} {
		if _, err := c.AsFactor(levels...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the levels %q gave %v, want %q", levels, err, want)
		}
	}
}
