// Package formula turns a model formula and a data frame into a design matrix,
// as R's model.matrix does.
//
// There are three stages. [Parse] checks the syntax. [Formula.Learn] finds the
// levels, knots, centres and imputed values of the training data, and keeps
// them in a [Schema], which can be saved as JSON. [Schema.Build] makes a
// [Design] from the training data or from new data.
//
// The language is described in docs/formulas.md. Formulas and schemas are
// immutable, and so safe for concurrent use.
package formula

import (
	"fmt"
	"slices"

	"github.com/lariat-stats/lariat/formula/internal/syntax"
	"github.com/lariat-stats/lariat/formula/internal/terms"
)

// Within the package, each stage hands one thing to the next:
//
//	syntax.Node  the parsed text
//	terms.Model  its right side, as a list of products of variables
//	draft        those variables, compiled to functions of a batch (draft.go, compile.go)
//	Schema       a draft whose steps have learned or been loaded, with its columns laid out
//	             (learn.go, json.go, layout.go)
//	batch        the usable rows of one frame (batch.go)
//	Design       the terms multiplied out on those rows (build.go, assemble.go)

// A Formula is a parsed model formula, such as y ~ x * g + offset(log(t)).
type Formula struct {
	text        string
	left, right *syntax.Node
}

// Parse parses a formula. Its error is a [*SyntaxError].
func Parse(text string) (*Formula, error) {
	left, right, err := syntax.Parse(text)
	f := &Formula{text, left, right}
	if err == nil {
		// Expanding finds misused operators before any data are read.
		_, err = terms.Expand(right, terms.Dot{Columns: []string{"."}})
	}
	if err != nil {
		return nil, f.locate(err)
	}
	return f, nil
}

// String returns the formula as it was written.
func (f *Formula) String() string { return f.text }

// Form is the shape of a formula's left side.
type Form uint8

// The forms of response.
const (
	NoResponse Form = iota // ~ x
	Single                 // y ~ x: one column
	Cbind                  // cbind(a, b) ~ x: a numeric column for each argument
	Surv                   // Surv(time, status) or Surv(start, stop, status), in that order
)

// Form returns the shape of the response.
func (f *Formula) Form() Form {
	switch {
	case f.left == nil:
		return NoResponse
	case f.left.Bare().IsCall("cbind"):
		return Cbind
	case f.left.Bare().IsCall("Surv"):
		return Surv
	}
	return Single
}

// Columns returns the names that the formula mentions, and whether it has a
// dot. Without a dot, no other column need be read. Some of the names, such as
// pi or TRUE, may turn out not to be columns.
func (f *Formula) Columns() (names []string, dot bool) {
	seen := map[string]bool{}
	visit := func(n *syntax.Node) {
		dot = dot || n.Kind == syntax.Dot
		if n.Kind == syntax.Name && !seen[n.Text] {
			seen[n.Text] = true
			names = append(names, n.Text)
		}
	}
	f.left.Walk(visit)
	f.right.Walk(visit)
	return names, dot
}

// Options say how a formula is applied to data. The zero value drops rows that
// have a missing value.
type Options struct {
	// Missing says what becomes of missing values, in training and new data.
	Missing Missing

	// Reserved names columns that have another use, such as weights or folds.
	// A dot leaves them out, a training row needs a value in each, and
	// [Design.Reserved] holds them.
	Reserved []string

	// Matrix makes the dot stand for the columns of a matrix that the caller
	// holds. The right side must then be a dot, with at most an offset, strata
	// and - 1. Designs have no X, and the schema has no names or terms.
	Matrix bool

	// Weights, if not empty, names the reserved column that holds the rows' weights.
	// Nothing is learned from a row of weight 0, whatever it holds, and imputed values
	// are weighted. It is for the caller to refuse weights that are negative, infinite
	// or text. The schema does not keep the name; see [BuildOptions.Weights].
	Weights string

	// Pool gathers the levels of a predictor that have fewer than so many training rows
	// into the level "(other)", which also receives new ones. Logical values and levels
	// listed in C or factor are not pooled.
	Pool int

	// Monotone names terms as [Schema.Rising] does. A smooth one among them gets columns that
	// never fall. The schema keeps those columns, but not this list.
	Monotone []string
}

// Missing is a way to treat missing values.
type Missing uint8

const (
	// Drop leaves out the rows that lack a value which the model needs.
	Drop Missing = iota
	// Refuse makes a missing value an error that wraps [ErrMissing].
	Refuse
	// Impute gives a predictor its training mean, or its commonest value if it
	// is a factor. Rows that lack a response, offset, stratum or reserved value
	// are dropped.
	Impute
	// Indicate is Impute, but lets the model see the gaps of the training data: a factor
	// with gaps gains the level "(missing)", and any other column x the term is.na(x).
	Indicate
)

var missingNames = []string{Drop: "drop", Refuse: "refuse", Impute: "impute", Indicate: "indicate"}

// String returns "drop", "refuse", "impute" or "indicate".
func (m Missing) String() string {
	if m > Indicate {
		return fmt.Sprintf("Missing(%d)", uint8(m))
	}
	return missingNames[m]
}

// MarshalText returns the name that [Missing.String] gives.
func (m Missing) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText accepts the names that [Missing.String] gives.
func (m *Missing) UnmarshalText(text []byte) error {
	i := slices.Index(missingNames, string(text))
	if i < 0 {
		return fmt.Errorf("unknown treatment of missing values %q; choose drop, refuse, impute or indicate", text)
	}
	*m = Missing(i)
	return nil
}
