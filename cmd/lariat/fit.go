package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
)

// fitCommand has no cross-validation, so its choice of λ is a value, a criterion or the end of
// the path. A blend needs the relaxed refits, so --gamma implies --relax.
func fitCommand() *cobra.Command {
	var (
		model  modelFlags
		stream streamFlag
		result resultFlags
		gamma  *float64
	)
	cmd := &cobra.Command{
		Use:   "fit DATA FORMULA",
		Short: "Fit a model along a path of λ values",
		Long: `Fit a model along a path of λ values, and print its summary at one of them: the
smallest, unless --at or --criterion chooses. Use lariat cv to cross-validate.`,
		Example: `  lariat fit diabetes.csv 'progression ~ .' --criterion bic
  lariat fit claims.csv 'n ~ age + region + offset(log(years))' --family poisson --lambda 0.01
  lariat fit trial.csv 'Surv(days, died) ~ .' --penalty-factor treatment=0 --ratios`,
		Args: arguments,
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if _, isRule := result.at.choice.(lariat.Rule); isRule {
			return misuse("--at %v needs cross-validation; use lariat cv, or give a value of λ", result.at.choice)
		}
		if err := result.check(); err != nil {
			return err
		}
		model.model.Path.Relax = model.model.Path.Relax || gamma != nil
		return stream.withData(&model, cmd, args, false, func(m lariat.Model, data trainingData) error {
			res, err := data.fit(cmd.Context(), m)
			reportPasses(cmd, res)
			if err == nil && gamma != nil {
				res, err = res.Blend(*gamma)
			}
			if err == nil {
				_, err = result.deliver(cmd, res)
			}
			return err
		})
	}
	model.add(cmd)
	stream.add(cmd)
	section(cmd, "Penalty", func(set *pflag.FlagSet) { gammaVar(set, &gamma) })
	addClassWeights(cmd, &model.model)
	result.threshold.add(cmd, "")
	result.add(cmd, "show and save the model at this value `L` of λ")
	model.read.add(cmd)
	return cmd
}
