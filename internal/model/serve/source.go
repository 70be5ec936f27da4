package serve

import (
	"math"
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

// A source reads the inputs from one variable, whose value changes.
type source struct {
	inputs []input
	value  reflect.Value
	fields []reflect.Value // by input, of a struct: those that need be found only once
	cells  []govalue.Cell  // by input
	absent []bool          // by input: a map lacks the key

	// These serve a map, whose values may change their type from row to row.
	plain   *map[string]any // the variable, if it has this type, which needs no reflection
	types   []reflect.Type  // by input, the last one seen
	readers []govalue.Reader
}

func newSource[T any](variable *T, inputs []input) *source {
	n := len(inputs)
	s := &source{
		inputs: inputs, value: reflect.ValueOf(variable).Elem(),
		cells: make([]govalue.Cell, n), absent: make([]bool, n),
		types: make([]reflect.Type, n), readers: make([]govalue.Reader, n),
	}
	s.plain, _ = any(variable).(*map[string]any)
	s.fields = make([]reflect.Value, n)
	for j, in := range inputs {
		if s.value.Kind() == reflect.Struct && in.field.IsFixedIn(s.value.Type()) {
			s.fields[j] = in.field.In(s.value)
		}
	}
	return s
}

// read fills the cells.
func (s *source) read() error {
	if s.value.Kind() == reflect.Map {
		return s.readMap()
	}
	for j := range s.inputs {
		in, v := &s.inputs[j], s.fields[j]
		if !v.IsValid() {
			v = in.field.In(s.value)
		}
		if err := in.reader.Read(&s.cells[j], v); err != nil {
			return model.Errorf("column %q: %w", in.Name, err)
		}
	}
	return nil
}

// readMap takes nil as a gap. An absent key is an error, since it is more often a slip.
func (s *source) readMap() error {
	for j := range s.inputs {
		in := &s.inputs[j]
		v, present := s.lookUp(in.Name)
		s.absent[j] = !present
		switch {
		case !present && in.Predict:
			keys := model.Map(s.value.MapKeys(), reflect.Value.String)
			slices.Sort(keys)
			return model.Errorf("the row has %w %q (for a missing value, give nil or NaN)%s",
				dataframe.ErrNoColumn, in.Name, suggest.Hint(in.Name, keys))
		case !v.IsValid():
			s.cells[j] = govalue.Cell{Number: math.NaN()}
			continue
		case v.Type() != s.types[j]:
			reader, ok := govalue.ReaderOf(v.Type())
			if !ok {
				return badType(in.Name, v.Type())
			}
			s.types[j], s.readers[j] = v.Type(), reader
		}
		if err := s.readers[j].Read(&s.cells[j], v); err != nil {
			return model.Errorf("column %q: %w", in.Name, err)
		}
	}
	return nil
}

// lookUp returns a map's value, without any interface around it, and whether it has the key.
func (s *source) lookUp(name string) (v reflect.Value, present bool) {
	if s.plain != nil {
		value, present := (*s.plain)[name]
		return reflect.ValueOf(value), present
	}
	v = s.value.MapIndex(reflect.ValueOf(name).Convert(s.value.Type().Key()))
	if v.Kind() == reflect.Interface {
		return v.Elem(), true
	}
	return v, v.IsValid()
}
