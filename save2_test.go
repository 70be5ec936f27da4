package lariat_test

import (
	"bytes"
	"errors"
	"os"
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
)

// needsVersion2 has a model of the untidy table for each thing that version 1 lacks.
var needsVersion2 = map[string]lariat.Model{
	"indicated": {Formula: "amount ~ x1 * region + ns(x2, 2)", Missing: formula.Indicate},
	"pooled":    {Formula: "outcome ~ x1 + region + plan", Pool: 3},
	"cut":       {Formula: "amount ~ cut(x1, c(-Inf, 0, Inf)) + cut(x2, 3) + cut(x3, quantiles = 3)"},
	"fine-gray": {Formula: `Surv(time, ifelse(status == 0, "censored", kind)) ~ x1 + plan`, Family: family.FineGray{}, Event: "a"},
	"huber":     {Formula: "amount ~ x1 + region", Family: family.Huber{}},
	"quantiles": {Formula: "amount ~ x1 + region", Family: family.Quantile{Tau: []float64{0.25, 0.75}}},
	"is.na":     {Formula: "amount ~ is.na(x1) + ifelse(is.na(x1), 0, x1)"},
	"ordered":   {Formula: "ordered(kind) ~ x1 + ordered(count > 1)"},
	"ordinal":   {Formula: "ordered(kind) ~ x1 + x2", Family: family.Ordinal{}},
	"theta":     {Formula: "count ~ x1 + x2", Family: family.EstimatedNegativeBinomial{}},
	"smooth":    {Formula: "amount ~ s(x1) + s(x2) + region", Decreasing: []string{"x2"}},
	"pairs":     {Formula: "amount ~ s(x1) + pairs(x1 + x2 + region + plan)"},
}

func TestVersion2Files(t *testing.T) {
	later := withLevel(withLevel(rowRange(untidy(), 0, 9), "region", "new", 0), "plan", "new", 1)
	for name, m := range needsVersion2 {
		t.Run(name, func(t *testing.T) {
			m.Path = glmpath.Options{NumLambda: 3, MinRatio: 0.01}
			res, path := must(m.Fit(ctx, untidy())), "testdata/models/v2/"+name
			kind := lariat.Link
			if res.Solution().Parameters != nil {
				kind = lariat.Response
			}
			predict := func(res *lariat.Result) *dataframe.Frame {
				return must(res.PredictFrame(later, kind, lariat.UnseenAsAverage()))
			}
			if _, err := os.Stat(path + ".json"); err != nil && *addModels {
				var csv bytes.Buffer
				must(0, errors.Join(res.Save(path+".json"), predict(res).WriteCSV(&csv), os.WriteFile(path+".csv", csv.Bytes(), 0o666)))
			}
			if versionOf(res) != 2 || !bytes.Equal(encoded(reloaded(res)), encoded(res)) {
				t.Errorf("it is saved as version %d, or loading changes it", versionOf(res))
			}
			samePredictions(t, 0, predict(reloaded(res)), predict(res))
			// Another processor may round a sum differently.
			samePredictions(t, 1e-12, predict(must(lariat.Load(path+".json"))), must(dataframe.Read(path+".csv", dataframe.KeepEmptyRows())))
		})
	}
}

func TestOtherModelsStayVersion1(t *testing.T) {
	for name, fit := range everyKind() {
		if version := versionOf(fit()); version != 1 {
			t.Errorf("%s is saved as version %d", name, version)
		}
	}
}
