package main

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/text/suggest"
	"github.com/lariat-stats/lariat/internal/text/textsafe"
)

// A usageError is a command line that would be wrong whatever the data.
type usageError struct{ error }

// misuse makes an error that gives the exit status for a malformed command line.
func misuse(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// flagOf gives the flag that sets each of the library's fields.
var flagOf = map[string]string{
	"Family": "family", "Penalty": "penalty", "Event": "event", "Weights": "weights",
	"Matrix": "matrix", "PenaltyFactor": "penalty-factor", "Lower": "lower", "Upper": "upper",
	"Adaptive": "adaptive", "GroupResponses": "group-responses", "NoStandardize": "no-standardize",
	"NoScaleResponse": "no-scale-response",
	"Lambda":          "lambda", "NumLambda": "num-lambda", "MinRatio": "min-ratio", "MaxNonzero": "max-nonzero",
	"Relax": "relax", "Tol": "tol", "GapTol": "gap-tol", "MaxIter": "max-iter", "Screen": "screen",
	"BoundHessian": "bound-hessian", "Threads": "threads",
	"Folds": "folds", "FoldOf": "fold-column", "FoldColumn": "fold-column", "GroupOf": "group-column",
	"GroupColumn": "group-column", "LeaveOneOut": "leave-one-out", "Holdout": "holdout",
	"TimeOrdered": "time-ordered", "Repeats": "repeats", "Alphas": "alpha", "Gammas": "gamma",
	"Measure": "measure", "Concavities": "concavity",
	"Level": "level", "Sandwich": "sandwich", "Terms": "term", "Pairs": "pairs", "Size": "size",
	"Quasi":  "quasi",
	"Cutoff": "cutoff", "FirstIndex": "first-index",
	"Increasing": "increasing", "Decreasing": "decreasing",
	"Given":        "given",
	"ClassWeights": "class-weights", "Threshold": "threshold", "Times": "times", "Column": "by", "Groups": "bins",
}

var (
	// fieldName matches what can only be a Go name, such as one with a qualifier or an inner capital.
	fieldName = regexp.MustCompile(`\b(?:(?:Options|Problem|Model|Path)\.[A-Z]\w+|[A-Z][a-z]+[A-Z]\w+|Tol\b)`)
	// textForNumber matches a formula's refusals of text where a number would serve.
	textForNumber = regexp.MustCompile(`is text, but a number is needed|text can only be compared`)
	// packagePrefix matches the name of a package, which means nothing on a command line.
	packagePrefix = regexp.MustCompile(`^(?:lariat|dataframe|formula|family|glmpath|glasso|cv|screen|matrix|plot): `)
)

// riskSpelling gives the flag for the library's ways to the mean training row.
var riskSpelling = strings.NewReplacer(
	"predict the Risk,", "use --type risk,", "ask for the RiskBaseline, which is", "add --type risk, which gives")

const indicateFlag = "fit with --on-missing indicate"

// indicateSpelling is for package formula's errors. It is made before init changes the library's words.
var indicateSpelling = strings.NewReplacer(model.Remedies.Indicate, indicateFlag)

// init has the library's warnings name flags.
func init() {
	model.Remedies.Indicate = indicateFlag
	model.Remedies.MergeLevels = "add --merge-levels"
	model.Remedies.Convexity = "raise --concavity, or add a ridge part with --alpha below 1"
	model.Remedies.Reading = spellRemedy
}

// spellFlags rewrites the names of fields in a message as cmd's flags. A name for which cmd
// has no flag stays as it is.
func spellFlags(cmd *cobra.Command, message string) string {
	return fieldName.ReplaceAllStringFunc(message, func(name string) string {
		if flag := flagOf[name[strings.LastIndex(name, ".")+1:]]; cmd.Flags().Lookup(flag) != nil {
			return "--" + flag
		}
		return name
	})
}

// explain words an error for the command line, and reports whether the fault lies in the
// flags. The library names its remedies as Go fields and options, which become the flags that
// set them. Each line is escaped apart from the others, so that the caret under a formula
// keeps its place.
func explain(cmd *cobra.Command, err error) (message string, misused bool) {
	message = indicateSpelling.Replace(err.Error())
	_, misused = errors.AsType[usageError](err)
	if read, ok := errors.AsType[*dataframe.ReadError](err); ok {
		message = strings.Replace(message, read.Error(), read.Explain(spellRemedy), 1)
	}
	if option, ok := errors.AsType[*lariat.InputError](err); ok {
		place := "the " + strings.ToLower(option.Field)
		if flag := flagOf[option.Field]; cmd.Flags().Lookup(flag) != nil {
			place = "--" + flag
		}
		message = strings.Replace(message, option.Error(), place+": "+spellFlags(cmd, option.Reason), 1)
	}
	if errors.Is(err, fitted.ErrFarFromZero) {
		message = riskSpelling.Replace(message)
	}
	message += unseenRemedy(cmd, err)
	// New rows may be too few to show the reader that their column is one of numbers.
	if row, ok := errors.AsType[*formula.RowError](err); ok && strings.Contains(message, "is not a number, as") {
		asNumber := dataframe.Remedy{Setting: dataframe.SetNumber, Value: row.Term}
		message += "; if it has a unit, use " + spellRemedy(asNumber)
	}
	// Codes with labels, and pandas' categories of numbers, are read as text.
	if first, rest, ok := strings.Cut(message, "\n"); ok && textForNumber.MatchString(first) {
		message = first + "; to read codes or categories as numbers, use --number COLUMN\n" + rest
	}
	lines := strings.Split(strings.TrimSpace(packagePrefix.ReplaceAllString(message, "")), "\n")
	for i, line := range lines {
		lines[i] = textsafe.Terminal(strings.ReplaceAll(line, "\t", " "))
	}
	return strings.Join(lines, "\n"), misused
}

// suggestFlag adds the nearest flag to the error for an unknown one. A flag of cv given to fit
// is no misspelling, so that error names the other command.
func suggestFlag(cmd *cobra.Command, err error) error {
	name, unknown := strings.CutPrefix(err.Error(), "unknown flag: --")
	if !unknown {
		return err
	}
	if other, _, _ := cmd.Root().Find([]string{"cv"}); cmd.Name() == "fit" && other.Flags().Lookup(name) != nil {
		return fmt.Errorf("%w; it belongs to lariat cv", err)
	}
	var known []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) { known = append(known, f.Name) })
	if nearest, ok := suggest.Nearest(name, known); ok {
		return fmt.Errorf("%w; did you mean --%s?", err, nearest)
	}
	return err
}
