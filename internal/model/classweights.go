package model

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/text/document"
	"github.com/lariat-stats/lariat/internal/text/suggest"
)

// WeighsClasses reports whether m asks for class weights.
func (m Definition) WeighsClasses() bool { return m.BalanceClasses || len(m.ClassWeights) > 0 }

// ClassTotals holds the weight of each class, over rows that may come in several lots.
type ClassTotals []float64

// Add counts some rows. It does nothing unless each has a class.
func (totals *ClassTotals) Add(y family.Response, weights []float64) {
	for i, label := range y.Labels() {
		*totals = append(*totals, make([]float64, max(0, label+1-len(*totals)))...)
		if weights == nil {
			(*totals)[label]++
		} else {
			(*totals)[label] += weights[i]
		}
	}
}

// CheckClassWeights refuses class weights that do not suit the outcome.
func (m Definition) CheckClassWeights(o Outcome) error {
	switch {
	case !m.WeighsClasses():
		return nil
	case !o.Labelled || o.Describe().Response == family.EventTimes:
		return BadOption("ClassWeights", "they need a response with one class in each row; give row weights instead")
	case m.BalanceClasses && len(m.ClassWeights) > 0:
		return BadOption("ClassWeights", "the classes are also to be balanced; ask for one or the other")
	}
	for _, class := range slices.Sorted(maps.Keys(m.ClassWeights)) {
		if !slices.Contains(o.Classes, class) {
			return BadOption("ClassWeights", "%q is not among the classes %s%s",
				class, Quoted(o.Classes), suggest.Hint(class, o.Classes))
		}
		if w := m.ClassWeights[class]; !(w > 0) || math.IsInf(w, 0) {
			return BadOption("ClassWeights", "that of %q is %g; give a finite weight above 0", class, w)
		}
	}
	return nil
}

// LearnClassWeights settles the class weights that m asks for, if any, and says what they do.
// A balanced class has total/(classes·its own total), so that the total stays as it was.
func (s *Spec) LearnClassWeights(m Definition, totals ClassTotals) {
	if !m.WeighsClasses() {
		return
	}
	var total, present float64
	for _, own := range totals {
		if own > 0 {
			total, present = total+own, present+1
		}
	}
	s.ClassWeights = slices.Repeat([]float64{1}, len(s.Classes))
	words := make([]string, len(s.Classes))
	for k, class := range s.Classes {
		if w, given := m.ClassWeights[class]; given {
			s.ClassWeights[k] = w
		} else if m.BalanceClasses && k < len(totals) && totals[k] > 0 {
			s.ClassWeights[k] = total / (present * totals[k])
		}
		words[k] = class + " " + document.Number(s.ClassWeights[k])
	}
	s.Settings = append(s.Settings, "class weights ("+strings.Join(words, ", ")+")")
	if note := s.ClassWeightsNote(); note != "" {
		s.Notes = append(s.Notes, note)
	}
}

// ClassWeightsNote says what uneven class weights do to the probabilities, or nothing.
func (s *Spec) ClassWeightsNote() string {
	w := s.ClassWeights
	switch {
	case w == nil || slices.Min(w) == slices.Max(w):
		return ""
	case len(w) == 2:
		return fmt.Sprintf("the class weights multiply the odds of %s by about %s, so the probabilities are not "+
			"those of the data; to keep them true, fit without class weights and choose a threshold",
			s.Classes[1], document.Number(w[1]/w[0]))
	}
	return "each class's probability is multiplied by about its class weight, and they are rescaled to sum to 1, " +
		"so they are not those of the data"
}

// WeighClasses returns training rows' weights, which may be nil, times those of their classes.
func (s *Spec) WeighClasses(y family.Response, weights []float64) []float64 {
	if s.ClassWeights == nil {
		return weights
	}
	product := Map(y.Labels(), func(label int) float64 { return s.ClassWeights[label] })
	for i, w := range weights {
		product[i] *= w
	}
	return product
}
