package riskset

import "testing"

// Every pass reads each row and each bucket once, so this bounds its work.
func TestCompetingRisksNeedAFewBucketsForEachRow(t *testing.T) {
	const n = 3000
	var d Data
	for i := range n {
		d.Stop, d.Weight = append(d.Stop, float64(i)), append(d.Weight, 1)
		d.Event, d.Competing = append(d.Event, i%3 == 0), append(d.Competing, i%3 == 1)
	}
	s := New(d, false)
	if len(s.lingering) != n/3-1 || len(s.scratch.all) > n+1 {
		t.Errorf("%d rows have %d buckets, of which %d linger", n, len(s.scratch.all), len(s.lingering))
	}
}
