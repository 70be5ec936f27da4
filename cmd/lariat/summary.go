package main

import "github.com/spf13/cobra"

func init() { commands = append(commands, summaryCommand) }

func summaryCommand() *cobra.Command {
	var (
		saved   savedFlags
		summary summaryFlags
	)
	cmd := &cobra.Command{
		Use:   "summary MODEL",
		Short: "Print the summary of a saved model",
		Example: `  lariat summary births.json --at min --ratios
  lariat summary births.json --csv > coefficients.csv`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			res, err := saved.load(args[0])
			if err != nil {
				return err
			}
			return summary.print(cmd, res)
		},
	}
	saved.add(cmd)
	summary.add(cmd)
	return cmd
}
