package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"sync"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/text/document"
	"github.com/lariat-stats/lariat/internal/text/textsafe"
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

// A tabular result is mostly one table.
type tabular interface {
	fmt.Stringer
	Markdown() string
	Frame() *dataframe.Frame
}

// tableFlags say how to print such a result. The caller defines the flags for ratios and
// all, whose wording depends on the table.
type tableFlags struct {
	formatFlags
	csv, ratios, all bool
}

// The wordings of --json and --csv that commands share.
const (
	pathAsJSON = "print JSON, with the whole path"
	tableAsCSV = "print only the table, in full, as CSV"
)

// add defines the formats, and then the flags of more.
func (f *tableFlags) add(cmd *cobra.Command, jsonUsage, csvUsage string, more func(*pflag.FlagSet)) {
	f.formatFlags.add(cmd, jsonUsage)
	section(cmd, outputHeading, func(set *pflag.FlagSet) {
		set.BoolVar(&f.csv, "csv", false, csvUsage)
		more(set)
	})
	cmd.MarkFlagsMutuallyExclusive("json", "markdown", "csv")
}

// print writes the result to standard output and the warnings to standard error.
func (f *tableFlags) print(cmd *cobra.Command, result tabular, warnings []string) error {
	warnBeside(cmd, warnings, !f.json && !f.csv)
	switch {
	case f.json:
		return printJSON(cmd, result)
	case f.csv:
		return result.Frame().WriteCSV(cmd.OutOrStdout())
	case f.markdown:
		return printText(cmd, result.Markdown())
	}
	return printText(cmd, result.String())
}

// summaryFlags say how to print a model's summary.
type summaryFlags struct{ tableFlags }

func (f *summaryFlags) add(cmd *cobra.Command) {
	f.tableFlags.add(cmd, pathAsJSON, "print only the table of coefficients, as CSV", func(set *pflag.FlagSet) {
		addSummaryFlags(set, &f.ratios, &f.all)
	})
}

// addSummaryFlags defines the flags that a summary and a report share.
func addSummaryFlags(set *pflag.FlagSet, ratios, all *bool) {
	set.BoolVar(ratios, "ratios", false, "add odds, rate or hazard ratios")
	set.BoolVar(all, "all", false, "list every coefficient that is not zero, not just the 30 largest")
}

func (f *summaryFlags) print(cmd *cobra.Command, res *lariat.Result) error {
	summary := res.Summary()
	summary.Ratios, summary.All = f.ratios, f.all
	return f.tableFlags.print(cmd, summary, res.Warnings())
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

// printText ends the text with one newline, whether or not it has its own.
func printText(cmd *cobra.Command, text string) error {
	shown.clear()
	_, err := io.WriteString(cmd.OutOrStdout(), text)
	if err == nil && !strings.HasSuffix(text, "\n") {
		_, err = fmt.Fprintln(cmd.OutOrStdout())
	}
	return err
}

// printJSON writes v on one line, in which no name can act on a terminal. A result encodes
// itself: package json would go over its megabytes once more, to no effect.
func printJSON(cmd *cobra.Command, v any) error {
	encode := func() ([]byte, error) { return json.Marshal(v) }
	if result, ok := v.(json.Marshaler); ok {
		encode = result.MarshalJSON
	}
	text, err := encode()
	if err != nil {
		return err
	}
	shown.clear()
	// A piece at a time, so that the whole is never copied.
	out := bufio.NewWriter(cmd.OutOrStdout())
	for piece := range bytes.SplitAfterSeq(text, []byte("},{")) {
		out.WriteString(textsafe.JSON(string(piece)))
	}
	out.WriteString("\n")
	return out.Flush() // which reports the first error
}

// A printedWarning is a key of printedWarnings.
type printedWarning struct {
	cmd  *cobra.Command
	text string
}

var printedWarnings sync.Map

// warn prints a warning once, though each chunk and pass may repeat it, and the result too. It
// escapes the text, which may quote the data.
func warn(cmd *cobra.Command, warning string) {
	if _, repeated := printedWarnings.LoadOrStore(printedWarning{cmd, warning}, true); repeated {
		return
	}
	shown.clear()
	fmt.Fprintln(cmd.ErrOrStderr(), "lariat: warning:", textsafe.Terminal(warning))
}

// csvPrinter returns a function that prints a table, or passes on the error of making it.
func csvPrinter(cmd *cobra.Command) func(*dataframe.Frame, error) error {
	return func(table *dataframe.Frame, err error) error {
		if err != nil {
			return err
		}
		return table.WriteCSV(cmd.OutOrStdout())
	}
}
