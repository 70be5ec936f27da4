package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat/internal/text/suggest"
	"github.com/lariat-stats/lariat/plot"
)

// plotCommand draws nothing itself. Each kind is a subcommand with flags of its own, so
// arguments reach this one only if the kind is missing or misspelled.
func plotCommand() *cobra.Command {
	var names []string
	cmd := &cobra.Command{
		Use:   "plot KIND",
		Short: "Draw a model's paths, cross-validation, predictions and more",
		Long:  "Draw a figure as SVG, PNG or PDF. Run lariat plot KIND --help for the flags of each kind:\n",
		Example: `  lariat plot cv births.json -o cv.pdf
  lariat plot roc births.json test.csv -o roc.png
  lariat plot screening genes.csv 'response ~ .' -o screening.svg`,
		// With no kind to define them, flags would be blamed before the kind is.
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return fmt.Errorf("KIND is missing; give one of %s", strings.Join(names, ", "))
			}
			if nearest, ok := suggest.Nearest(args[0], names); ok {
				return fmt.Errorf("there is no plot %q; did you mean %s?", args[0], nearest)
			}
			return fmt.Errorf("there is no plot %q; give one of %s", args[0], strings.Join(names, ", "))
		},
		Run: func(*cobra.Command, []string) {}, // Cobra checks the arguments only of a command that runs.
	}
	for _, k := range plotKinds() {
		kind := k.command()
		kind.Flags().SortFlags = false
		cmd.AddCommand(kind)
		names = append(names, kind.Name())
		cmd.Long += fmt.Sprintf("\n  %-32s%s", kind.Use, kind.Short)
	}
	return cmd
}

// A plotKind is one subcommand of plot.
type plotKind struct {
	use, short, example string
	flags               func(*cobra.Command)
	// draw hands its figure to save while any matrix is still open.
	draw func(cmd *cobra.Command, args []string, save saver) error
}

// A saver writes a figure, or passes on the error of drawing it.
type saver func(*plot.Figure, error) error

// command adds to the kind's own flags those that every figure has.
func (k plotKind) command() *cobra.Command {
	var output figureFlags
	cmd := &cobra.Command{
		Use:     k.use,
		Short:   k.short,
		Example: "  lariat plot " + k.example,
		Args: func(cmd *cobra.Command, args []string) error {
			if err := arguments(cmd, args); err != nil {
				return errors.New(strings.Replace(err.Error(), "write lariat ", "write lariat plot ", 1))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := output.check(); err != nil {
				return err
			}
			return k.draw(cmd, args, func(fig *plot.Figure, err error) error {
				if err != nil {
					return err
				}
				return output.save(cmd, fig)
			})
		},
	}
	output.add(cmd)
	k.flags(cmd)
	return cmd
}

const figureHeading = "Figure"

// figureFlags say where a figure goes and how it looks.
type figureFlags struct {
	path, title, font string
	width, height     float64
}

func (f *figureFlags) add(cmd *cobra.Command) {
	section(cmd, outputHeading, func(set *pflag.FlagSet) {
		set.StringVarP(&f.path, "output", "o", "", "write to this `FILE`, whose name ends in .svg, .png or .pdf")
	})
	section(cmd, figureHeading, func(set *pflag.FlagSet) {
		set.StringVar(&f.title, "title", "", "the `TEXT` above the plot; --title '' leaves it out")
		parsedVar(set, &f.width, "width", "the width in `INCHES` (default 6.5 for most)", parseInches)
		parsedVar(set, &f.height, "height", "the height in `INCHES` (default: to suit the contents)", parseInches)
		set.StringVar(&f.font, "font", "",
			"a TrueType `FILE` for PNG and PDF, for names in scripts other than Latin, Greek and Cyrillic")
	})
}

// parseInches applies the limits of [plot.Figure] before any fit is made.
func parseInches(text string) (float64, error) {
	v, err := parseNumber(text)
	if err == nil && (v < 1 || v > 100) {
		err = fmt.Errorf("%g is not between 1 and 100 inches", v)
	}
	return v, err
}

// check finds what would otherwise fail only after a fit.
func (f *figureFlags) check() error {
	if f.path == "" {
		return misuse("the figure needs a file; add -o FILE, ending in .svg, .png or .pdf")
	}
	if _, err := plot.FormatOf(f.path); err != nil {
		return usageError{err}
	}
	return nil
}

// save applies only the flags that were given, since each plot has its own title and size.
func (f *figureFlags) save(cmd *cobra.Command, fig *plot.Figure) (err error) {
	if cmd.Flags().Changed("title") {
		fig.Title = f.title
	}
	fig.Width, fig.Height = cmp.Or(f.width, fig.Width), cmp.Or(f.height, fig.Height)
	if f.font != "" {
		fig.Font, err = os.ReadFile(f.font)
		if err != nil {
			return fmt.Errorf("--font: %w", err)
		}
	}
	return fig.Save(f.path)
}
