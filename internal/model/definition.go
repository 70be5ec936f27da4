// Package model takes a frame to a problem that the solver can fit.
//
// A [Definition] is what the analyst asked for. [Definition.Bind] learns the
// formula's schema from a frame, builds the design, settles the family and the
// classes, and returns a [Training], which holds the problem. Its [Spec] is the part
// that outlives the rows: it reads new rows as training did, and is saved.
//
// The packages beneath this one go on from there, and it imports none of them:
// fitted takes a path to a result, inference tests coefficients, stream does without
// the frame, saved writes and reads a result, and summary lays one out.
//
// Rows are counted in two ways. A frame's are all that the analyst gave, and a
// problem's are those that the design kept. [Spread] and [Gather] go between them,
// and errors always name the frame's.
package model

import (
	"fmt"
	"math"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
)

// A Definition has the fields of lariat.Model, which documents them and converts to it.
type Definition struct {
	Formula string
	Family  family.Family
	Penalty penalty.Penalty
	Event   string

	Weights        string
	ClassWeights   map[string]float64
	BalanceClasses bool
	FoldColumn     string
	GroupColumn    string
	Missing        formula.Missing
	MergeLevels    bool
	Pool           int

	Matrix      mat.Matrix
	MatrixNames []string

	PenaltyFactor map[string]float64
	Lower, Upper  map[string]float64

	Increasing, Decreasing []string

	Adaptive                                       bool
	NoStandardize, NoScaleResponse, GroupResponses bool

	Path glmpath.Options
}

// FormulaOptions returns the options with which to learn m's schema.
func (m Definition) FormulaOptions() formula.Options {
	opts := formula.Options{Missing: m.Missing, Matrix: m.Matrix != nil, Weights: m.Weights, Pool: m.Pool}
	opts.Monotone = slices.Concat(m.Increasing, m.Decreasing)
	for _, name := range []string{m.Weights, m.FoldColumn, m.GroupColumn} {
		if name != "" && !slices.Contains(opts.Reserved, name) {
			opts.Reserved = append(opts.Reserved, name)
		}
	}
	return opts
}

// IsUnpenalised reports whether the only λ asked for is 0.
func (m Definition) IsUnpenalised() bool {
	return slices.Equal(slices.Compact(slices.Clone(m.Path.Lambda)), []float64{0})
}

// AdaptiveSetting is the one setting that a summary puts in its title.
const AdaptiveSetting = "adaptive"

// settings lists m's departures from the usual objective. The words are saved.
func (m Definition) settings() (words []string) {
	add := func(applies bool, word string) {
		if applies {
			words = append(words, word)
		}
	}
	add(m.Adaptive, AdaptiveSetting)
	add(m.MergeLevels, MergedSetting)
	add(m.Pool > 0, fmt.Sprintf("levels of under %d rows pooled", m.Pool))
	add(m.GroupResponses, "responses grouped")
	add(len(m.PenaltyFactor) > 0, "penalty factors")
	add(len(m.Lower)+len(m.Upper) > 0, "bounds")
	add(len(m.Increasing) > 0, "increasing in "+Listed(m.Increasing))
	add(len(m.Decreasing) > 0, "decreasing in "+Listed(m.Decreasing))
	add(m.NoStandardize, "columns not standardised")
	add(m.NoScaleResponse, "response not scaled")
	return words
}

// Overlay returns base with every field that over sets.
func Overlay(base, over glmpath.Options) glmpath.Options {
	dst, src := reflect.ValueOf(&base).Elem(), reflect.ValueOf(over)
	for i := range src.NumField() {
		if !src.Field(i).IsZero() {
			dst.Field(i).Set(src.Field(i))
		}
	}
	return base
}

// CheckLambda refuses a λ that is negative, infinite or NaN.
func CheckLambda(lambda float64) error {
	if !(lambda >= 0) || math.IsInf(lambda, 0) {
		return Errorf("λ is %g; it must be finite, and 0 or more", lambda)
	}
	return nil
}
