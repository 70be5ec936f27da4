package main

import (
	"encoding/json"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/validation"
	"github.com/lariat-stats/lariat/internal/text/document"
)

const validationHeading = "Validation"

// The tables that --table names.
const (
	confusionTable       word = "confusion"
	precisionRecallTable word = "precision-recall"
	liftTable            word = "lift"
	lorenzTable          word = "lorenz"
	calibrationTable     word = "calibration"
	kaplanMeierTable     word = "kaplan-meier"
	hazardsTable         word = "proportional-hazards"
)

// validationFlags say what to print of a validation: the scores, or else one table.
type validationFlags struct {
	table  word
	by     string
	groups int
	times  []float64
	level  *float64 // of prediction intervals
}

func (f *validationFlags) add(cmd *cobra.Command) {
	section(cmd, validationHeading, func(set *pflag.FlagSet) {
		listVar(set, &f.times, "times",
			"give a Cox model's Brier score and AUC at these times: `T[,T...]`", parseNumber)
		parsedVar(set, &f.table, "table", "print instead this `TABLE`: confusion, precision-recall, lift, lorenz, "+
			"calibration, kaplan-meier or proportional-hazards", oneOf(confusionTable, precisionRecallTable,
			liftTable, lorenzTable, calibrationTable, kaplanMeierTable, hazardsTable))
		set.StringVar(&f.by, "by", "", "print instead actual against expected for each value or range of this `COLUMN`")
		parsedVar(set, &f.level, "interval",
			"print instead how often the prediction intervals of this `SHARE` hold the response",
			mapped(parseShare, pointer))
		binsVar(set, &f.groups)
	})
	cmd.MarkFlagsMutuallyExclusive("table", "by", "interval")
}

func binsVar(set *pflag.FlagSet, groups *int) {
	set.IntVar(groups, "bins", 0, "cut the rows into `N` groups of equal weight or exposure "+
		"(default 10; for intervals and a Cox model's calibration 5, and for its curves 4)")
}

// given reports whether any of the flags was.
func (f *validationFlags) given() bool { return !f.scores() || f.times != nil }

// scores reports whether those are to be printed, and not a table.
func (f *validationFlags) scores() bool { return f.table == "" && f.by == "" && f.level == nil }

// check refuses a flag that would do nothing.
func (f *validationFlags) check(csv bool) error {
	grouped := f.by != "" || f.level != nil ||
		slices.Contains([]word{liftTable, calibrationTable, kaplanMeierTable}, f.table)
	switch {
	case f.groups < 0:
		return misuse("--bins must be 1 or more")
	case f.groups > 0 && !grouped:
		return misuse("--bins applies to --by and --interval, and to --table lift, calibration or kaplan-meier")
	case f.times != nil && !f.scores() && f.table != calibrationTable:
		return misuse("--times applies to the scores, and to --table calibration")
	case len(f.times) > 1 && f.table == calibrationTable:
		return misuse("--table calibration takes one time; give only that to --times")
	case csv && !f.given():
		return misuse("--csv prints a table; add --table, --by, --interval or --times")
	}
	return nil
}

// tabulate returns the table that the flags ask for, with its title.
func (f *validationFlags) tabulate(
	cmd *cobra.Command, v *lariat.Validation,
) (title string, t *dataframe.Frame, err error) {
	switch {
	case f.by != "":
		title = "Actual and expected by " + f.by
		t, err = v.ActualExpected(f.by, f.groups)
	case f.level != nil:
		title = "Coverage of the " + model.Label(*f.level) + " intervals, and each group's middle one"
		t, err = v.Coverage(*f.level, f.groups)
	case f.table == confusionTable:
		title = "Confusion table"
		t, err = v.Confusion()
	case f.table == precisionRecallTable:
		title = "Precision and recall at each threshold"
		t, err = v.PrecisionRecall()
	case f.table == lorenzTable:
		title = "Lorenz curve"
		t, err = v.Lorenz()
	case f.table == kaplanMeierTable:
		title = "Kaplan-Meier curves, from the lowest risk up"
		if hasCompetingRisks(v.Result()) {
			title = "Observed cumulative incidence (Aalen-Johansen), from the lowest risk up"
		}
		t, err = v.KaplanMeier(f.groups)
	case f.table == hazardsTable:
		title = "Tests of proportional hazards, with the model's columns refitted without the penalty"
		t, err = v.ProportionalHazards(cmd.Context())
	case f.table == calibrationTable && f.times != nil:
		title = "Chance of the event by time " + model.Label(f.times[0]) + ", from the lowest risk up"
		t, err = v.CalibrationAt(f.times[0], f.groups)
	case f.table == calibrationTable && isSurvival(v.Result()):
		err = misuse("a Cox model is calibrated at a time; add --times T")
	case f.table != "":
		title = "Actual and expected, from the lowest prediction up"
		t, err = v.Lift(f.groups)
	default:
		t, err = v.AtTimes(f.times...)
	}
	return title, t, err
}

// print validates res on df, or out of fold if that is nil, and prints what the flags ask for.
func (f *validationFlags) print(
	cmd *cobra.Command, format tableFlags, res *lariat.Result, df *dataframe.Frame, options ...lariat.Option,
) error {
	scores := f.scores()
	if scores && !format.json && !format.csv && isTerminal(cmd.OutOrStdout()) {
		options = append(slices.Clip(options), lariat.OnWarning(func(string) {})) // The text ends with them.
	}
	v, err := res.Validate(cmd.Context(), df, options...)
	if err != nil {
		return err
	}
	var title string
	var table *dataframe.Frame
	if f.given() { // Even for the scores, times that cannot be used are an error.
		title, table, err = f.tabulate(cmd, v)
		if err != nil {
			return err
		}
	}
	v.Times = f.times
	switch {
	case format.csv:
		return table.WriteCSV(cmd.OutOrStdout())
	case scores && format.json:
		return printJSON(cmd, v)
	case scores && format.markdown:
		return printText(cmd, v.Markdown())
	case scores:
		return printText(cmd, v.String())
	case format.json:
		return printJSON(cmd, struct {
			Table []json.RawMessage `json:"table"`
		}{records(table)})
	}
	doc := document.Document{Title: title}
	if names := table.Names(); slices.Contains(names, "lift") { // It would not fit the screen.
		isLimit := func(name string) bool { return name == "lower" || name == "upper" }
		table, _ = table.Select(slices.DeleteFunc(names, isLimit)...) // The names are the frame's own.
		doc.Notes = []string{"--csv adds 95% limits for the actual means"}
	}
	doc.Tables = []document.Table{validation.Tabulate(table)}
	return format.formatFlags.print(cmd, doc)
}

// records spells each row of a table as a JSON object.
func records(table *dataframe.Frame) []json.RawMessage {
	columns := model.Map(table.Names(), func(name string) dataframe.Column {
		c, _ := table.Column(name) // The name is the frame's own.
		return c
	})
	rows := make([]json.RawMessage, table.Len())
	for i := range rows {
		rows[i] = model.Record(columns, i)
	}
	return rows
}
