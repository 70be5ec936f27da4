package main

import (
	"errors"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
)

// unseenFlags say what becomes of a level that training did not see.
type unseenFlags struct {
	treatment   word
	asReference bool
}

func (f *unseenFlags) add(set *pflag.FlagSet) {
	parsedVar(set, &f.treatment, "unseen",
		"the `ACTION` for a level that training did not see or pool: error (default), reference, "+
			"or average for its term's average effect", oneOf[word]("error", "reference", "average"))
	set.BoolVar(&f.asReference, "unseen-as-reference", false, "the same as --unseen reference")
}

func (f *unseenFlags) options() ([]lariat.Option, error) {
	switch {
	case f.asReference && f.treatment != "" && f.treatment != "reference":
		return nil, misuse("--unseen-as-reference contradicts --unseen %s; give one of them", f.treatment)
	case f.asReference || f.treatment == "reference":
		return []lariat.Option{lariat.UnseenAsReference()}, nil
	case f.treatment == "average":
		return []lariat.Option{lariat.UnseenAsAverage()}, nil
	}
	return nil, nil
}

// unseenRemedy returns the end of the message for an error about a new level, or "".
func unseenRemedy(cmd *cobra.Command, err error) string {
	switch {
	case cmd.Flags().Lookup("unseen") == nil:
	case errors.Is(err, fitted.ErrNoAverage):
		return ", with --unseen reference"
	case errors.Is(err, formula.ErrUnseenLevel) && !errors.Is(err, model.ErrNotTrainedOn):
		return "; add --unseen average to give new levels the average effect, " +
			"or --unseen-as-reference to treat them as the reference level"
	}
	return ""
}
