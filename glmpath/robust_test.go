package glmpath_test

import (
	"flag"
	"fmt"
	"math"

	"github.com/lariat-stats/lariat/internal/dev/oracle"
)

var stressRobust = flag.String("stress-robust", "", "give every problem this family: huber or quantile")

// robustFamily returns the robust family of a stress problem, or the zero one if it is to have another.
func robustFamily(seed uint64) oracle.Family {
	switch {
	case *stressRobust == "huber" || *stressRobust == "" && seed%13 == 3:
		return oracle.Huber
	case *stressRobust == "quantile" || seed%13 == 4:
		return oracle.Quantile
	}
	return 0
}

// contaminate gives a response outliers or ties, and its family parameters.
func (d *draw) contaminate(p *oracle.Problem, outputs int) {
	outliers, rounded, censored := d.one(2, "outliers"), d.one(4, "rounded"), d.one(6, "many zeros")
	for i, y := range p.Y[0] {
		if outliers && d.IntN(10) == 0 {
			y += pick(d, 10.0, -30, 1e4) * d.ExpFloat64()
		}
		if rounded {
			y = math.Round(y)
		}
		if censored {
			y = max(0, y-0.5)
		}
		p.Y[0][i] = y
	}
	if p.Family == oracle.Huber {
		p.Parameter = pick(d, 0, 0, 0.02, 0.5, 3)
	}
	for _, k := range d.Perm(6)[:outputs] {
		if p.Family == oracle.Quantile {
			p.Quantiles = append(p.Quantiles, []float64{0.5, 0.25, 0.9, 0.05, 0.6, 0.99}[k])
		}
	}
	d.notes = append(d.notes, fmt.Sprintf("δ %g, quantiles %v", p.Parameter, p.Quantiles))
}
