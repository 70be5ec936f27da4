package formula

import (
	"errors"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/matrix"
)

// BuildOptions say what a design is for. The zero value builds one to train on.
type BuildOptions struct {
	// Predict builds from new data, which need only the predictors and offsets.
	// The design has no response or reserved columns.
	Predict bool

	// UnseenAsReference treats a predictor's level that training did not see as
	// the reference level, with a warning. Otherwise it is an error that wraps
	// [ErrUnseenLevel].
	UnseenAsReference bool

	// ImputeFrom, if not nil, lists the indices of the frame's rows from which
	// imputed values are learned for this design alone, such as a training
	// fold's. The design keeps the same rows and columns. It differs from the
	// usual one only if [Design.Imputed] is not 0.
	ImputeFrom []int

	// RowsBefore is added to the row numbers in errors, for a frame that is a
	// chunk of longer data.
	RowsBefore int
}

// A Design is what a model is fitted to or predicts from. Everything in it has
// one entry for each row kept. Its columns of a frame may share that frame's
// memory.
type Design struct {
	// X has the columns [Schema.Names], and is sparse if few of its values can
	// be other than 0. It is nil if it would have no rows or no columns.
	X *matrix.Matrix

	// Response has the columns of the left side; see [Formula.Form]. A factor
	// is Text, with its order in [Schema.Classes]. A time is a Number of days.
	Response []dataframe.Column

	// Offset is the sum of the offsets, by column: one column, one for each
	// argument of offset(cbind(...)), or none.
	Offset [][]float64

	// Strata indexes [Schema.Strata], or is nil if the formula has none. For
	// prediction it is also nil if the data lack a column of the strata, and is
	// −1 where the stratum is missing or unseen.
	Strata []int

	// Reserved has the columns [Options.Reserved], in that order.
	Reserved []dataframe.Column

	Rows     []int // the indices in the frame of the rows kept, in order
	Dropped  int   // rows left out for a missing value
	Imputed  int   // cells filled in
	Warnings []string
}

// Build returns the design for df, whose columns are found by name and
// converted to the kinds that they had in training. A value that cannot be used
// gives a [*RowError].
func (s *Schema) Build(df *dataframe.Frame, opts BuildOptions) (*Design, error) {
	if s.formula == nil {
		return nil, errEmptySchema
	}
	used, required := role(anyRole), role(anyRole)
	if opts.Predict {
		required = asPredictor | asOffset
		if used = required; s.hasStrata(df) {
			used |= asStratum
		}
	}
	b, err := s.newBatch(df, used, required, opts)
	if err != nil {
		return nil, err
	}
	if opts.ImputeFrom != nil {
		if err := s.reimpute(b); err != nil {
			return nil, err
		}
	}
	d := &Design{Rows: b.rows, Dropped: b.length - len(b.rows), Imputed: b.imputedCells()}
	if d.X, err = s.buildX(b, s.isSparse()); err != nil {
		return nil, err
	}
	if d.Offset, err = s.buildOffset(b); err != nil {
		return nil, err
	}
	d.Warnings = b.warnings
	b.UnseenAsReference = false // a class or a stratum has no reference
	if s.strata != nil && used&asStratum != 0 {
		if d.Strata, err = s.buildStrata(b); err != nil {
			return nil, err
		}
	}
	if opts.Predict {
		return d, nil
	}
	if d.Response, err = s.buildResponse(b); err != nil {
		return nil, err
	}
	for _, in := range s.reserved {
		d.Reserved = append(d.Reserved, b.observed(in.index).column(in.name))
	}
	d.Warnings = slices.Concat(s.warnings, d.Warnings)
	return d, nil
}

var errEmptySchema = errors.New("formula: the schema is empty; learn or load one")

func (s *Schema) hasStrata(df *dataframe.Frame) bool {
	return df != nil && !slices.ContainsFunc(s.inputs, func(in *input) bool {
		if in.roles&asStratum == 0 {
			return false
		}
		_, err := df.Column(in.name)
		return err != nil
	})
}
