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

// A source reads the inputs from one variable, whose value changes.
type source struct {
	inputs []input
	value  reflect.Value
	fields []reflect.Value // by input, of a struct: those that need be found only once
	cells  []govalue.Cell  // by input
	absent []bool          // by input: a map lacks the key

	// Each input is among one of these. Only the others go through their cells.
	numbers []bound[float64]
	texts   []bound[string]
	others  []int

	// These serve a map, whose values may change their type from row to row.
	plain   *map[string]any // the variable, if it has this type, which needs no reflection
	types   []reflect.Type  // by input, the last one seen
	readers []govalue.Reader
}

// A bound is a field of the variable, with its index in the schema's Inputs.
type bound[V float64 | string] struct {
	input int
	value *V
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
	for j := range inputs {
		if !s.bind(j) {
			s.others = append(s.others, j)
		}
	}
	return s
}

// bind finds a struct's field once, if it can. It reports whether the field then needs no cell,
// being just what the model takes.
func (s *source) bind(j int) bool {
	in := &s.inputs[j]
	if s.value.Kind() != reflect.Struct || !in.field.IsFixedIn(s.value.Type()) {
		return false
	}
	s.fields[j] = in.field.In(s.value)
	number, isNumber := reflect.TypeAssert[*float64](s.fields[j].Addr())
	text, isText := reflect.TypeAssert[*string](s.fields[j].Addr())
	switch {
	case isNumber && in.Kind == dataframe.Number:
		s.numbers = append(s.numbers, bound[float64]{in.index, number})
	case isText && in.Kind == dataframe.Text && in.known == nil:
		s.texts = append(s.texts, bound[string]{in.index, text})
	default:
		return false
	}
	return true
}

// read fills the cells of the listed inputs, or of all those of a map.
func (s *source) read(inputs []int) error {
	if s.value.Kind() == reflect.Map {
		return s.readMap()
	}
	for _, j := range inputs {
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

// set gives row the values that were read, and reports whether it can use them as they are.
func (s *source) set(row *formula.Row) bool {
	for _, field := range s.numbers {
		row.Set(field.input, *field.value, "")
	}
	for _, field := range s.texts {
		row.Set(field.input, 0, *field.value)
	}
	for _, j := range s.others {
		in, c := &s.inputs[j], &s.cells[j]
		if in.Predict && !in.takes(c) {
			return false
		}
		row.Set(in.index, c.Number, c.Text)
	}
	return true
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
