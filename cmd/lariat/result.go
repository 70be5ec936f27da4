package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
)

const choiceHeading = "Choice of λ"

// atFlag moves a result along its path.
type atFlag struct{ choice lariat.Choice }

func (f *atFlag) add(cmd *cobra.Command, usage string) {
	section(cmd, choiceHeading, func(set *pflag.FlagSet) { parsedVar(set, &f.choice, "at", usage, lariat.ParseChoice) })
}

// savedFlags load a model, for any command that takes MODEL.
type savedFlags struct {
	at    atFlag
	gamma *float64
}

func (f *savedFlags) add(cmd *cobra.Command) {
	f.at.add(cmd, "use the model at this `CHOICE`: 1se, min or a value of λ (default: the one that it was saved at)")
	section(cmd, choiceHeading, func(set *pflag.FlagSet) { gammaVar(set, &f.gamma) })
}

// gammaVar defines --gamma where it takes one value. Without the flag, dst stays nil.
func gammaVar(set *pflag.FlagSet, dst **float64) {
	parsedVar(set, dst, "gamma",
		"a relaxed model's blend `G`, from 0 for the unpenalised refit to 1", mapped(parseShare, pointer))
}

// load opens the model, at the λ and the blend that the flags give.
func (f *savedFlags) load(path string) (*lariat.Result, error) {
	res, err := lariat.Load(path)
	if err == nil {
		res, err = res.At(f.at.choice)
	}
	if err != nil || f.gamma == nil {
		return res, err
	}
	if res.Path().Solutions[0].Relaxed == nil {
		return nil, misuse("--gamma applies only to a model that was fitted with --relax")
	}
	return res.Blend(*f.gamma)
}

// resultFlags say what becomes of a model that has just been fitted.
type resultFlags struct {
	at        atFlag
	exact     bool
	criterion *cv.Criterion
	save      string
	summary   summaryFlags
	threshold thresholdFlag
	show      func(*cobra.Command, *lariat.Result) error // if set, prints in place of the summary
}

func (f *resultFlags) add(cmd *cobra.Command, atUsage string) {
	f.at.add(cmd, atUsage)
	section(cmd, choiceHeading, func(set *pflag.FlagSet) {
		set.BoolVar(&f.exact, "exact", false, "solve at the value of --at, rather than interpolate")
		parsedVar(set, &f.criterion, "criterion", "choose λ by this `NAME`: aic, bic or ebic",
			mapped(cv.ParseCriterion, pointer))
	})
	cmd.MarkFlagsMutuallyExclusive("at", "criterion")
	section(cmd, outputHeading, func(set *pflag.FlagSet) {
		set.StringVar(&f.save, "save", "", "save the model to the file `MODEL`, as JSON")
	})
	f.summary.add(cmd)
}

// check finds what would otherwise fail only after the fit.
func (f *resultFlags) check() error {
	if _, isValue := f.at.choice.(lariat.Lambda); f.exact && !isValue {
		return misuse("--exact needs --at with a value of λ")
	}
	return nil
}

// choose returns res standing where the flags say. Only --exact solves again, and so only it
// can leave the range of the path.
func (f *resultFlags) choose(cmd *cobra.Command, res *lariat.Result) (*lariat.Result, error) {
	switch {
	case f.criterion != nil:
		return res.Select(cmd.Context(), *f.criterion)
	case f.exact:
		return res.Solve(cmd.Context(), float64(f.at.choice.(lariat.Lambda)))
	}
	res, err := res.At(f.at.choice)
	if err != nil {
		return nil, fmt.Errorf("%w, or add --exact", err)
	}
	return res, nil
}

// deliver moves res to the chosen λ and threshold, then saves and prints it, and returns it so
// moved. It prints even if saving fails, so that the fit is not lost.
func (f *resultFlags) deliver(cmd *cobra.Command, res *lariat.Result) (*lariat.Result, error) {
	res, err := f.choose(cmd, res)
	if err == nil {
		res, err = f.threshold.apply(cmd, res, nil, warnings(cmd))
	}
	if err != nil {
		return nil, err
	}
	if f.save != "" {
		err = res.Save(f.save)
	}
	if f.show != nil {
		return res, cmp.Or(f.show(cmd, res), err)
	}
	return res, cmp.Or(f.summary.print(cmd, res), err)
}
