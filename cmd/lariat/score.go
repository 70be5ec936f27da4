package main

import (
	"maps"
	"math"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// scoreCommand reads the response as well as the predictors, which predictCommand does not.
func scoreCommand() *cobra.Command {
	var (
		data      newDataFlags
		format    formatFlags
		residuals lariat.Residual
	)
	cmd := &cobra.Command{
		Use:   "score MODEL DATA",
		Short: "Measure how well a saved model predicts rows whose response is known",
		Long: `Score the complete rows of DATA by every measure that suits the model: deviance,
RMSE, MAE and R², or error rate, AUC and a confusion matrix, or concordance. If the
model was fitted with weights, the scores use them, or warn that DATA lacks them.`,
		Example: `  lariat score births.json test.csv
  lariat score births.json test.csv --residuals deviance > residuals.csv`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			return data.with(cmd, args, true, func(d newData) error {
				if cmd.Flags().Changed("residuals") {
					return csvPrinter(cmd)(d.res.Residuals(d.df, residuals, d.options...))
				}
				scores, err := d.res.Score(d.df, d.options...)
				if err != nil {
					return err
				}
				if format.json {
					return printJSON(cmd, scoresJSON(d, scores))
				}
				return format.print(cmd, scoresDocument(d, scores))
			})
		},
	}
	format.add(cmd, "print JSON")
	section(cmd, outputHeading, func(set *pflag.FlagSet) {
		parsedVar(set, &residuals, "residuals",
			"print instead each row's residual of this `KIND` as CSV: raw, deviance or pearson",
			oneOf(lariat.Raw, lariat.Deviance, lariat.Pearson))
	})
	cmd.MarkFlagsMutuallyExclusive("json", "markdown", "residuals")
	data.add(cmd)
	return cmd
}

var measureLabels = map[cv.Standard]string{
	cv.Deviance: "Deviance", cv.MSE: "MSE", cv.MAE: "MAE",
	cv.Misclassification: "Error rate", cv.AUC: "AUC", cv.Concordance: "Concordance",
	cv.PRAUC: "Average precision", cv.Gini: "Gini",
}

// scoresDocument lays out the scores, with any confusion matrix. Its cells are sums of
// weights, which are shown as counts where they are whole.
func scoresDocument(d newData, s *cv.Scores) document.Document {
	doc := document.Document{Title: "Scores at λ = " + document.Number(d.res.Solution().Lambda)}
	rows := document.Count(s.Rows) + " scored"
	if left := d.df.Len() - s.Rows; left > 0 {
		rows += ", " + document.Count(left) + " left out for missing values or no weight"
	}
	doc.Add("Rows", rows)
	for _, m := range slices.Sorted(maps.Keys(s.Measures)) {
		doc.Add(measureLabels[m], document.Number(s.Measures[m]))
	}
	for k, output := range d.res.Outputs()[:len(s.RMSE)] {
		output = " of " + output
		if len(s.RMSE) == 1 {
			output = ""
		}
		doc.Add("RMSE"+output, document.Number(s.RMSE[k]))
		if s.R2 != nil {
			doc.Add("R²"+output, document.Number(s.R2[k]))
		}
	}
	if classes := d.res.Classes(); s.Confusion != nil && len(classes) == len(s.Confusion) {
		t := document.Table{Header: append([]string{"Observed, predicted as"}, classes...)}
		for observed, weights := range s.Confusion {
			row := []string{classes[observed]}
			for _, w := range weights {
				row = append(row, document.Number(w))
				if w == math.Trunc(w) && w < 1e15 {
					row[len(row)-1] = document.Count(int(w))
				}
			}
			t.Rows = append(t.Rows, row)
		}
		doc.Tables = append(doc.Tables, t)
	}
	return doc
}

// scoresJSON gives null for a score that is not finite, since JSON has no such number.
func scoresJSON(d newData, s *cv.Scores) any {
	measures := map[string]document.Nullable{}
	for m, value := range s.Measures {
		measures[m.String()] = document.Nullable(value)
	}
	return struct {
		Lambda    float64                      `json:"lambda"`
		Rows      int                          `json:"rows"`
		Measures  map[string]document.Nullable `json:"measures"`
		RMSE      []document.Nullable          `json:"rmse,omitempty"`
		R2        []document.Nullable          `json:"r2,omitempty"`
		Classes   []string                     `json:"classes,omitempty"`
		Confusion [][]float64                  `json:"confusion,omitempty"`
		Warnings  []string                     `json:"warnings,omitempty"`
	}{
		Lambda: d.res.Solution().Lambda, Rows: s.Rows, Measures: measures,
		RMSE: document.Nullables(s.RMSE), R2: document.Nullables(s.R2),
		Classes: d.res.Classes(), Confusion: s.Confusion, Warnings: slices.Sorted(maps.Keys(d.warned)),
	}
}
