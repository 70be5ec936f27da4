package main

import (
	"cmp"
	"errors"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/files/atomicfile"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/plot"
)

const foldHeading = "Cross-validation"

// foldFlags say how to split the rows and score the models.
type foldFlags struct{ options cv.Options }

// add defines the flags. Those that name a column set fields of m, since the model must keep
// such a column out of its formula's dot.
func (f *foldFlags) add(cmd *cobra.Command, m *lariat.Model) {
	o := &f.options
	section(cmd, foldHeading, func(set *pflag.FlagSet) {
		set.IntVar(&o.Folds, "folds", 0, "the number `K` of random folds, stratified by class or event (default 10)")
		set.Uint64Var(&o.Seed, "seed", 0, "the seed `S` of the random folds")
		parsedVar(set, &o.Measure, "measure",
			"the score `M`: deviance (default), pinball (default for quantiles), nll (negative log-likelihood; "+
				"default where θ or a power is estimated), mse, mae, class, auc, pr_auc, gini, "+
				"concordance, brier, or at a time, brier:T or auc:T", parseMeasure)
		set.StringVar(&m.FoldColumn, "fold-column", "", "the `COLUMN` that gives each row's fold; -1 is never held out")
		set.StringVar(&m.GroupColumn, "group-column", "", "keep rows with the same value of this `COLUMN` in one fold")
		set.BoolVar(&o.TimeOrdered, "time-ordered", false, "train each fold on earlier rows only")
		set.BoolVar(&o.LeaveOneOut, "leave-one-out", false, "make a fold of each row, or of each group")
		set.Float64Var(&o.Holdout, "holdout", 0, "use one validation set, with this `SHARE` of the rows")
		set.IntVar(&o.Repeats, "repeats", 0, "draw the random folds `N` times")
		listVar(set, &o.Gammas, "gamma",
			"the relaxed fit's blends to compare: `G[,G...]` (default with --relax: 0,0.25,0.5,0.75,1)", parseShare)
	})
}

// tuning returns the options of cross-validation, with the model's values of α and concavity.
func (f *foldFlags) tuning(model *modelFlags) cv.Options {
	opts := f.options
	if len(model.penalty.alphas) > 1 {
		opts.Alphas = model.penalty.alphas
	}
	if len(model.penalty.concavities) > 1 {
		opts.Concavities = model.penalty.concavities
	}
	return opts
}

// cvCommand is fitCommand with folds. The held-out predictions are those of the λ that is
// shown and saved, so they are written last.
func cvCommand() *cobra.Command {
	var (
		model     modelFlags
		stream    streamFlag
		folds     foldFlags
		result    resultFlags
		nested    bool
		outOfFold string
		report    string
		validate  bool
		tables    validationFlags
	)
	cmd := &cobra.Command{
		Use:   "cv DATA FORMULA",
		Short: "Choose λ and α by cross-validation",
		Long: `Fit a path, cross-validate it, and print the summary of the model that the
one-standard-error rule chooses. The same command always gives the same folds.`,
		Example: `  lariat cv diabetes.csv 'progression ~ .' --alpha 0.25,0.5,1 --save diabetes.json
  lariat cv tumours.csv 'diagnosis ~ .' --event malignant --measure auc --ratios
  lariat cv visits.csv 'cost ~ ns(age, 4) + region' --penalty group --group-column patient
  lariat cv loans.csv 'default ~ .' --threshold recall:0.8 --validate --save loans.json
  lariat cv traits.csv 'height ~ .' --matrix genotypes.npy`,
		Args: arguments,
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		validate = validate || tables.given()
		if err := cmp.Or(result.check(), tables.check(validate && result.summary.csv)); err != nil {
			return err
		}
		if bool(stream) && (validate || result.threshold.choose != nil) {
			return misuse("out-of-fold rows must be at hand, which under --stream they are not; " +
				"save the model, and use lariat score on other rows")
		}
		if validate {
			model.also, result.show = tables.by, func(cmd *cobra.Command, res *lariat.Result) error {
				warnBeside(cmd, res.Warnings(), false)
				return tables.print(cmd, result.summary.tableFlags, res, nil, warnings(cmd))
			}
		}
		if outOfFold != "" && model.matrix.path == "" {
			model.read.options = append(model.read.options, dataframe.KeepEmptyRows()) // a line for each row of DATA
		}
		return stream.withData(&model, cmd, args, true, func(m lariat.Model, data trainingData) error {
			res, err := data.cv(cmd.Context(), m, folds.tuning(&model))
			reportPasses(cmd, res)
			if err == nil && nested {
				res, err = res.Nested(cmd.Context())
			}
			if err == nil {
				res, err = result.deliver(cmd, res)
			}
			if err == nil && report != "" {
				err = plot.Report{Result: res, Times: tables.times}.Save(report)
			}
			if err != nil || outOfFold == "" {
				return err
			}
			return writeOutOfFold(cmd, res, outOfFold)
		})
	}
	model.add(cmd)
	stream.add(cmd)
	folds.add(cmd, &model.model)
	section(cmd, foldHeading, func(set *pflag.FlagSet) {
		set.BoolVar(&nested, "nested", false, "also estimate the error of the whole tuning, by nested cross-validation")
		set.StringVar(&outOfFold, "out-of-fold", "", "write each row's held-out prediction to this CSV `FILE`")
	})
	section(cmd, validationHeading, func(set *pflag.FlagSet) {
		set.StringVar(&report, "report", "", "write an HTML `FILE` as lariat report does, validated out of fold")
		set.BoolVar(&validate, "validate", false,
			"print the scores of the out-of-fold predictions, in place of the summary; the flags below imply it")
	})
	tables.add(cmd)
	addClassWeights(cmd, &model.model)
	result.threshold.add(cmd, "the out-of-fold rows")
	result.add(cmd, "show and save the model at this `CHOICE`: 1se (default), min or a value of λ")
	model.read.add(cmd)
	return cmd
}

// writeOutOfFold writes each row's held-out prediction as CSV.
func writeOutOfFold(cmd *cobra.Command, res *lariat.Result, path string) error {
	predictions, err := res.SolveOutOfFold(cmd.Context(), lariat.Response)
	if errors.Is(err, fitted.ErrFarFromZero) {
		warn(cmd, "risks relative to a row of zeros are out of range, so those of --out-of-fold are "+
			"relative to the mean training row, as from predict --type risk")
		predictions, err = res.SolveOutOfFold(cmd.Context(), lariat.Risk)
	}
	if err != nil {
		return err
	}
	return atomicfile.Write(path, predictions.WriteCSV)
}
