package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/internal/document"
	"github.com/lariat-stats/lariat/internal/textsafe"
)

const outputHeading = "Output"

// formatFlags choose between text, Markdown and JSON.
type formatFlags struct{ json, markdown bool }

func (f *formatFlags) add(cmd *cobra.Command, jsonUsage string) {
	section(cmd, outputHeading, func(set *pflag.FlagSet) {
		set.BoolVar(&f.json, "json", false, jsonUsage)
		set.BoolVar(&f.markdown, "markdown", false, "print Markdown")
	})
}

// print writes d as text or Markdown.
func (f *formatFlags) print(cmd *cobra.Command, d document.Document) error {
	if f.markdown {
		return printText(cmd, d.Markdown())
	}
	return printText(cmd, d.Text())
}

// summaryFlags say how to print a result.
type summaryFlags struct {
	formatFlags
	csv, ratios, all bool
}

func (f *summaryFlags) add(cmd *cobra.Command) {
	f.formatFlags.add(cmd, "print JSON, with the whole path")
	section(cmd, outputHeading, func(set *pflag.FlagSet) {
		set.BoolVar(&f.csv, "csv", false, "print only the table of coefficients, as CSV")
		set.BoolVar(&f.ratios, "ratios", false, "add odds, rate or hazard ratios")
		set.BoolVar(&f.all, "all", false, "list every coefficient that is not zero, not just the 30 largest")
	})
	cmd.MarkFlagsMutuallyExclusive("json", "markdown", "csv")
}

// print writes the summary to standard output and the warnings to standard error.
func (f *summaryFlags) print(cmd *cobra.Command, res *lariat.Result) error {
	summary := res.Summary()
	summary.Ratios, summary.All = f.ratios, f.all
	warnBeside(cmd, res.Warnings(), !f.json && !f.csv)
	switch {
	case f.json:
		return printJSON(cmd, summary)
	case f.csv:
		return summary.Frame().WriteCSV(cmd.OutOrStdout())
	case f.markdown:
		return printText(cmd, summary.Markdown())
	}
	return printText(cmd, summary.String())
}

// warnBeside writes warnings to standard error, unless the output that follows
// shows them on the screen anyway.
func warnBeside(cmd *cobra.Command, warnings []string, inOutput bool) {
	shown.clear()
	if inOutput && isTerminal(cmd.OutOrStdout()) {
		return
	}
	for _, warning := range warnings {
		warn(cmd, warning)
	}
}

func printText(cmd *cobra.Command, text string) error {
	shown.clear()
	_, err := fmt.Fprintln(cmd.OutOrStdout(), strings.TrimSuffix(text, "\n"))
	return err
}

func printJSON(cmd *cobra.Command, v any) error {
	shown.clear()
	return json.NewEncoder(cmd.OutOrStdout()).Encode(v)
}

func warn(cmd *cobra.Command, warning string) {
	shown.clear()
	fmt.Fprintln(cmd.ErrOrStderr(), "lariat: warning:", textsafe.Terminal(warning))
}

// checkOutput finds out before a long fit whether the file that a flag names
// has somewhere to go, and is not one of the inputs.
func checkOutput(flag, path string, inputs ...string) error {
	if path == "" {
		return nil
	}
	if _, err := os.Stat(filepath.Dir(path)); errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("--%s: the folder %s does not exist", flag, filepath.Dir(path))
	}
	output, err := os.Stat(path)
	if err != nil {
		return nil
	}
	if output.IsDir() {
		return fmt.Errorf("--%s: %s is a folder; name a file", flag, path)
	}
	for _, name := range inputs {
		if input, err := os.Stat(name); err == nil && os.SameFile(input, output) {
			return misuse("--%s: %s holds the data; name another file", flag, path)
		}
	}
	return nil
}
