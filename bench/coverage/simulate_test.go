package main

import "testing"

// The full table takes minutes, so this is a slice of it: the larger signals,
// for each family and design.
func TestIntervalsCover(t *testing.T) {
	const runs = 3
	var signals, scenarioCount float64
	for at, s := range scenarios() {
		if at%4 >= 2 {
			continue
		}
		o, err := s.simulate(t.Context(), 2, runs)
		if err != nil {
			t.Fatalf("%v: %v", s, err)
		}
		if !(o.all >= 0.92 && o.all <= 0.98) {
			t.Errorf("%v: %.1f%% of the intervals cover, want 92%% to 98%%", s, 100*o.all)
		}
		signals, scenarioCount = signals+o.signals, scenarioCount+1
	}
	// There are 90 signals in all, so this is four standard errors below 95%.
	if share := signals / scenarioCount; share < 0.85 {
		t.Errorf("%.1f%% of the signals are covered", 100*share)
	}
}
