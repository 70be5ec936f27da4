package lariat_test

import (
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/penalty"
)

func TestStabilityCountsTerms(t *testing.T) {
	for _, c := range []struct {
		penalty penalty.Penalty
		want    []string
	}{
		{nil, []string{"a", "exposure", "g", "v", "w"}},
		{penalty.Group{}, []string{"a", "exposure", "g", "v, w"}},
	} {
		m := lariat.Model{
			Formula: "count ~ a + b + g + exposure + group(v + w)", Family: family.Poisson{}, Penalty: c.penalty,
			PenaltyFactor: map[string]float64{"b": 0}, GroupColumn: "year",
		}
		s, err := m.Stability(t.Context(), inferenceData(t), lariat.StabilityOptions{Pairs: 10, Size: 2})
		if err != nil {
			t.Fatal(err)
		}
		var names []string
		for _, term := range s.Terms {
			names = append(names, term.Term)
		}
		slices.Sort(names)
		if !slices.Equal(names, c.want) || s.Frame().Len() != len(c.want) {
			t.Errorf("the terms are %q, want %q", names, c.want)
		}
		if first := s.Terms[0]; first.Term != "a" || !first.Stable || s.Bound != 4/(0.5*float64(len(c.want))) {
			t.Errorf("got\n%s", s)
		}
		text, err := json.Marshal(s)
		if err != nil || !strings.Contains(string(text), `"unpenalised":["b"]`) || !strings.Contains(s.Markdown(), "keeping each year whole") {
			t.Errorf("%v: %s\n%s", err, text, s.Markdown())
		}
	}
}

func TestStabilityRefusesBadOptions(t *testing.T) {
	for field, opts := range map[string]lariat.StabilityOptions{"Pairs": {Pairs: -1}, "Cutoff": {Cutoff: 0.5}, "Size": {Size: 3}} {
		_, err := lariat.Model{Formula: "y ~ a + b + g"}.Stability(t.Context(), inferenceData(t), opts)
		if option, ok := errors.AsType[*lariat.InputError](err); !ok || option.Field != field {
			t.Errorf("%+v gives %v", opts, err)
		}
	}
}

func TestStabilityRoundsItsBoundUp(t *testing.T) {
	// One term of six at a cutoff of 0.75 gives 1²/(6·0.5) = 0.333…
	m := lariat.Model{Formula: "amount ~ x1 + x2 + x3 + x4 + x5 + plan"}
	s := must(m.Stability(ctx, tall(), lariat.StabilityOptions{Pairs: 2, Size: 1}))
	mentions(t, s.String(), "at most 0.34 expected")
}
