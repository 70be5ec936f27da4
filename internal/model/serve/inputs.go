package serve

import (
	"reflect"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/base/govalue"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/text/suggest"
)

// An input is a column that the model reads, with the way to find it in a value. One that is
// not needed to predict may be a stratum, which is passed on if the value has it.
type input struct {
	formula.Input
	index int            // in the schema's Inputs
	known map[string]int // its levels, if other spellings must be merged into them

	field  govalue.Field // of a struct
	reader govalue.Reader
}

// takes reports whether the model can use c as it is.
func (in *input) takes(c *govalue.Cell) bool {
	kind := dataframe.Kind(c.Kind)
	if kind == in.Kind && in.known == nil || c.IsMissing() {
		return true
	}
	_, known := in.known[c.Text]
	return known || kind == dataframe.Bool && in.Kind == dataframe.Number
}

// inputsOf returns what the schema reads from a T.
func inputsOf[T any](schema *formula.Schema, merges bool) (inputs []input, _ error) {
	for index, in := range schema.Inputs() {
		if !in.Predict && (schema.Strata() == nil || slices.Contains(schema.Options().Reserved, in.Name)) {
			continue
		}
		inputs = append(inputs, input{Input: in, index: index})
		if merges && in.Kind == dataframe.Text {
			inputs[len(inputs)-1].known = model.IndexOf(in.Levels)
		}
	}
	switch t := reflect.TypeFor[T](); {
	case t.Kind() == reflect.Map && t.Key().Kind() == reflect.String:
		return inputs, nil
	case govalue.Pointee(t).Kind() == reflect.Struct:
		return withFields(inputs, govalue.Pointee(t))
	default:
		return nil, model.Errorf("a row cannot be a %v; use a struct, a pointer to one, or a map with string keys", t)
	}
}

// withFields finds each input's field in a struct, and leaves out those that have none and need none.
func withFields(inputs []input, t reflect.Type) (found []input, _ error) {
	fields := govalue.Fields(t)
	names := model.Map(fields, func(f govalue.Field) string { return f.Name })
	places := model.IndexOf(names)
	var absent []string
	for _, in := range inputs {
		at, ok := places[in.Name]
		if ok {
			in.field = fields[at]
			in.reader, ok = govalue.ReaderOf(in.field.Type)
		}
		switch {
		case ok && slices.Index(names, in.Name) != at:
			return nil, model.Errorf("%v has two fields for the column %q; change the tag of one", t, in.Name)
		case ok:
			found = append(found, in)
		case !in.Predict:
		case in.field.Type != nil:
			return nil, badType(in.Name, in.field.Type)
		default:
			absent = append(absent, in.Name)
		}
	}
	if absent == nil {
		return found, nil
	}
	field := "an exported field"
	if near, ok := suggest.Nearest(absent[0], names); ok {
		field = "the field " + near
	}
	return nil, model.Errorf("%v has %w %s, which the model needs; tag %s `dataframe:%q`",
		t, dataframe.ErrNoColumn, model.Quoted(absent), field, absent[0])
}

func badType(name string, t reflect.Type) error {
	return model.Errorf("column %q has type %v; convert it to a number, string, bool or time", name, t)
}
