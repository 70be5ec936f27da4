// Lariat fits, cross-validates and applies penalised regressions.
//
//	lariat cv births.csv 'low ~ age + C(race) * smoke' --save births.json
//	lariat predict births.json new.csv
//
// Run lariat --help for the commands, which docs/command.md describes.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"
)

const (
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// grace is how long an interrupted command has to stop by itself. Reading a
// file, for one, does not watch the context.
const grace = 500 * time.Millisecond

// commands holds a constructor for each subcommand, whose file adds it in init.
var commands []func() *cobra.Command

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, func() {
		stop()
		time.Sleep(grace)
		os.Exit(interrupted(os.Stderr))
	})
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// run carries out a command line and returns the exit status.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := newRoot()
	root.SetArgs(append([]string{}, args...))
	root.SetOut(stdout)
	root.SetErr(stderr)
	started := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		started = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil:
		return interrupted(stderr)
	}
	message, misuse := explain(cmd, err)
	fmt.Fprintln(stderr, "lariat:", message)
	if !started {
		fmt.Fprintf(stderr, "Run '%s --help' for usage.\n", cmd.CommandPath())
	}
	if misuse || !started {
		return exitUsage
	}
	return exitFailure
}

func interrupted(stderr io.Writer) int {
	fmt.Fprintln(stderr, "lariat: interrupted")
	return exitInterrupted
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "lariat",
		Short: "Penalised regression: the lasso, the elastic net and their relatives",
		Long: `Lariat fits the lasso, ridge, the elastic net and group penalties to generalised
linear and Cox models, from a data file and a formula in R's notation.`,
		Example: `  lariat cv births.csv 'low ~ age + C(race) * smoke' --save births.json
  lariat predict births.json new.csv > predictions.csv`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	for _, newCommand := range commands {
		cmd := newCommand()
		cmd.Flags().SortFlags = false
		cmd.SetUsageFunc(usage)
		root.AddCommand(cmd)
	}
	root.SetFlagErrorFunc(suggestFlag)
	return root
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// arguments checks a command line against the names in the command's Use, of
// which those in brackets are optional.
func arguments(cmd *cobra.Command, args []string) error {
	names := strings.Fields(cmd.Use)[1:]
	switch {
	case len(args) < len(names) && !strings.HasPrefix(names[len(args)], "["):
		return fmt.Errorf("%s is missing; write lariat %s", names[len(args)], cmd.Use)
	case len(args) > len(names) && strings.Contains(cmd.Use, "FORMULA"):
		return fmt.Errorf("the argument %q is one too many; put the formula in quotes", args[len(names)])
	case len(args) > len(names):
		return fmt.Errorf("the argument %q is one too many; write lariat %s", args[len(names)], cmd.Use)
	}
	if at := slices.Index(names, "FORMULA"); at > 0 && !strings.Contains(args[at], "~") && strings.Contains(args[at-1], " ~") {
		return fmt.Errorf("FORMULA comes after %s; write lariat %s", names[at-1], cmd.Use)
	}
	return nil
}
