package formula

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"unicode/utf8"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/basis"
)

// latestVersion rises with any change that a reader must understand.
const latestVersion = 2

// version returns the lowest version whose readers can build the schema's designs.
func (s *Schema) version() int {
	if s.opts.Missing == Indicate || s.opts.Pool > 0 || s.builtIn != nil {
		return 2
	}
	return 1
}

// A savedSchema holds the formula and what was learned. Loading compiles the
// formula afresh, and checks the rest against it.
//
// So a saved schema holds no code and no layout, only numbers and levels. Go's JSON
// gives each float64 back exactly, which is why a loaded schema builds the same bits.
type savedSchema struct {
	Version  int          `json:"version"`
	Formula  string       `json:"formula"`
	Missing  Missing      `json:"missing"`
	Reserved []string     `json:"reserved,omitempty"`
	Matrix   bool         `json:"matrix,omitzero"`
	Dot      []string     `json:"dot,omitempty"`
	Inputs   []savedInput `json:"inputs,omitempty"`
	Learned  []savedStep  `json:"learned,omitempty"`
	Names    []string     `json:"names,omitempty"`
	Pool     int          `json:"pool,omitzero"`
	BuiltIn  []string     `json:"built_in,omitempty"`
	Ranked   []string     `json:"ranked,omitempty"` // the inputs whose levels are
	Pairs    [][2]int     `json:"pairs,omitempty"`  // of a search's members, which have become terms
}

// A savedInput is a column's name and kind in training, and any value imputed for it.
type savedInput struct {
	Name string `json:"name"`
	Kind string `json:"kind"`
	Fill *fill  `json:"fill,omitzero"`
	Gaps bool   `json:"gaps,omitzero"`
}

// A savedStep holds a factor's levels or a basis's state, under the step's call.
type savedStep struct {
	Call   string   `json:"call"`
	Levels []string `json:"levels,omitempty"`
	basis.State
}

// saved returns all that a file keeps of the schema. It shares the schema's slices.
func (s *Schema) saved() savedSchema {
	var ranked []string
	for _, in := range s.inputs {
		if in.order.ranked {
			ranked = append(ranked, in.name)
		}
	}
	return savedSchema{
		Version:  s.version(),
		Formula:  s.formula.text,
		Missing:  s.opts.Missing,
		Reserved: s.opts.Reserved,
		Matrix:   s.opts.Matrix,
		Dot:      s.dot,
		Inputs:   mapSlice(s.inputs, (*input).saved),
		Learned:  mapSlice(s.steps, (*step).saved),
		Names:    s.names,
		Pool:     s.opts.Pool,
		BuiltIn:  s.builtIn,
		Ranked:   ranked,
		Pairs:    s.found,
	}
}

// saved returns what the step has learned, under its call.
func (s *step) saved() savedStep {
	learned := s.save()
	learned.Call = s.call
	return learned
}

// saved returns the input's name and kind, and its fill if it has one.
func (in *input) saved() savedInput { return savedInput{in.name, in.kind.String(), in.fill, in.gaps} }

// MarshalJSON saves the schema. A loaded copy builds the same designs, bit for bit.
func (s *Schema) MarshalJSON() ([]byte, error) {
	if s.formula == nil {
		return nil, errEmptySchema
	}
	saved := s.entire().saved()
	texts := slices.Concat([]string{saved.Formula}, saved.Dot, saved.Reserved)
	for _, in := range saved.Inputs {
		if in.Fill != nil {
			texts = append(texts, in.Fill.Level)
		}
	}
	for _, step := range saved.Learned {
		texts = append(texts, step.Levels...)
	}
	for _, text := range texts {
		// JSON would replace the bad bytes, and the name would no longer match.
		if !utf8.ValidString(text) {
			return nil, fmt.Errorf("formula: cannot save %q, which is not UTF-8; read the data with its encoding", text)
		}
	}
	return json.Marshal(saved)
}

// UnmarshalJSON loads a saved schema and checks that it is consistent. If the
// formula calls a function that has not been registered, the error wraps
// [ErrNoFunction].
func (s *Schema) UnmarshalJSON(data []byte) error {
	var saved savedSchema
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(&saved)
	// A later version may have fields that this one lacks, so its number is the better
	// complaint.
	switch {
	case saved.Version > latestVersion || err == nil && saved.Version < 1:
		err = fmt.Errorf("it has version %d, and this program reads versions 1 to %d", saved.Version, latestVersion)
	case err != nil && saved.Version > 0:
		err = fmt.Errorf("as version %d: %w", saved.Version, err)
	}
	var loaded *Schema
	if err == nil {
		loaded, err = saved.load()
	}
	if err != nil {
		return fmt.Errorf("cannot load the saved formula: %w", err)
	}
	*s = *loaded
	return nil
}

// load compiles the formula, and gives its steps what was saved in place of training.
// The names of the columns that result must be the saved ones, or coefficients would
// be matched with the wrong columns.
func (saved *savedSchema) load() (s *Schema, err error) {
	f, err := Parse(saved.Formula)
	if err != nil {
		return nil, err
	}
	defer func() { err = f.locate(err) }()
	kinds := make(map[string]dataframe.Kind, len(saved.Inputs))
	for _, in := range saved.Inputs {
		for kind := range dataframe.Time + 1 {
			if kind.String() == in.Kind {
				kinds[in.Name] = kind
			}
		}
	}
	if slices.Contains(saved.Dot, "") {
		return nil, errors.New("a column has no name")
	}
	kindOf := func(name string) (dataframe.Kind, error) {
		kind, ok := kinds[name]
		if !ok {
			return 0, fmt.Errorf("the column %q is not among the inputs, or is of no known kind", name)
		}
		return kind, nil
	}
	opts := Options{Missing: saved.Missing, Reserved: saved.Reserved, Matrix: saved.Matrix, Pool: saved.Pool}
	for _, name := range saved.BuiltIn {
		if !slices.Contains(laterFunctions, name) {
			return nil, fmt.Errorf("%w %q is built into this program; upgrade it", ErrNoFunction, name)
		}
	}
	d, err := f.compile(opts, saved.Dot, saved.BuiltIn, kindOf)
	if err != nil {
		return nil, err
	}
	if err := saved.restore(d); err != nil {
		return nil, err
	}
	// The saved names bound the layout, so a small file cannot ask for a large one.
	nameBytes := 0
	for _, name := range saved.Names {
		nameBytes += len(name)
	}
	s, err = d.finish(min(len(saved.Names), maxColumns), nameBytes, saved.Pairs...)
	if err != nil {
		return nil, err
	}
	if !slices.Equal(s.names, saved.Names) {
		return nil, errors.New("the names of the design's columns do not follow from the formula and levels")
	}
	return s, nil
}

// restore gives a draft its fills and what its steps learned. Both go by position,
// which compiling the same formula reproduces.
func (saved *savedSchema) restore(d *draft) error {
	if len(saved.Inputs) != len(d.inputs) || len(saved.Learned) != len(d.steps) {
		return fmt.Errorf("it has %d inputs and %d learned parts, but the formula has %d and %d",
			len(saved.Inputs), len(saved.Learned), len(d.inputs), len(d.steps))
	}
	for i, in := range d.inputs {
		got := saved.Inputs[i]
		if got.Name != in.name || (got.Fill == nil) != (in.fill == nil) || got.Fill != nil && !got.Fill.suits(in.kind) {
			return fmt.Errorf("the input %q is out of place, or its fill does not suit it", got.Name)
		}
		if got.Gaps && (in.fill == nil || saved.Missing != Indicate) {
			return fmt.Errorf("the gaps of the input %q cannot be indicated", got.Name)
		}
		in.fill, in.gaps = got.Fill, got.Gaps
		in.order.ranked = in.kind == dataframe.Text && slices.Contains(saved.Ranked, in.name)
	}
	if err := d.indicate(); err != nil {
		return err
	}
	for i, step := range d.steps {
		got := saved.Learned[i]
		if err := step.load(got); err != nil {
			return step.fault(err)
		}
		// Saving again shows up anything that the step ignored or put in another order.
		if !reflect.DeepEqual(got, step.saved()) {
			return step.fault(errors.New("what was saved for it does not agree with the formula"))
		}
	}
	return nil
}

// suits reports whether f is a value that a column of the kind can have.
func (f *fill) suits(kind dataframe.Kind) bool {
	if kind == dataframe.Text {
		return f.Level != "" && f.Value == 0
	}
	return f.Level == "" && (kind != dataframe.Bool || f.Value == 0 || f.Value == 1)
}
