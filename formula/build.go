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

	// UnseenAsAverage instead lists such rows in [Design.Unseen], with a warning. Neither
	// option applies to a factor with pooled levels, which new ones join.
	UnseenAsAverage bool

	// ImputeFrom, if not nil, lists the indices of the frame's rows from which
	// imputed values are learned for this design alone, such as a training
	// fold's. The design keeps the same rows and columns. It differs from the
	// usual one only if [Design.Imputed] is not 0.
	ImputeFrom []int

	// Weights, if not empty, names the reserved column that holds the rows' weights.
	// Rows of weight 0 are then left out, whatever they hold, and ImputeFrom's values
	// are weighted. It has no effect on a design for prediction.
	Weights string

	// KeepWeightless leaves out a row of weight 0 only if it is incomplete or would
	// be an error, so that the others can have residuals.
	KeepWeightless bool

	// RowsBefore is added to the row numbers in errors, for a frame that is a
	// chunk of longer data.
	RowsBefore int
}

// A Design is what a model is fitted to or predicts from. Everything in it has
// one entry for each row kept. Its columns of a frame may share that frame's
// memory.
type Design struct {
	// X has the columns [Schema.Names]. It stores only its terms, or its values that
	// are not 0, where that is smaller. It is nil if it would have no rows or no columns.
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

	// Unexposed has the indices in the frame of the rows left out for an offset of −∞,
	// the logarithm of an exposure of 0. Their linear predictor is −∞, and unless the
	// design is for prediction their response is 0. Only a formula with one response
	// and an offset of one column has any; in another that offset is an error.
	Unexposed []int

	Rows       []int // the indices in the frame of the rows kept, in order
	Dropped    int   // rows left out for a missing value
	Weightless int   // rows left out for a weight of 0
	Imputed    int   // cells filled in
	Warnings   []string
	Notes      []string // about the training data: worth a thought, but no fault

	// Lacking counts the dropped rows by each column that they lack, or by the call of cut
	// whose breaks they lie outside.
	Lacking map[string]int

	// Unseen is empty unless [BuildOptions.UnseenAsAverage] is set.
	Unseen []Unseen
}

// Build returns the design for df, whose columns are found by name and
// converted to the kinds that they had in training. A value that cannot be used
// gives a [*RowError].
func (s *Schema) Build(df *dataframe.Frame, opts BuildOptions) (*Design, error) {
	if s.formula == nil {
		return nil, errEmptySchema
	}
	// A prediction reads the strata if it can, but a gap in them drops no row.
	used, required := role(anyRole), role(anyRole)
	if opts.Predict {
		required = asPredictor | asOffset
		used = required
		if s.hasStrata(df) {
			used |= asStratum
		}
	}
	b, err := s.newBatch(df, used, required, opts)
	if err != nil {
		return nil, err
	}
	if err := s.reimpute(b); err != nil {
		return nil, err
	}
	d := &Design{Rows: b.rows, Weightless: b.weightless, Unexposed: b.unexposed, Imputed: s.imputedCells(b)}
	d.Dropped = b.length - len(b.rows) - b.weightless - len(b.unexposed)
	d.X, err = s.buildX(b, s.isSparse())
	if err != nil {
		return nil, err
	}
	d.Offset = s.buildOffset(b)
	d.Warnings, d.Lacking, d.Unseen = b.warnings, b.lacking, s.listUnseen(b)
	b.UnseenAsReference, b.UnseenAsAverage = false, false // nothing can stand in for a class or a stratum
	if s.strata != nil && used&asStratum != 0 {
		d.Strata = s.buildStrata(b)
	}
	if !opts.Predict {
		s.checkUnexposed(b)
		d.Response = s.buildResponse(b)
		for _, in := range s.reserved {
			d.Reserved = append(d.Reserved, reservedColumn(df, b.observed(in.index).column(in.name)))
		}
		// What learning found concerns the training data, and so is no news to a prediction.
		d.Warnings, d.Notes = slices.Concat(s.warnings, d.Warnings), slices.Clone(s.notes)
	}
	if b.err != nil {
		return nil, b.err
	}
	return d, nil
}

// reservedColumn gives c, the kept rows of a column of df, any order that df declares for it.
func reservedColumn(df *dataframe.Frame, c dataframe.Column) dataframe.Column {
	whole, _ := df.Column(c.Name()) // The batch has found it.
	if whole.Order() == nil || c.Kind() != dataframe.Text {
		return c
	}
	declare := c.AsFactor
	if whole.IsOrdered() {
		declare = c.AsOrdered
	}
	c, _ = declare(whole.Order()...) // Its values are among those of the whole.
	return c
}

var errEmptySchema = errors.New("formula: the schema is empty; learn or load one")

// hasStrata reports whether df has every column of the strata, which new data need
// not.
func (s *Schema) hasStrata(df *dataframe.Frame) bool {
	return df != nil && !slices.ContainsFunc(s.inputs, func(in *input) bool {
		if in.roles&asStratum == 0 {
			return false
		}
		_, err := df.Column(in.name)
		return err != nil
	})
}
