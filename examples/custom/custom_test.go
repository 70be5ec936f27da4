package main

import (
	"testing"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/family/familytest"
	"github.com/lariat-stats/lariat/penalty/penaltytest"
)

func TestFamily(t *testing.T) {
	y := family.Values([]float64{151, 75, 0.3, -20, 135, 97, 2, 63, 110, 310})
	if err := familytest.TestFamily(robust{scale: 40}, y); err != nil {
		t.Fatal(err)
	}
}

func TestPenalty(t *testing.T) {
	if err := penaltytest.TestPenalty(lopsided{negative: 3}); err != nil {
		t.Fatal(err)
	}
}
