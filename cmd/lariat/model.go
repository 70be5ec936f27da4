package main

import (
	"errors"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/screen"
)

// modelFlags describe a model and its data, for any command that takes DATA FORMULA.
type modelFlags struct {
	model   lariat.Model
	penalty penaltyFlags
	matrix  matrixFlag
	read    readFlags
	also    string // a column to read beside the model's
}

// add defines the flags of the model and of the solver. The caller adds those
// of f.read, last, since they are the least often needed.
func (f *modelFlags) add(cmd *cobra.Command) {
	m := &f.model
	section(cmd, "Model", func(set *pflag.FlagSet) {
		parsedVar(set, &m.Family, "family",
			"the `FAMILY`: gaussian, binomial[:probit|:cloglog], multinomial, poisson, cox[:efron], fine-gray, "+
				"gamma, negbin[:THETA], tweedie[:POWER], ordinal[:probit], huber[:DELTA] or quantile:TAU[,TAU…] "+
				"(default: to suit the response)", family.Parse)
		set.StringVar(&m.Event, "event", "",
			"the `CLASS` whose probability a binomial model gives (default: the later in declared or sort order), "+
				"or the cause that fine-gray models (default 1)")
		set.StringVar(&m.Weights, "weights", "", "the `COLUMN` of row weights")
		parsedVar(set, &m.Missing, "on-missing",
			"the `ACTION` for a row that lacks a value: drop (default), refuse, impute, "+
				"or indicate, which imputes and lets the model see the gap",
			oneOf(formula.Drop, formula.Refuse, formula.Impute, formula.Indicate))
		parsedVar(set, &m.Pool, "pool",
			"gather levels with fewer than `N` rows into the level (other), which also receives new ones", parseRows)
		set.BoolVar(&m.MergeLevels, "merge-levels", false,
			"make one level of those that differ only in case or blanks, here and in new rows")
		f.matrix.add(set)
	})
	section(cmd, "Penalty", func(set *pflag.FlagSet) {
		f.penalty.addKind(set)
		byTermVar(set, &m.PenaltyFactor, "penalty-factor",
			"multiply a term's penalty: `TERM=V`, where 0 frees it and inf excludes it (repeatable)")
		byTermVar(set, &m.Lower, "lower", "the least coefficient: `B` for all terms, or TERM=B (repeatable)")
		byTermVar(set, &m.Upper, "upper", "the greatest coefficient: `B` for all terms, or TERM=B (repeatable)")
		set.StringArrayVar(&m.Increasing, "increasing", nil,
			"hold a `TERM` increasing: a number, or the variable in s() or steps() (repeatable)")
		set.StringArrayVar(&m.Decreasing, "decreasing", nil, "hold a `TERM` decreasing (repeatable)")
		set.BoolVar(&m.Adaptive, "adaptive", false, "weight each column's penalty by a first-stage fit")
		set.BoolVar(&m.Path.Relax, "relax", false, "also refit each model's columns without the penalty")
		set.BoolVar(&m.GroupResponses, "group-responses", false, "a column enters for all classes or for none")
		set.BoolVar(&m.NoStandardize, "no-standardize", false, "penalise the coefficients on their original scale")
		set.BoolVar(&m.NoScaleResponse, "no-scale-response", false,
			"use the textbook elastic net, as scikit-learn does")
		f.penalty.addGroups(set)
	})
	section(cmd, "Path and solver", func(set *pflag.FlagSet) {
		p := &m.Path
		listVar(set, &p.Lambda, "lambda",
			"the values of λ to solve: `L[,L...]` (default: a grid down from the largest that matters)", parseNumber)
		set.IntVar(&p.NumLambda, "num-lambda", 0, "the length `N` of that grid (default 100)")
		set.Float64Var(&p.MinRatio, "min-ratio", 0,
			"the `RATIO` of its last value to its first (default 1e-4; 0.01 for wide data)")
		set.IntVar(&p.MaxNonzero, "max-nonzero", 0, "stop before a model has more than `N` columns")
		set.Float64Var(&p.Tol, "tol", 0, "the largest KKT residual `T` that counts as converged (default 1e-4)")
		set.Float64Var(&p.GapTol, "gap-tol", 0, "converge instead at a duality gap of `T` times the null loss")
		set.IntVar(&p.MaxIter, "max-iter", 0, "at most `N` passes at each λ (default 100000)")
		parsedVar(set, &p.Screen, "screen",
			"the screening `RULE`, such as auto (default), none, strong or gap-sphere", screen.Parse)
		set.BoolVar(&p.BoundHessian, "bound-hessian", false, "use a fixed bound on a logistic or multinomial Hessian")
		set.IntVar(&p.Threads, "threads", 0, "use at most `N` cores (default: all)")
	})
}

// build returns the model that the flags describe, without its matrix, and reporting its
// progress. Several values of α are an error unless tuned, and the model then has the first.
func (f *modelFlags) build(cmd *cobra.Command, formulaText string, tuned bool) (lariat.Model, error) {
	m := f.model
	m.Formula, m.Penalty = formulaText, f.penalty.kind.build(f.penalty)
	m.Path.Progress = newProgress(cmd).update
	return m, f.penalty.check(cmd, tuned, f.matrix.path != "")
}

func parseRows(text string) (int, error) {
	rows, err := strconv.Atoi(text)
	if err != nil || rows < 0 {
		return 0, errors.New("give a number of rows")
	}
	return rows, nil
}

// A modelUser does a command's work on a model and its data.
type modelUser func(lariat.Model, *dataframe.Frame) error

// open is build with any matrix and its groups. The caller closes f.matrix.
func (f *modelFlags) open(cmd *cobra.Command, formulaText string, tuned bool) (lariat.Model, error) {
	m, err := f.build(cmd, formulaText, tuned)
	if err != nil {
		return m, err
	}
	m.Matrix, err = f.matrix.open()
	if err != nil {
		return m, err
	}
	groups, err := f.matrix.groups(f.penalty.sizes)
	if groups != nil {
		m.Penalty = penalty.Describe(m.Penalty).WithGroups(groups)
	}
	return m, err
}

// withData calls use with the model and the data that the arguments DATA and
// FORMULA give. Any matrix is open until use returns.
func (f *modelFlags) withData(cmd *cobra.Command, args []string, tuned bool, use modelUser) error {
	defer f.matrix.close()
	m, err := f.open(cmd, args[1], tuned)
	if err != nil {
		return err
	}
	var df *dataframe.Frame
	if f.matrix.isData(args[0]) {
		df, err = f.matrix.labels()
	} else {
		df, err = f.read.readTraining(args[0], m, f.also)
	}
	if err != nil {
		return err
	}
	return use(m, df)
}
