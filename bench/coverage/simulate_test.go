package main

import (
	"math"
	"testing"
)

// mostOf returns a count that so many trials, each with the given chance, exceed
// about once in a thousand: three standard deviations above the mean.
func mostOf(trials, chance float64) float64 {
	return trials*chance + 3*math.Sqrt(trials*chance*(1-chance))
}

// The full tables take minutes, so this draws few data sets for each row. It finds
// an error rate of 25% in one row, or of 9% over all of them.
func TestErrorRates(t *testing.T) {
	const runs = 25
	var anyFalse rate
	for _, s := range scenarios {
		o, err := s.simulate(t.Context(), 2, runs)
		if err != nil {
			t.Fatalf("%v: %v", s, err)
		}
		if s.method.name == classical.name && s.population.name == spreadCounts.name {
			// These errors are R's, and wrong, so the warning is what must hold.
			if o.warned.share() != 1 {
				t.Errorf("%v: %v have a warning", s, o.warned)
			}
			continue
		}
		if o.anyFalse.held > mostOf(runs, significance) || o.size.held > mostOf(o.size.tried, 0.06) ||
			o.coverage.share() < 0.8 || o.power.share() < 0.3 {
			t.Errorf("%v: %+v", s, o)
		}
		if s.method.name == classical.name && o.warned.held > 0 {
			t.Errorf("%v: %v have a warning", s, o.warned)
		}
		anyFalse.held, anyFalse.tried = anyFalse.held+o.anyFalse.held, anyFalse.tried+runs
	}
	if anyFalse.held > mostOf(anyFalse.tried, significance) {
		t.Errorf("%v of all the data sets have a false discovery", anyFalse)
	}
}

func TestStabilityKeepsItsBound(t *testing.T) {
	for _, s := range selections {
		o, err := s.simulate(t.Context(), 2, 10)
		if err != nil || !(o.falseTerms <= o.bound) || o.power.share() < 0.8 {
			t.Errorf("%s: %+v, %v", s.name, o, err)
		}
	}
}
