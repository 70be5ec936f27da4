// Lariat fits, cross-validates and applies penalised regressions.
//
//	lariat cv births.csv 'low ~ age + C(race) * smoke' --save births.json
//	lariat predict births.json new.csv
//
// Run lariat --help for the commands, which docs/command.md describes.
//
// Each command has a file, whose constructor puts together the groups of flags that it
// needs. A group is a type, such as modelFlags or resultFlags: its add method defines the
// flags, and its other methods act on their values.
//
// A command returns its error and never prints it. The function run words it in terms of
// flags and picks the exit status. Results go to standard output, and all else to standard
// error, so that any output can be piped.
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

	"github.com/lariat-stats/lariat/internal/base/memory"
	"github.com/lariat-stats/lariat/internal/files/atomicfile"
)

// The exit statuses. Shells report death by SIGINT as 130.
const (
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// gracePeriod is how long an interrupted command has to stop by itself. Reading a
// file, for one, does not watch the context.
const gracePeriod = 500 * time.Millisecond

// commands holds a constructor for each subcommand.
var commands = []func() *cobra.Command{
	compareCommand,
	convertCommand,
	cvCommand,
	describeCommand,
	explainCommand,
	fitCommand,
	glassoCommand,
	inferCommand,
	plotCommand,
	predictCommand,
	reportCommand,
	scoreCommand,
	stabilityCommand,
	summaryCommand,
}

// main gives a signal two effects: it cancels the context, and it ends the process after
// gracePeriod if the command has not returned by then.
func main() {
	memory.Confine()
	paceCollector()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, func() {
		// A second signal kills the process at once, so no temporary file may outlast stop.
		atomicfile.Abandon()
		stop()
		time.Sleep(gracePeriod)
		os.Exit(interrupted(os.Stderr))
	})
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// run carries out a command line and returns the exit status. It touches no state of the
// process, so tests call it directly. Any error after a signal counts as the interruption,
// whatever it says.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := newRoot()
	root.SetArgs(append([]string{}, args...))
	root.SetOut(stdout)
	root.SetErr(stderr)
	started := false // whether the command line could be parsed
	root.PersistentPreRunE = func(cmd *cobra.Command, args []string) error {
		if err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups()); err != nil {
			return err
		}
		started = true
		return checkFiles(cmd, args)
	}
	cmd, err := root.ExecuteContextC(ctx)
	shown.clear()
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

// newRoot builds the commands afresh, since each holds the values of its flags. Cobra's own
// reports are silenced so that run can word every error.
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

// version is that of the module, which go install records in the binary.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// arguments checks a command line against the names in the command's Use, of
// which those in brackets are optional, and one that ends in dots may be repeated.
func arguments(cmd *cobra.Command, args []string) error {
	names := strings.Fields(cmd.Use)[1:]
	switch {
	case len(args) < len(names) && !strings.HasPrefix(names[len(args)], "["):
		return fmt.Errorf("%s is missing; write lariat %s", strings.TrimSuffix(names[len(args)], "..."), cmd.Use)
	case strings.HasSuffix(cmd.Use, "..."):
	case len(args) > len(names) && strings.Contains(cmd.Use, "FORMULA"):
		return fmt.Errorf("the argument %q is one too many; put the formula in quotes", args[len(names)])
	case len(args) > len(names):
		return fmt.Errorf("the argument %q is one too many; write lariat %s", args[len(names)], cmd.Use)
	}
	at := slices.Index(names, "FORMULA")
	if at > 0 && !strings.Contains(args[at], "~") && strings.Contains(args[at-1], " ~") {
		return fmt.Errorf("FORMULA comes after %s; write lariat %s", names[at-1], cmd.Use)
	}
	return nil
}
