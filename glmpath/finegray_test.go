package glmpath_test

import (
	"testing"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/dev/oracle"
)

// compete turns a Cox problem into one of competing risks.
func (d *draw) compete(p *oracle.Problem) {
	p.Family, p.Competing = oracle.FineGray, make([]bool, len(p.Event))
	d.notes = append(d.notes, "competing risks")
	for i := 3; i < len(p.Event); i++ {
		if d.IntN(3) == 0 {
			p.Event[i], p.Competing[i] = false, true
		}
	}
}

func competingRisks(p oracle.Problem) family.Response {
	status := make([]int, len(p.Event))
	for i := range status {
		switch {
		case p.Event[i]:
			status[i] = 1
		case p.Competing[i]:
			status[i] = 2
		}
	}
	return family.CompetingRisks(p.Y[0], status, 1)
}

func TestFineGrayPathsAreOptimal(t *testing.T) {
	for _, shape := range [][2]int{{400, 12}, {40, 150}} {
		d := newDraw(1)
		p, _ := d.ordinary(oracle.Cox, shape[0], shape[1], 0.5)
		d.compete(&p)
		path := mustFit(t, problemOf(p), glmpath.Options{NumLambda: 20})
		if unconverged, err := judge(p, path, 1e-4); err != nil || unconverged > 0 {
			t.Errorf("%d × %d: %d did not converge; %v", shape[0], shape[1], unconverged, err)
		}
	}
}
