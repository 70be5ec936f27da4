package main

import (
	"slices"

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
	model    lariat.Model
	penalty  word
	alphas   []float64
	sparsity float64
	raw      bool  // groups are not orthonormalised
	sizes    []int // of a matrix's groups
	matrix   matrixFlag
	read     readFlags
}

// add defines the flags of the model and of the solver. The caller adds those
// of f.read, last, since they are the least often needed.
func (f *modelFlags) add(cmd *cobra.Command) {
	m := &f.model
	section(cmd, "Model", func(set *pflag.FlagSet) {
		parsedVar(set, &m.Family, "family", "the `FAMILY`: gaussian, binomial[:probit|:cloglog], multinomial, poisson, cox[:efron], gamma, negbin:THETA or tweedie:POWER (default: to suit the response)", family.Parse)
		set.StringVar(&m.Event, "event", "", "the `CLASS` whose probability a binomial model gives (default: the later in sort order)")
		set.StringVar(&m.Weights, "weights", "", "the `COLUMN` of row weights")
		parsedVar(set, &m.Missing, "on-missing", "the `ACTION` for a row that lacks a value: drop (default), refuse or impute", oneOf(formula.Drop, formula.Refuse, formula.Impute))
		f.matrix.add(set)
	})
	section(cmd, "Penalty", func(set *pflag.FlagSet) {
		parsedVar(set, &f.penalty, "penalty", "the `KIND`: enet (default), group or sparse-group, where each term is a group; lasso and ridge are enet with α of 1 and 0", oneOf[word]("enet", "group", "sparse-group", "lasso", "ridge"))
		listVar(set, &f.alphas, "alpha", "the mix `A`, from 0 for ridge to 1 for the lasso (default); cv compares a list", parseShare)
		f.sparsity = 0.5
		parsedVar(set, &f.sparsity, "sparsity", "the sparse-group lasso's `T`, from 0 for whole groups to 1 for the lasso (default 0.5)", parseShare)
		byTermVar(set, &m.PenaltyFactor, "penalty-factor", "multiply a term's penalty: `TERM=V`, where 0 frees it and inf excludes it (repeatable)")
		byTermVar(set, &m.Lower, "lower", "the least coefficient: `B` for all terms, or TERM=B (repeatable)")
		byTermVar(set, &m.Upper, "upper", "the greatest coefficient: `B` for all terms, or TERM=B (repeatable)")
		set.BoolVar(&m.Adaptive, "adaptive", false, "weight each column's penalty by a first-stage fit")
		set.BoolVar(&m.Path.Relax, "relax", false, "also refit each model's columns without the penalty")
		set.BoolVar(&m.GroupResponses, "group-responses", false, "a column enters for all classes or for none")
		set.BoolVar(&m.NoStandardize, "no-standardize", false, "penalise the coefficients on their original scale")
		set.BoolVar(&m.NoScaleResponse, "no-scale-response", false, "use the textbook elastic net, as scikit-learn does")
		parsedVar(set, &f.sizes, "group-sizes", "group the columns of --matrix in runs of these sizes, or all of one: `N[,N...]`", parseSizes)
		set.BoolVar(&f.raw, "no-orthonormalize", false, "penalise a group's columns as they are")
	})
	section(cmd, "Path and solver", func(set *pflag.FlagSet) {
		p := &m.Path
		listVar(set, &p.Lambda, "lambda", "the values of λ to solve: `L[,L...]` (default: a grid down from the largest that matters)", parseNumber)
		set.IntVar(&p.NumLambda, "num-lambda", 0, "the length `N` of that grid (default 100)")
		set.Float64Var(&p.MinRatio, "min-ratio", 0, "the `RATIO` of its last value to its first (default 1e-4; 0.01 for wide data)")
		set.IntVar(&p.MaxNonzero, "max-nonzero", 0, "stop before a model has more than `N` columns")
		set.Float64Var(&p.Tol, "tol", 0, "the largest KKT residual `T` that counts as converged (default 1e-4)")
		set.Float64Var(&p.GapTol, "gap-tol", 0, "converge instead at a duality gap of `T` times the null loss")
		set.IntVar(&p.MaxIter, "max-iter", 0, "at most `N` passes at each λ (default 100000)")
		parsedVar(set, &p.Screen, "screen", "the screening `RULE`, such as auto (default), none, strong or gap-sphere", screen.Parse)
		set.BoolVar(&p.BoundHessian, "bound-hessian", false, "use a fixed bound on a logistic or multinomial Hessian")
		set.IntVar(&p.Threads, "threads", 0, "use at most `N` cores (default: all)")
	})
}

// build returns the model that the flags describe, without its matrix. Several
// values of α are an error unless tuned, and the model then has the first.
func (f *modelFlags) build(cmd *cobra.Command, formulaText string, tuned bool) (lariat.Model, error) {
	m, grouped := f.model, f.penalty == "group" || f.penalty == "sparse-group"
	m.Formula, m.Penalty = formulaText, f.penaltyOf(nil)
	switch {
	case len(f.alphas) > 1 && !tuned:
		return m, misuse("--alpha: %s takes one value; lariat cv compares several", cmd.Name())
	case f.alphas != nil && (f.penalty == "lasso" || f.penalty == "ridge"):
		return m, misuse("--penalty %s fixes α; use --alpha with --penalty enet", f.penalty)
	case cmd.Flags().Changed("sparsity") && f.penalty != "sparse-group":
		return m, misuse("--sparsity applies only to --penalty sparse-group")
	case f.raw && f.penalty != "group":
		return m, misuse("--no-orthonormalize applies only to --penalty group")
	case f.penalty == "sparse-group" && f.alphas != nil && !slices.Equal(f.alphas, []float64{1}):
		return m, misuse("--alpha does not apply to --penalty sparse-group; its mix is --sparsity")
	case (f.sizes != nil) != (grouped && f.matrix.path != ""):
		return m, misuse("a group penalty on --matrix needs --group-sizes, which applies to nothing else")
	}
	return m, nil
}

// penaltyOf returns the penalty on the given groups, or on the terms if they are nil.
func (f *modelFlags) penaltyOf(groups []int) penalty.Penalty {
	alpha := 1.0
	if f.alphas != nil {
		alpha = f.alphas[0]
	}
	switch {
	case f.penalty == "sparse-group":
		return penalty.SparseGroup{Of: groups, Sparsity: f.sparsity}
	case f.penalty == "group" && alpha == 1:
		return penalty.Group{Of: groups, NoOrthonormalize: f.raw}
	case f.penalty == "group":
		return penalty.GroupElasticNet{Of: groups, Alpha: alpha, NoOrthonormalize: f.raw}
	case f.penalty == "ridge":
		return penalty.Ridge{}
	case alpha == 1:
		return penalty.Lasso{}
	}
	return penalty.ElasticNet{Alpha: alpha}
}

// withData calls use with the model and the data that the arguments DATA and
// FORMULA give. The model reports its progress, and any matrix is open until
// use returns.
func (f *modelFlags) withData(cmd *cobra.Command, args []string, tuned bool, use func(lariat.Model, *dataframe.Frame) error) error {
	m, err := f.build(cmd, args[1], tuned)
	if err != nil {
		return err
	}
	defer f.matrix.close()
	if m.Matrix, err = f.matrix.open(); err != nil {
		return err
	}
	groups, err := f.matrix.groups(f.sizes)
	if err != nil {
		return err
	}
	m.Penalty = f.penaltyOf(groups)
	var df *dataframe.Frame
	if f.matrix.isData(args[0]) {
		df, err = f.matrix.labels()
	} else {
		df, err = f.read.readTraining(args[0], m)
	}
	if err != nil {
		return err
	}
	bar := newProgress(cmd)
	defer bar.clear()
	m.Path.Progress = bar.update
	return use(m, df)
}
