package glasso

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// EBIC returns the extended Bayesian information criterion of each solution (Foygel and Drton, 2010),
//
//	n·Deviance + edges·(log n + 4γ·log p),
//
// and the index of the first smallest. γ = 0 gives the ordinary BIC; a larger γ favours sparser
// graphs, and 0.5 is the usual choice.
func (p *Path) EBIC(gamma float64) (scores []float64, best int, err error) {
	switch {
	case gamma < 0 || !numeric.Finite(gamma):
		return nil, 0, fmt.Errorf("glasso: γ is %g; it must be finite and at least 0", gamma)
	case p.Rows == 0:
		return nil, 0, errors.New("glasso: EBIC needs the number of observations; set Problem.Rows")
	case len(p.Solutions) == 0:
		return nil, 0, errors.New("glasso: the path has no solutions")
	}
	n := float64(p.Rows)
	perEdge := math.Log(n) + 4*gamma*math.Log(float64(len(p.Names)))
	scores = make([]float64, len(p.Solutions))
	for k, s := range p.Solutions {
		scores[k] = n*s.Deviance + float64(s.NumEdges())*perEdge
	}
	return scores, slices.Index(scores, slices.Min(scores)), nil
}
