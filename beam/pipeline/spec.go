// Package pipeline cross-validates Lariat's models on Apache Beam, and saves them
// as ordinary model files.
//
// [Moments] fits a Gaussian model to rows in many files. [FanOut] makes the fits
// of any family's folds and α values side by side, over a shared matrix file.
// Each adds its steps to a pipeline, which the caller runs on any runner. A job
// that fails writes no model.
//
// A path with a scheme, such as gs://, is opened through the Beam file system
// registered for it. Any other must name the same file on every worker.
package pipeline

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"reflect"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/screen"
)

// A Spec says what to fit and where to save it.
//
// It travels to the workers as a gob. A family, penalty or measure of your own
// therefore needs exported fields and a call of [gob.Register] in an init
// function. A pointer to a built-in one needs neither, nor does a penalty that only
// forwards to one. Progress is not reported.
type Spec struct {
	// Model must have no Matrix; [FanOut] takes a path in its place.
	Model lariat.Model
	CV    cv.Options
	// Output is the file for the model, which [lariat.Load] reads.
	Output string

	// Delimiter, Decimal, Missing and Text settle how to read the data, as package
	// dataframe's options Delimiter, Decimal, Missing and AsText do.
	Delimiter, Decimal rune
	Missing, Text      []string
}

func init() {
	for _, value := range []any{
		family.Gaussian{}, family.Binomial{}, family.Multinomial{}, family.Poisson{}, family.Cox{},
		family.Gamma{}, family.NegativeBinomial{}, family.Tweedie{}, family.Huber{}, family.Quantile{},
		penalty.Lasso{}, penalty.Ridge{}, penalty.ElasticNet{},
		penalty.Group{}, penalty.GroupElasticNet{}, penalty.SparseGroup{},
		penalty.MCP{}, penalty.SCAD{}, penalty.GroupMCP{}, penalty.GroupSCAD{},
		cv.Deviance,
	} {
		gob.Register(value)
	}
}

// A parcel is a Spec as it travels, with its screening rule by name.
type parcel struct {
	Spec   Spec
	Screen string
}

// pack encodes the spec, once it has found the faults that need no data.
func (s Spec) pack() ([]byte, error) {
	if _, err := formula.Parse(s.Model.Formula); err != nil {
		return nil, err
	}
	switch {
	case s.Output == "":
		return nil, errors.New("pipeline: the spec has no Output; name a file for the model")
	case s.Model.Matrix != nil:
		return nil, errors.New("pipeline: a matrix in memory cannot reach the workers; " +
			"give FanOut the path of a matrix file")
	case s.CV.Rebuild != nil:
		return nil, errors.New("pipeline: the function Rebuild cannot reach the workers; leave it nil")
	}
	s = s.resolved()
	p := parcel{s, screen.Auto.String()}
	for _, rule := range []*screen.Rule{&p.Spec.Model.Path.Screen, &p.Spec.CV.Path.Screen} {
		if *rule != nil {
			p.Screen, *rule = (*rule).String(), nil
		}
	}
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(p); err != nil {
		return nil, fmt.Errorf("pipeline: the spec cannot reach the workers: %w; register your own types with gob", err)
	}
	arrived, err := unpack(data.Bytes())
	if err == nil && !reflect.DeepEqual(arrived.resolved().parts(), s.parts()) {
		err = errors.New("pipeline: the family, penalty or measure would change on its way to the workers; " +
			"export its fields, or give it a GobEncode method")
	}
	return data.Bytes(), err
}

// resolved replaces the family and the penalty by those that they stand for. Only a response
// can show that a family forwards to another, so that is left to the workers.
func (s Spec) resolved() Spec {
	s.Model.Family = family.Resolve(s.Model.Family, family.Response{})
	if s.Model.Penalty != nil {
		s.Model.Penalty = penalty.Resolve(s.Model.Penalty)
	}
	return s
}

// parts returns the values that a user may have written, whose unexported fields gob would
// drop without a word.
func (s Spec) parts() []any { return []any{s.Model.Family, s.Model.Penalty, s.CV.Measure} }

// unpack is the inverse of pack.
func unpack(data []byte) (_ Spec, err error) {
	var p parcel
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&p); err != nil {
		return Spec{}, fmt.Errorf("pipeline: the spec did not arrive whole: %w", err)
	}
	p.Spec.Model.Path.Screen, err = screen.Parse(p.Screen)
	return p.Spec, err
}
