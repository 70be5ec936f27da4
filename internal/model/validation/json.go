package validation

import (
	"encoding/json"
	"slices"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/internal/text/document"
)

type nullable = document.Nullable

// scoresJSON gives null for a score that is not finite, since JSON has no such number.
type scoresJSON struct {
	Lambda    float64             `json:"lambda"`
	Rows      int                 `json:"rows"`
	OutOfFold bool                `json:"out_of_fold,omitempty"`
	Measures  map[string]nullable `json:"measures"`
	RMSE      []nullable          `json:"rmse,omitempty"`
	R2        []nullable          `json:"r2,omitempty"`
	Classes   []string            `json:"classes,omitempty"`
	Confusion [][]float64         `json:"confusion,omitempty"`
	Threshold float64             `json:"threshold,omitempty"`
	PRAUC     float64             `json:"pr_auc,omitempty"`
	Coverage  []float64           `json:"coverage,omitempty"`
	*totals
	Original        *originalScores `json:"original,omitempty"`
	Times           []nullable      `json:"times,omitempty"`
	Brier           []nullable      `json:"brier,omitempty"`
	AUCAt           []nullable      `json:"auc_at,omitempty"`
	NullBrier       []nullable      `json:"null_brier,omitempty"`
	IntegratedBrier []nullable      `json:"integrated_brier,omitempty"`
	Warnings        []string        `json:"warnings,omitempty"`
}

// JSON returns the scores, with a list for each of a Cox model's if there are times.
func (v *Rows) JSON(times []float64) ([]byte, error) {
	s := v.Scores
	out := scoresJSON{
		Coverage: v.coverage(),
		Lambda:   v.Result.Chosen.Lambda, Rows: s.Rows, OutOfFold: v.OutOfFold, Measures: map[string]nullable{},
		RMSE: document.Nullables(s.RMSE), R2: document.Nullables(s.R2),
		Classes: v.Result.ClassNames(), Confusion: s.Confusion, Threshold: v.Threshold, PRAUC: s.Measures[cv.PRAUC],
		Original: v.original(), Warnings: slices.Clone(v.Warnings),
	}
	for m, value := range s.Measures {
		out.Measures[m.String()] = nullable(value)
	}
	if t, ok := v.totals(); ok {
		out.totals = &t
	}
	if times != nil {
		frame, err := v.warningTo(&out.Warnings).AtTimes(times...)
		if err != nil {
			return nil, err
		}
		list := func(name string) []nullable {
			c, _ := frame.Column(name) // AtTimes makes each of these.
			return document.Nullables(c.Floats())
		}
		out.Times, out.Brier, out.AUCAt = list("time"), list("brier"), list("auc")
		out.NullBrier, out.IntegratedBrier = list("null_brier"), list("integrated_brier")
	}
	slices.Sort(out.Warnings)
	return json.Marshal(out)
}
