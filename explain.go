package lariat

import (
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model/explain"
)

// An Explanation splits a model's linear predictor among its terms, over some rows.
//
// Each term has its own part: what it adds beyond the simpler terms of the same variables,
// which are credited with the rest. So in x*g, the part of x:g is what neither x nor g could
// have given. The parts have a weighted mean of 0, and do not depend on a factor's reference
// level or coding, or on a number's units or origin, unless the fit itself does.
//
// An Explanation prints as its table of importance. It is safe for concurrent use.
type Explanation struct {
	parts *explain.Explanation
}

// Explain explains the model at its chosen λ, over the rows of df, which need no response.
// If df is nil and there is no [WithMatrix], the rows are those of training: a result that
// was loaded or streamed has a profile of them.
//
// A model from the first release, or from [Moments], has no such profile. It gives what its
// coefficients alone can, and for the rest a missing value or an error that wraps [ErrNoData].
func (r *Result) Explain(df *dataframe.Frame, opts ...Option) (*Explanation, error) {
	parts, err := explain.New(&r.fit, df, gatherOptions(opts))
	if err != nil {
		return nil, public(err)
	}
	return &Explanation{parts}, nil
}

// Importance returns a row for each term, the most important first. Of a matrix with over
// 200 columns, it leaves out those that the path never uses. The columns are:
//
//	term        its name
//	importance  the weighted standard deviation of its own part
//	enters      the largest λ on the path at which it has a coefficient, if any
//	nonzero     how many of its columns have one now
//	columns     how many it has
//	inputs      the columns of the data that it reads, joined by colons
//
// With several outputs, each has its own "importance[a]" and so on, and "importance" is their
// root mean square. Several responses are first scaled, each so that its squares add up to 1.
func (e *Explanation) Importance() *dataframe.Frame { return e.parts.Importance() }

// Effect returns the effect of a term, such as "region" or "age:region", or of a variable,
// such as "age" for ns(age, 3). It takes in every term that reads only the same variables, so
// x + I(x^2) make one curve, and an interaction comes with its margins. A term such as
// I(debt/income) is drawn against its own value; "debt:income" gives the two together.
func (e *Explanation) Effect(term string) (*Effect, error) {
	f, err := e.parts.Effect(term)
	if err != nil {
		return nil, public(err)
	}
	return &Effect{slices.Clone(f.Variables), f.Ratio, slices.Clone(f.Notes), f}, nil
}

// Contributions returns a row for each row of df, which is missing where a predictor is.
// The columns are "(baseline)", the own part of each term that has one, any "(offset)", and
// their sum, "(link)", which is the [Link]. The baseline is the mean of the linear predictor,
// less any offset, over the rows of the explanation. With several outputs each has its
// own columns, as "age[a]".
func (e *Explanation) Contributions(df *dataframe.Frame, opts ...Option) (*dataframe.Frame, error) {
	return withPublic(e.parts.Contributions(df, gatherOptions(opts)))
}

// Warnings names any terms whose importance could not be measured.
func (e *Explanation) Warnings() []string { return e.parts.Warnings() }

// String returns the 30 most important terms, as text for a terminal.
func (e *Explanation) String() string { return e.parts.Document().Text() }

// Markdown returns the same in GitHub's dialect.
func (e *Explanation) Markdown() string { return e.parts.Document().Markdown() }

// HTML returns the same as a fragment of a page.
func (e *Explanation) HTML() string { return e.parts.Document().HTML() }

// MarshalJSON returns every term, as the command prints them under --json.
func (e *Explanation) MarshalJSON() ([]byte, error) { return e.parts.MarshalJSON() }

// An Effect is how the linear predictor changes with one or more variables, relative to a
// base: a factor's reference level, and a number's median, or for a matrix its mean.
//
// A factor takes every level. A number takes about a hundred values across its range, in its
// own units, and a further number takes its 10th, 50th and 90th percentiles. If the variables
// interact with others, the effect is an average over the rows.
type Effect struct {
	// Variables names what the columns "value", "by", "by2" and so on of the frame hold.
	Variables []string
	// Ratio names exp(effect), as "Odds ratio" does, and is empty if that has no meaning. For
	// a response such as log10(y), it is "Ratio", and is that of y itself.
	Ratio string
	// Notes say what a reader should know, such as that the effect is an average.
	Notes []string

	points *explain.Effect
}

// Frame returns a row for each combination of the variables' values, the first varying
// fastest, and for each "output" if there are several. After those come "effect", any
// "ratio", and "base", which is true in one row.
//
// A formula's curve has the "percentile" of each value, rounded down to a multiple of 5, and
// a last, missing value if the number had gaps. Levels have their "rows", any "weight", and
// any "exposure", which is the sum of exp(offset) under a log link.
func (f *Effect) Frame() *dataframe.Frame { return f.points.Frame() }

// String returns the effect as text for a terminal: a curve at its ends and some
// percentiles, or up to 100 levels.
func (f *Effect) String() string { return f.points.Document().Text() }

// Markdown returns the same in GitHub's dialect.
func (f *Effect) Markdown() string { return f.points.Document().Markdown() }

// HTML returns the same as a fragment of a page.
func (f *Effect) HTML() string { return f.points.Document().HTML() }

// MarshalJSON returns every row of the frame, as the command prints them under --json.
func (f *Effect) MarshalJSON() ([]byte, error) { return f.points.MarshalJSON() }
