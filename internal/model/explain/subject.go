package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/profile"
	"github.com/lariat-stats/lariat/internal/text/suggest"
)

// mostFineLines is the most levels at which a number gets a whole curve, and not just three values.
const mostFineLines = 1000

// A subject is what an effect is of: some inputs, with every term that reads only those.
type subject struct {
	inputs []string
	terms  []*profile.Term // from the simplest up
	byName bool            // the inputs were named, and not a term
	lead   string          // the one that was named first

	// quantity says that the subject is instead one term such as I(debt/income), by its own
	// value. Most combinations of its inputs would be ones that no row has.
	quantity bool
}

// top returns the subject's highest term, which reads all its inputs.
func (s subject) top() *profile.Term { return s.terms[len(s.terms)-1] }

// find returns the subject that a name stands for: a term, an input, or inputs joined by colons.
func (e *Explanation) find(name string) (subject, error) {
	of := func(t *profile.Term) (subject, error) {
		if len(t.Inputs) == 0 {
			return subject{}, model.Errorf("the term %s is constant, so it has no effect to show", t.Name)
		}
		if t.IsQuantity() {
			return subject{inputs: t.Inputs, terms: []*profile.Term{t}, quantity: true}, nil
		}
		return subject{inputs: t.Inputs, terms: e.terms.Within(t.Inputs)}, nil
	}
	if at := slices.IndexFunc(e.terms.All, func(t *profile.Term) bool { return t.Name == name }); at >= 0 {
		return of(e.terms.All[at])
	}
	bare := func(word string) string { return strings.Trim(word, "` ") }
	crossed := strings.Split(strings.ReplaceAll(name, "*", ":"), ":")
	for _, inputs := range [][]string{{bare(name)}, model.Map(crossed, bare)} {
		s := subject{inputs: slices.Compact(slices.Sorted(slices.Values(inputs))), byName: true, lead: inputs[0]}
		s.terms = e.terms.Within(s.inputs)
		if s.terms != nil && len(s.top().Inputs) == len(s.inputs) {
			return s, nil
		}
	}
	// An input that is in one interaction and nothing else stands for that.
	using := slices.DeleteFunc(slices.Clone(e.terms.All), func(t *profile.Term) bool {
		return !slices.Contains(t.Inputs, bare(name))
	})
	if len(using) == 1 {
		return of(using[0])
	}
	columns, err := e.fit.Finder()(name)
	if err != nil {
		return subject{}, e.unknown(name, err)
	}
	switch terms := slices.Compact(model.Map(columns, e.terms.At)); {
	case len(terms) > 1:
		return subject{}, model.Errorf("%s has several terms; name one of %s", name, model.Quoted(namesOf(terms)))
	case terms[0] == nil:
		return subject{}, model.Errorf("%s is out of the model at every λ, so it has no effect", name)
	default:
		return of(terms[0])
	}
}

// unknown adds the names that would do to the error of one that is not in the formula, unless that has a guess.
func (e *Explanation) unknown(name string, err error) error {
	var inputs []string
	for _, t := range e.terms.All {
		inputs = append(inputs, t.Inputs...)
	}
	switch hint := suggest.Hint(name, inputs); {
	case inputs == nil || strings.HasSuffix(err.Error(), "?"):
		return err
	case hint != "":
		return fmt.Errorf("%w%s", err, hint)
	}
	return fmt.Errorf("%w; its terms are %s", err, model.Listed(namesOf(e.terms.All)))
}

func namesOf(terms []*profile.Term) []string {
	return model.Map(terms, func(t *profile.Term) string { return t.Name })
}

// axes returns what the subject's effect varies, with any numbers first.
//
// A factor is an axis by itself, with its own levels, unless another variable reads one of
// its inputs. Every other input is an axis. So is a number that was asked for by name,
// though cut() has banded it.
func (e *Explanation) axes(s subject) ([]axis, error) {
	if s.quantity {
		a, err := e.numberAxis(s, formula.Input{Name: s.top().Name}, true)
		a.variable = &s.top().Variables[0]
		return []axis{a}, err
	}
	var variables []formula.Variable
	readers := map[string]int{}
	for _, t := range slices.Backward(s.terms) {
		for _, v := range t.Variables {
			if profile.IndexOf(variables, v) >= 0 {
				continue
			}
			variables = append(variables, v)
			for _, name := range v.Inputs {
				readers[name]++
			}
		}
	}
	leads := func(v formula.Variable) bool { return slices.Contains(v.Inputs, s.lead) }
	if at := slices.IndexFunc(variables, leads); at > 0 {
		variables = slices.Concat(variables[at:at+1], variables[:at], variables[at+1:])
	}
	inputs := e.inputs(s.inputs)
	var curves, others []axis
	for _, v := range variables {
		needsAxis := func(name string) bool {
			asked := s.byName && name != v.Name && inputs[name].Kind != dataframe.Text && !v.Stepped && !v.Shrunk
			return readers[name] != 1 || asked
		}
		if v.Levels != nil && !slices.ContainsFunc(v.Inputs, needsAxis) {
			others = append(others, factorAxis(v))
			continue
		}
		for _, name := range v.Inputs {
			if readers[name] == 0 {
				continue // It has its axis.
			}
			readers[name] = 0
			switch in := inputs[name]; in.Kind {
			case dataframe.Text:
				others = append(others, axis{values: dataframe.Strings(name, in.Levels)})
			case dataframe.Bool:
				others = append(others, axis{values: dataframe.Bools(name, []bool{false, true})})
			default:
				a, err := e.numberAxis(s, in, curves == nil)
				if err != nil {
					return nil, err
				}
				curves = append(curves, a)
			}
		}
	}
	lines := 1.0
	for _, a := range others {
		lines *= float64(a.values.Len())
	}
	if curves != nil && lines > mostFineLines {
		in := inputs[curves[0].values.Name()]
		curves[0] = rangeAxis(in, e.profile.Ranges[in.Name], false)
	}
	return append(curves, others...), nil
}

// numberAxis is [rangeAxis], if the number's range is known.
func (e *Explanation) numberAxis(s subject, in formula.Input, fine bool) (axis, error) {
	switch extent := e.profile.Ranges[in.Name]; {
	case extent != nil:
		return rangeAxis(in, extent, fine), nil
	case e.profile.Tables != nil && e.parts[s.top()] == nil:
		return axis{}, model.Errorf("%s is out of the model, so it has no effect", s.top().Name)
	}
	return axis{}, e.needsRows("a curve over " + in.Name)
}

// inputs describes the named inputs. A column of a matrix is a number.
func (e *Explanation) inputs(names []string) map[string]formula.Input {
	inputs := map[string]formula.Input{}
	for _, name := range names {
		inputs[name] = formula.Input{Name: name, Kind: dataframe.Number}
	}
	if e.matrixColumns() == 0 {
		for _, in := range e.fit.Schema.Inputs() {
			if slices.Contains(names, in.Name) {
				inputs[in.Name] = in
			}
		}
	}
	return inputs
}

// interactions returns the terms in the model that join one of the subject's inputs to others.
func (e *Explanation) interactions(s subject) (terms []*profile.Term) {
	for _, t := range e.terms.All {
		shares := slices.ContainsFunc(t.Inputs, func(name string) bool { return slices.Contains(s.inputs, name) })
		if e.parts[t] != nil && shares && !t.ReadsOnly(s.inputs) {
			terms = append(terms, t)
		}
	}
	return terms
}
